package io.apbm.optim;

import io.apbm.optim.internal.linalg.Vec;

/** A convex function to minimise. */
@FunctionalInterface
public interface ConvexFunction {
  /**
   * Returns the value at x, and writes the gradient there, or at a kink any subgradient.
   *
   * @param gradient as long as x, and all zero on entry
   */
  double evaluate(double[] x, double[] gradient);

  /** The sum of this function and another, such as a penalty. */
  default ConvexFunction plus(ConvexFunction other) {
    return (x, gradient) -> {
      double[] more = new double[x.length];
      double value = evaluate(x, gradient) + other.evaluate(x, more);
      Vec.addTo(gradient, 1, more);
      return value;
    };
  }
}
