package io.apbm.ml.internal.fit;

import io.apbm.ml.internal.problem.Coordinates;
import io.apbm.rdd.internal.logistic.Design;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** The automatic values of regParam for a path: evenly spaced in their logarithm, largest first. */
public final class PathGrid {
  /** No ridge makes a coefficient zero, so its path starts where a 1% share of L1 would. */
  private static final double LEAST_L1_SHARE = 0.01;

  /** Below this share of the steepest slope, a penalty hardly moves the fit. */
  private static final double DEPTH = 1e-4;

  private PathGrid() {}

  /**
   * Starts at the least regParam at which an L1 term keeps every penalised coefficient at zero.
   *
   * @param nullGradient of the loss, at the best model without such coefficients
   */
  public static double[] of(
      int size, double l1Share, Coordinates coordinates, double[] nullGradient) {
    Design design = coordinates.design();
    double steepest = 0;
    double steepestScaled = 0;
    double steepestUnweighted = 0;
    for (int j = 0; j < nullGradient.length; j++) {
      int column = j % design.rowLength();
      if (column < design.columnCount() && coordinates.isPenalised(column)) {
        double slope = Math.abs(nullGradient[j]) / coordinates.penaltyFactor(column);
        steepest = Math.max(steepest, slope / coordinates.penaltyUnit(column));
        steepestScaled = Math.max(steepestScaled, slope);
        steepestUnweighted = Math.max(steepestUnweighted, Math.abs(nullGradient[j]));
      }
    }
    // Without standardization an L1 term scales with a column's size, and a ridge with its square.
    double typical = 1 / median(coordinates, coordinates::penaltyUnit);
    double forRidge = l1Share < LEAST_L1_SHARE ? typical * typical : typical;
    double top =
        (1 + 1e-9)
            * Math.max(steepest, steepestScaled * forRidge)
            / Math.max(l1Share, LEAST_L1_SHARE);
    double bottom =
        DEPTH
            * steepestUnweighted
            * Math.min(typical, forRidge)
            / median(coordinates, coordinates::penaltyFactor);
    boolean usable = bottom > 0 && Double.isFinite(top);
    double from = usable ? top : 1;
    double to = usable ? bottom : DEPTH;
    double[] grid = new double[size];
    Arrays.setAll(grid, i -> from * Math.pow(to / from, i / Math.max(1.0, size - 1)));
    return grid;
  }

  /** Over the penalised columns; 1 if there are none. */
  private static double median(Coordinates coordinates, IntToDoubleFunction ofColumn) {
    double[] sorted =
        IntStream.range(0, coordinates.design().columnCount())
            .filter(coordinates::isPenalised)
            .mapToDouble(ofColumn)
            .sorted()
            .toArray();
    return sorted.length == 0 ? 1 : sorted[sorted.length / 2];
  }
}
