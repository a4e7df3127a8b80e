package io.apbm.rdd;

import java.io.Serializable;

/** The loss of one row, convex in x. It runs on the executors. */
@FunctionalInterface
public interface RowLoss<T> extends Serializable {
  /**
   * Returns the row's loss at x, and adds its gradient, or at a kink any subgradient.
   *
   * @param x shared by all rows, and not to be changed
   * @param gradientSum already holds the gradients of earlier rows
   */
  double add(T row, double[] x, double[] gradientSum);
}
