package io.apbm.table.internal.report;

import io.apbm.model.internal.message.Text;
import io.apbm.table.internal.review.EffectView;
import io.apbm.table.internal.review.Review;
import io.apbm.table.internal.review.Smoothing;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** What drives a model, for the page and the terminal. */
record EffectSection(Review review, List<String> classes) {
  private static final int MOST_RANKED = 20;
  private static final int MOST_PLOTS = 100;

  private List<EffectView> ranked() {
    return review.effects().stream()
        .filter(view -> !Double.isNaN(view.importance()))
        .limit(MOST_RANKED)
        .toList();
  }

  /** A header and the largest effects. */
  List<List<String>> cells() {
    Stream<List<String>> rows =
        ranked().stream()
            .map(
                view ->
                    List.of(
                        view.effect().name(),
                        String.format(Locale.ROOT, "%.3f", view.importance()),
                        String.format(Locale.ROOT, "%.1f", view.freedom())));
    return Stream.concat(Stream.of(List.of("effect", "importance", "degrees of freedom")), rows)
        .toList();
  }

  void drawOn(Html page) {
    List<EffectView> ranked = ranked();
    if (ranked.isEmpty()) {
      return;
    }
    page.element("h2", "What drives it");
    String rest =
        review.effects().size() > ranked.size()
            ? " These are the largest of " + Text.whole(review.effects().size()) + "."
            : "";
    page.element(
        "p",
        "An effect's importance is how far it moves the log-odds of a training row, in the mean."
            + rest);
    page.markup("<table class='ranking'>");
    for (EffectView view : ranked) {
      page.markup(
          "<tr><td>%s</td><td class='number'>%.3f</td><td class='bar'><i style='width:%.1f%%'></i></td></tr>\n",
          view.effect().name(),
          view.importance(),
          100 * view.importance() / Math.max(1e-9, ranked.get(0).importance()));
    }
    page.markup("</table>\n");
    if (review.hint() != null) {
      page.element("p", review.hint());
    }
    plots(page);
  }

  /** A linear model's lines would show no more than its coefficients. */
  private void plots(Html page) {
    Smoothing smoothing = review.smoothing();
    int rows = review.intercepts().length;
    List<EffectView> shown =
        review.effects().stream()
            .filter(view -> !(smoothing == null ? view.effect().axes() : view.axes()).isEmpty())
            .toList();
    int most = Math.max(1, MOST_PLOTS / rows);
    if (shown.isEmpty()) {
      return;
    }
    page.element("h2", smoothing == null ? "Categories" : "Effects");
    page.element(
        "p",
        "Each is what it adds to the "
            + (rows == 1 ? "log-odds of " + Text.quote(classes.get(1)) : "score of a class")
            + ", against the average row."
            + (smoothing == null
                ? ""
                : " Bands are at 95%. A pair adds to its columns' own effects.")
            + (smoothing == null || smoothing.coupled()
                ? ""
                : " The model is large, so each effect's smoothness and band ignore the other effects, and bands of correlated columns are too narrow.")
            + (shown.size() > most ? " These are the largest; report.json has the rest." : ""));
    page.markup("<div class='charts'>");
    for (EffectView view : shown.subList(0, Math.min(most, shown.size()))) {
      for (int row = 0; row < Math.min(rows, MOST_PLOTS); row++) {
        new EffectPlot(
                view,
                row,
                view.effect().name() + (rows == 1 ? "" : ", for " + Text.quote(classes.get(row))),
                page)
            .draw();
      }
    }
    page.markup("</div>\n");
  }
}
