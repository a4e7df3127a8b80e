package io.apbm.table.internal.report;

import io.apbm.model.internal.message.Message;
import io.apbm.model.internal.message.Text;
import io.apbm.table.internal.options.Spelling;
import java.util.List;
import org.apache.commons.text.StringEscapeUtils;

/** A page in the making. Everything but {@link #markup} is escaped. */
final class Html {
  private final StringBuilder page = new StringBuilder();
  private final Spelling spelling;

  Html(Spelling spelling) {
    this.spelling = spelling;
  }

  static String escape(String text) {
    return StringEscapeUtils.escapeHtml4(Text.printable(text)).replace("'", "&#39;");
  }

  /** Adds markup that holds nothing of the user's. */
  void markup(String trusted) {
    page.append(trusted).append('\n');
  }

  void element(String tag, String text) {
    markup("<" + tag + ">" + escape(text) + "</" + tag + ">");
  }

  void element(String tag, Message words) {
    element(tag, spelling.of(words));
  }

  void list(List<Message> items) {
    markup("<ul>");
    items.forEach(item -> element("li", item));
    markup("</ul>");
  }

  /**
   * The first row is the header. The first {@code textColumns} are aligned as text and the rest as
   * numbers.
   */
  void table(int textColumns, List<List<String>> rows) {
    markup("<div class='scroll' tabindex='0'><table><thead>");
    row("th", textColumns, rows.get(0));
    markup("</thead><tbody>");
    rows.stream().skip(1).forEach(cells -> row("td", textColumns, cells));
    markup("</tbody></table></div>");
  }

  private void row(String tag, int textColumns, List<String> cells) {
    page.append("<tr>");
    for (int column = 0; column < cells.size(); column++) {
      page.append('<').append(tag).append(column < textColumns ? ">" : " class='number'>");
      page.append(escape(cells.get(column))).append("</").append(tag).append('>');
    }
    markup("</tr>");
  }

  @Override
  public String toString() {
    return page.toString();
  }
}
