package io.apbm.table.internal.review;

import io.apbm.optim.internal.linalg.Vec;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Score tests of one line: whether bands of its number, or its missing rows, have residuals that
 * the line leaves.
 */
final class LineTest implements Serializable {
  /**
   * In standard deviations from the mean. They are close there, where a skewed column has most of
   * its rows.
   */
  private static final double[] EDGES = {-1.5, -1, -0.6, -0.3, -0.1, 0.1, 0.3, 0.6, 1, 1.5, 3};

  private static final int MISSING = EDGES.length + 1;

  /** A band with less curvature has too few rows for a normal approximation. */
  private static final double LEAST_CURVATURE = 2;

  /** By band: the residuals, the curvatures, and those times the number. */
  private final double[] residuals = new double[MISSING + 1];

  private final double[] curvatures = new double[MISSING + 1];
  private final double[] moments = new double[MISSING + 1];

  /** The number is in standard deviations, or NaN. */
  void add(double number, double residual, double curvature) {
    int band = Double.isNaN(number) ? MISSING : 0;
    for (double edge : EDGES) {
      band += edge <= number ? 1 : 0;
    }
    residuals[band] += residual;
    curvatures[band] += curvature;
    moments[band] += band == MISSING ? 0 : curvature * number;
  }

  void merge(LineTest other) {
    Vec.addTo(residuals, 1, other.residuals);
    Vec.addTo(curvatures, 1, other.curvatures);
    Vec.addTo(moments, 1, other.moments);
  }

  /**
   * Chi-squared of the bands, less what another line would gain, since a penalty leaves some of
   * that.
   */
  double ofCurve() {
    int[] bands =
        IntStream.range(0, MISSING).filter(band -> curvatures[band] > LEAST_CURVATURE).toArray();
    double[] own = Vec.pick(curvatures, bands);
    double total = Arrays.stream(own).sum();
    double level = Arrays.stream(Vec.pick(residuals, bands)).sum() / total;
    double mean = Arrays.stream(Vec.pick(moments, bands)).sum() / total;
    double squares = 0;
    double along = 0;
    double spread = 0;
    for (int band : bands) {
      double residual = residuals[band] - level * curvatures[band];
      double number = moments[band] / curvatures[band] - mean;
      squares += residual * residual / curvatures[band];
      along += residual * number;
      spread += curvatures[band] * number * number;
    }
    return bands.length < 3 ? 0 : squares - along * along / spread;
  }

  /** Chi-squared of the missing rows against the others. */
  double ofGaps() {
    double share = curvatures[MISSING] / Arrays.stream(curvatures).sum();
    double variance = curvatures[MISSING] * (1 - share);
    return variance > LEAST_CURVATURE
        ? Math.pow(residuals[MISSING] - share * Arrays.stream(residuals).sum(), 2) / variance
        : 0;
  }
}
