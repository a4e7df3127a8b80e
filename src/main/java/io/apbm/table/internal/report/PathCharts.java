package io.apbm.table.internal.report;

import io.apbm.ml.internal.path.FittedPath;
import io.apbm.ml.internal.path.FittedPath.Entry;
import io.apbm.ml.internal.quality.Evaluation.Point;
import io.apbm.model.internal.Schema;
import io.apbm.model.internal.TermNames;
import io.apbm.model.internal.message.Text;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.SparseMatrix;

/** Draws a regularisation path: its losses, its coefficients, and how many are not zero. */
record PathCharts(FittedPath path, String measure, Schema schema) {
  /** As many as have a colour of their own. */
  private static final int MOST_CURVES = 10;

  private record Place(int row, int index) {}

  Chart[] all() {
    String ofFolds = "Mean " + measure + " over the folds, and its standard error";
    Chart losses = chart(path.hasFolds() ? ofFolds : "Log loss on the validation rows", measure);
    Chart counts = chart("Coefficients that are not zero", "count");
    for (double l1Share : path.l1Shares()) {
      List<Entry> rows = path.at(l1Share);
      String name = "elasticNetParam " + Text.number(l1Share, 6);
      losses.lineInBand(
          name,
          curve(rows, Entry::score),
          curve(rows, row -> row.score() - row.scoreError()),
          curve(rows, row -> row.score() + row.scoreError()));
      counts.line(name, curve(rows, PathSection::nonZeros));
    }
    Entry best = FittedPath.best(path.points());
    Entry simplest = FittedPath.oneStandardError(path.points());
    boolean choseBest = path.chosen().equals(best);
    String other =
        choseBest ? "one standard error" : path.choosesByAuc() ? "highest AUC" : "least loss";
    Chart[] charts = {losses, coefficients(), counts};
    for (Chart chart : charts) {
      chart.mark("chosen", path.chosen().penalty().strength());
      if (!best.equals(simplest)) {
        chart.mark(other, (choseBest ? simplest : best).penalty().strength());
      }
    }
    return charts;
  }

  /** Those that are largest in the chosen model, or failing that at the end of its path. */
  private Chart coefficients() {
    List<Entry> rows = path.at(path.chosen().penalty().l1Share());
    TermNames names = new TermNames(schema);
    Chart chart = chart("The largest coefficients along the path", "coefficient");
    Stream<Place> largest =
        Stream.of(path.chosen(), rows.get(rows.size() - 1)).flatMap(this::largestIn).distinct();
    for (Place place : largest.limit(MOST_CURVES).toList()) {
      boolean binomial = matrixOf(path.chosen()).numRows() == 1;
      chart.line(
          (binomial ? "" : schema.classes().get(place.row()) + ": ") + names.at(place.index()),
          curve(rows, row -> matrixOf(row).apply(place.row(), place.index())));
    }
    return chart;
  }

  private Stream<Place> largestIn(Entry fit) {
    SparseMatrix matrix = matrixOf(fit).toSparseRowMajor();
    IntFunction<Stream<Place>> ofRow =
        row ->
            Arrays.stream(matrix.rowIndices(), matrix.colPtrs()[row], matrix.colPtrs()[row + 1])
                .filter(index -> index != fit.penalty().offset())
                .mapToObj(index -> new Place(row, index));
    Stream<Place> all = IntStream.range(0, matrix.numRows()).mapToObj(ofRow).flatMap(row -> row);
    return CoefficientTable.largest(MOST_CURVES, all, at -> matrix.apply(at.row(), at.index()));
  }

  private static Matrix matrixOf(Entry row) {
    return row.fit().coefficients().matrix();
  }

  private static Chart chart(String title, String unit) {
    return new Chart(title, new Chart.Axis("regParam", true), new Chart.Axis(unit, false));
  }

  private static List<Point> curve(List<Entry> rows, ToDoubleFunction<Entry> figure) {
    return rows.stream()
        .map(row -> new Point(row.penalty().strength(), figure.applyAsDouble(row)))
        .toList();
  }
}
