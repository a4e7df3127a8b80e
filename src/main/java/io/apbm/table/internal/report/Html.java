package io.apbm.table.internal.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.apbm.model.internal.message.Message;
import io.apbm.model.internal.message.Text;
import io.apbm.table.internal.options.Spelling;
import io.apbm.table.internal.store.Provenance;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.apache.commons.io.IOUtils;
import org.apache.commons.text.StringEscapeUtils;

/** A page in the making. Every value that goes into it is escaped. */
final class Html {
  private final StringBuilder page = new StringBuilder();
  private final Spelling spelling;

  Html(Spelling spelling) {
    this.spelling = spelling;
  }

  /** The format, as for {@link String#format}, holds nothing of the user's. */
  void markup(String format, Object... values) {
    page.append(String.format(Locale.ROOT, format, Stream.of(values).map(this::escaped).toArray()));
  }

  private Object escaped(Object value) {
    String text = value instanceof Message words ? spelling.of(words) : value.toString();
    String safe = StringEscapeUtils.escapeHtml4(Text.printable(text)).replace("'", "&#39;");
    return value instanceof Number ? value : safe;
  }

  void element(String tag, Object text) {
    markup("<%1$s>%2$s</%1$s>\n", tag, text);
  }

  void list(List<Message> items) {
    markup(
        items.isEmpty() ? "" : "<ul>" + "<li>%s</li>\n".repeat(items.size()) + "</ul>",
        items.toArray());
  }

  /** The first row is the header. So many columns are aligned as text, and the rest as numbers. */
  void table(int textColumns, List<List<String>> rows) {
    String cells = "<td>%s</td>".repeat(textColumns);
    String numbers = "<td class='number'>%s</td>".repeat(rows.get(0).size() - textColumns);
    String row = "<tr>" + cells + numbers + "</tr>\n";
    markup("<div class='scroll' tabindex='0'><table><thead>");
    markup(row.replace("td", "th") + "</thead><tbody>", rows.get(0).toArray());
    rows.stream().skip(1).forEach(values -> markup(row, values.toArray()));
    markup("</tbody></table></div>\n");
  }

  void charts(Chart... charts) {
    grid("charts", charts);
  }

  /** Three to a line. */
  void smallCharts(Chart... charts) {
    grid("charts small", charts);
  }

  private void grid(String style, Chart... charts) {
    markup("<div class='%s'>", style);
    Stream.of(charts).forEach(chart -> chart.drawOn(this));
    markup("</div>\n");
  }

  void begin(String title, String subtitle) {
    markup(
        "<title>%1$s</title></head><body><header><h1>%1$s</h1>\n<p>%2$s</p></header><main>\n",
        title, subtitle);
  }

  /** The whole page, with no script and nothing to fetch. It closes with where it came from. */
  String end(Provenance provenance) throws IOException {
    element("h2", "Provenance");
    table(2, provenance.cells());
    return IOUtils.toString(Html.class.getResource("head.html"), UTF_8)
        + page
        + "</main></body></html>\n";
  }

  @Override
  public String toString() {
    return page.toString();
  }
}
