package io.apbm.rdd.internal.logistic;

import io.apbm.optim.internal.linalg.Vec;
import io.apbm.rdd.internal.kernel.RowDraw;
import io.apbm.rdd.internal.kernel.Scalars;
import io.apbm.rdd.internal.statistics.Moments;
import io.apbm.rdd.internal.statistics.Statistics;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/**
 * Sets the chances by which rows are drawn for dense curvature. They must add up to the planned
 * share of the rows, but the rows' total importance is known only after the pass. So it is
 * predicted from the pass before, which no partitioning changes.
 */
final class RowSampler {
  /** A sample that is smaller than planned by more than this factor is drawn again. */
  private static final double SHORTFALL = 4;

  /** With more copies of a typical row, drawing all or none of them would thin the sample. */
  private static final double MOST_COPIES = 2;

  private final Statistics statistics;
  private final int columns;

  /** For each coefficient row, the rows' mean curvature in the last pass. */
  private double[] curvatures;

  /**
   * For each kind of sample and each matrix, the rows' importance over their curvature when it was
   * last drawn.
   */
  private final Map<Kind, double[]> lengths = new HashMap<>();

  /**
   * What the rows are drawn for.
   *
   * @param coupled whether one matrix spans all classes
   * @param byLength whether a row's squared length enters its importance
   */
  record Kind(boolean coupled, boolean byLength) {}

  RowSampler(Design design, Statistics statistics) {
    this.statistics = statistics;
    columns = design.columnCount();
    curvatures = new double[design.coefficientRows()];
    Moments labels = statistics.labels();
    for (int k = 0; k < curvatures.length; k++) {
      // Those of the null model.
      int position = Arrays.binarySearch(labels.keys(), design.classes()[k]);
      double share =
          design.intercept() == Design.Intercept.FREE && position >= 0
              ? labels.weight(position) / statistics.totals().weight()
              : 1.0 / Math.max(2, curvatures.length);
      curvatures[k] = share * (1 - share);
    }
  }

  double[] meanCurvatures() {
    return curvatures;
  }

  private double[] byMatrix(Kind kind) {
    return kind.coupled() ? new double[] {Arrays.stream(curvatures).sum()} : curvatures;
  }

  RowDraw draw(Kind kind, double rate, long seed) {
    if (rate >= 1) {
      return RowDraw.ALL;
    }
    double[] expected = byMatrix(kind);
    double[] length = lengths.get(kind);
    double[] rates = new double[expected.length];
    Arrays.setAll(
        rates,
        matrix ->
            rate
                * statistics.rows()
                / (expected[matrix]
                        * (length != null ? length[matrix] : kind.byLength() ? 1 + columns : 1)
                    + 1e-200));
    return new RowDraw(rates, seed, statistics.copiesOfARow() > MOST_COPIES);
  }

  /** Takes what any pass over the training rows found. */
  void learn(Kind kind, Scalars found) {
    curvatures = found.curvatures();
    if (found.importances().length > 0) {
      double[] length = byMatrix(kind).clone();
      Arrays.setAll(
          length, matrix -> length[matrix] > 0 ? found.importances()[matrix] / length[matrix] : 1);
      lengths.put(kind, length);
    }
  }

  /**
   * Whether far fewer rows were drawn than planned. That happens at a warm start, whose curvature
   * may be far below the null model's.
   */
  boolean fellShort(RowDraw draw, double rate, Scalars found) {
    return SHORTFALL * Vec.dot(draw.rates(), found.importances())
        < rate * statistics.rows() * draw.rates().length;
  }
}
