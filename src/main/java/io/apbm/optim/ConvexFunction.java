package io.apbm.optim;

/** A convex function to minimise. */
@FunctionalInterface
public interface ConvexFunction {
  /**
   * Returns the value at x, and writes the gradient there, or at a kink any subgradient.
   *
   * @param gradient as long as x, and all zero on entry
   */
  double evaluate(double[] x, double[] gradient);
}
