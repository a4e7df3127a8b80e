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

  /** Two pairs whose cross products differ by more than this share are not of one quadratic. */
  private static final double ASYMMETRY = 0.1;

  /** With less of its curvature left, a step is too nearly parallel to the earlier one. */
  private static final double LEAST_LEFT = 1e-3;

  /**
   * The pair from one point and its gradient to another; empty if it shows no curvature.
   *
   * @param earlier a pair to which it is made conjugate, where both fit one quadratic
   */
  public static Optional<SecantPair> between(
      double[] from,
      double[] gradientFrom,
      double[] to,
      double[] gradientTo,
      Optional<SecantPair> earlier) {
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
    if (!(products[0] > 1e-8 * Math.abs(products[1]) + Double.MIN_NORMAL)) {
      return Optional.empty();
    }
    SecantPair fresh = new SecantPair(step, change, products[0]);
    return Optional.of(earlier.map(fresh::madeConjugateTo).orElse(fresh));
  }

  /**
   * The pair less its part along an earlier one, as if an exact line search had ended that earlier
   * step. On a quadratic, L-BFGS then converges as conjugate gradients do (Vlcek and Luksan, 2013).
   * It takes over this pair's arrays.
   */
  private SecantPair madeConjugateTo(SecantPair earlier) {
    double along = Vec.dot(step, earlier.change);
    double across = Vec.dot(change, earlier.step);
    double left = curvature - along * (across / earlier.curvature);
    double size = Math.sqrt(curvature) * Math.sqrt(earlier.curvature);
    if (Math.abs(along - across) > ASYMMETRY * size
        || left > curvature
        || !(left > LEAST_LEFT * curvature)) {
      return this;
    }
    Vec.addTo(step, -along / earlier.curvature, earlier.step);
    Vec.addTo(change, -across / earlier.curvature, earlier.change);
    return new SecantPair(step, change, left);
  }

  /** On these coordinates, which must include all that the step moves. */
  public SecantPair restrictedTo(int[] coordinates) {
    return coordinates.length == step.length
        ? this
        : new SecantPair(Vec.pick(step, coordinates), Vec.pick(change, coordinates), curvature);
  }
}
