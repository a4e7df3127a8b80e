package io.apbm.optim.internal.metric;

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
    SecantPair pair = of(Vec.minus(to, from), Vec.minus(gradientTo, gradientFrom));
    // A change this small beside the slope itself is rounding, or a flat stretch.
    double least = 1e-8 * Math.abs(Vec.dot(pair.step, gradientFrom)) + Double.MIN_NORMAL;
    return pair.curvature > least ? Optional.of(pair) : Optional.empty();
  }
}
