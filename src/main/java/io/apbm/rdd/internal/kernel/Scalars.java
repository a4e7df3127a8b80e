package io.apbm.rdd.internal.kernel;

import io.apbm.optim.internal.linalg.Vec;

/**
 * The sums of a pass whose number does not grow with the columns.
 *
 * @param weight of the rows that were counted, as a share of the request's total
 * @param losses for each point
 * @param curvatures for each coefficient row, the sum of h at the last point, or at each where each
 *     has its own weighting
 * @param importances for each dense curvature matrix, the sum over all rows of what a row is drawn
 *     by; empty unless rows are drawn
 */
public record Scalars(double weight, double[] losses, double[] curvatures, double[] importances) {
  static final Scalars NONE = new Scalars(0, new double[0], new double[0], new double[0]);

  Scalars plus(Scalars other) {
    return new Scalars(
        weight + other.weight,
        sum(losses, other.losses),
        sum(curvatures, other.curvatures),
        sum(importances, other.importances));
  }

  private static double[] sum(double[] a, double[] b) {
    return a.length == 0 ? b : b.length == 0 ? a : Vec.plus(a, 1, b);
  }
}
