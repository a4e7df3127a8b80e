package io.apbm.optim.internal.metric;

import io.apbm.optim.internal.linalg.Arithmetic;
import io.apbm.optim.internal.linalg.ParallelLoops;
import io.apbm.optim.internal.linalg.Vec;
import java.util.Optional;

/** A step, the change of the gradient along it, and their inner product. */
public record SecantPair(double[] step, double[] change, double curvature) {
  public static SecantPair of(double[] step, double[] change) {
    return new SecantPair(step, change, Vec.dot(step, change));
  }

  /** The pair from one point and its gradient to another; empty if it shows no curvature. */
  public static Optional<SecantPair> between(
      double[] from, double[] gradientFrom, double[] to, double[] gradientTo) {
    double[] step = new double[to.length];
    double[] change = new double[to.length];
    double[] products =
        ParallelLoops.sums(
            to.length,
            2,
            (first, end, sums) -> {
              for (int j = first; j < end; j++) {
                step[j] = to[j] - from[j];
              }
              for (int j = first; j < end; j++) {
                change[j] = gradientTo[j] - gradientFrom[j];
              }
              sums[0] = Arithmetic.BEST.dot(step, first, change, first, end - first);
              sums[1] = Arithmetic.BEST.dot(step, first, gradientFrom, first, end - first);
            });
    // A change this small beside the slope itself is rounding, or a flat stretch.
    return products[0] > 1e-8 * Math.abs(products[1]) + Double.MIN_NORMAL
        ? Optional.of(new SecantPair(step, change, products[0]))
        : Optional.empty();
  }

  /** On these coordinates, which must include all that the step moves. */
  public SecantPair restrictedTo(int[] coordinates) {
    return coordinates.length == step.length
        ? this
        : new SecantPair(Vec.pick(step, coordinates), Vec.pick(change, coordinates), curvature);
  }
}
