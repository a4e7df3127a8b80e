package io.apbm.table.internal.report;

import io.apbm.ml.internal.path.FittedPath;
import io.apbm.ml.internal.quality.Evaluation;
import io.apbm.model.internal.Schema;
import io.apbm.model.internal.TermNames;
import io.apbm.model.internal.message.Text;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.SparseMatrix;

/** Draws a regularisation path: its losses, its coefficients, and how many are not zero. */
record PathCharts(FittedPath path, String measure, Schema schema) {
  /** As many as have a colour of their own. */
  private static final int MOST_CURVES = 10;

  private record Place(int coefficientRow, int index) {}

  void drawOn(Html page) {
    page.markup("<div class='charts'>");
    Chart losses =
        chart(
            !path.hasFolds()
                ? "Log loss on the validation rows"
                : "Mean " + measure + " over the folds, and its standard error",
            measure);
    Chart counts = chart("Coefficients that are not zero", "count");
    for (double l1Share : path.l1Shares()) {
      List<FittedPath.Entry> rows = path.at(l1Share);
      String name = "elasticNetParam " + Text.number(l1Share, 6);
      losses.lineInBand(
          name,
          curve(rows, FittedPath.Entry::score),
          curve(rows, row -> row.score() - row.scoreError()),
          curve(rows, row -> row.score() + row.scoreError()));
      counts.line(name, curve(rows, PathSection::nonZeros));
    }
    for (Chart chart : List.of(losses, coefficients(), counts)) {
      chart.mark("chosen", path.chosen().penalty().strength());
      FittedPath.Entry best = FittedPath.best(path.points());
      FittedPath.Entry simplest = FittedPath.oneStandardError(path.points());
      if (!best.equals(simplest)) {
        boolean choseBest = path.chosen().equals(best);
        chart.mark(
            choseBest ? "one standard error" : path.choosesByAuc() ? "highest AUC" : "least loss",
            (choseBest ? simplest : best).penalty().strength());
      }
      chart.drawOn(page);
    }
    page.markup("</div>");
  }

  /** Those that are largest in the chosen model, or failing that at the end of its path. */
  private Chart coefficients() {
    List<FittedPath.Entry> rows = path.at(path.chosen().penalty().l1Share());
    TermNames names = new TermNames(schema);
    Chart chart = chart("The largest coefficients along the path", "coefficient");
    Stream.of(path.chosen(), rows.get(rows.size() - 1))
        .flatMap(row -> largestFirst(matrixOf(row).toSparseRowMajor()))
        .filter(place -> place.index() != path.chosen().penalty().offset())
        .distinct()
        .limit(MOST_CURVES)
        .forEachOrdered(
            place -> {
              boolean binomial = matrixOf(path.chosen()).numRows() == 1;
              chart.line(
                  (binomial ? "" : schema.classes().get(place.coefficientRow()) + ": ")
                      + names.at(place.index()),
                  curve(rows, row -> matrixOf(row).apply(place.coefficientRow(), place.index())));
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

  private static Matrix matrixOf(FittedPath.Entry row) {
    return row.fit().coefficients().matrix();
  }

  private static Chart chart(String title, String unit) {
    return new Chart(title, new Chart.Axis("regParam", true), new Chart.Axis(unit, false));
  }

  private static List<Evaluation.Point> curve(
      List<FittedPath.Entry> rows, ToDoubleFunction<FittedPath.Entry> figure) {
    return rows.stream()
        .map(row -> new Evaluation.Point(row.penalty().strength(), figure.applyAsDouble(row)))
        .toList();
  }
}
