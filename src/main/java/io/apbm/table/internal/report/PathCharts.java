package io.apbm.table.internal.report;

import io.apbm.ml.internal.quality.Evaluation;
import io.apbm.table.internal.message.Text;
import io.apbm.table.internal.schema.Schema;
import io.apbm.table.internal.schema.TermNames;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.apache.spark.ml.linalg.SparseMatrix;

/** Draws a regularisation path: its losses, its coefficients, and how many are not zero. */
record PathCharts(PathTable path, Schema schema, int offsetIndex) {
  /** As many as have a colour of their own. */
  private static final int MOST_CURVES = 10;

  private record Place(int coefficientRow, int index) {}

  void drawOn(Html page) {
    page.markup("<div class='charts'>");
    Chart losses =
        chart(
            path.folds() == null
                ? "Log loss on the validation rows"
                : "Mean " + path.measure() + " over the folds, and its standard error",
            path.measure());
    Chart counts = chart("Coefficients that are not zero", "count");
    for (double l1Share : path.l1Shares()) {
      List<PathTable.Entry> rows = path.at(l1Share);
      String name = "elasticNetParam " + Text.number(l1Share, 6);
      losses.lineInBand(
          name,
          curve(rows, PathTable.Entry::score),
          curve(rows, row -> row.score() - row.scoreError()),
          curve(rows, row -> row.score() + row.scoreError()));
      counts.line(name, curve(rows, PathSection::nonZeros));
    }
    for (Chart chart : List.of(losses, coefficients(), counts)) {
      chart.mark("chosen", path.chosen().regParam());
      PathTable.Folds folds = path.folds();
      if (folds != null && !folds.best().equals(folds.oneStandardError())) {
        boolean choseBest = path.chosen().equals(folds.best());
        chart.mark(
            choseBest ? "one standard error" : path.choosesByAuc() ? "highest AUC" : "least loss",
            (choseBest ? folds.oneStandardError() : folds.best()).regParam());
      }
      chart.drawOn(page);
    }
    page.markup("</div>");
  }

  /** Those that are largest in the chosen model, or failing that at the end of its path. */
  private Chart coefficients() {
    List<PathTable.Entry> rows = path.at(path.chosen().elasticNetParam());
    TermNames names = new TermNames(schema);
    Chart chart = chart("The largest coefficients along the path", "coefficient");
    Stream.of(path.chosen(), rows.get(rows.size() - 1))
        .flatMap(row -> largestFirst(row.model().coefficientMatrix().toSparseRowMajor()))
        .filter(place -> place.index() != offsetIndex)
        .distinct()
        .limit(MOST_CURVES)
        .forEachOrdered(
            place -> {
              boolean binomial = path.chosen().model().coefficientMatrix().numRows() == 1;
              chart.line(
                  (binomial ? "" : schema.classes().get(place.coefficientRow()) + ": ")
                      + names.at(place.index()),
                  curve(
                      rows,
                      row ->
                          row.model()
                              .coefficientMatrix()
                              .apply(place.coefficientRow(), place.index())));
            });
    return chart;
  }

  private static Stream<Place> largestFirst(SparseMatrix matrix) {
    PriorityQueue<Place> largest =
        new PriorityQueue<>(
            Comparator.comparingDouble(
                place -> Math.abs(matrix.apply(place.coefficientRow(), place.index()))));
    for (int coefficientRow = 0; coefficientRow < matrix.numRows(); coefficientRow++) {
      for (int at = matrix.colPtrs()[coefficientRow];
          at < matrix.colPtrs()[coefficientRow + 1];
          at++) {
        largest.add(new Place(coefficientRow, matrix.rowIndices()[at]));
        if (largest.size() > MOST_CURVES + 1) {
          largest.remove();
        }
      }
    }
    return largest.stream().sorted(Collections.reverseOrder(largest.comparator()));
  }

  private static Chart chart(String title, String unit) {
    return new Chart(title, new Chart.Axis("regParam", true), new Chart.Axis(unit, false));
  }

  private static List<Evaluation.Point> curve(
      List<PathTable.Entry> rows, ToDoubleFunction<PathTable.Entry> figure) {
    return rows.stream()
        .map(row -> new Evaluation.Point(row.regParam(), figure.applyAsDouble(row)))
        .toList();
  }
}
