package io.apbm.optim.internal.metric;

/** The exact Hessian H of a log loss at a point, without the ridge and without any damping. */
public interface LossHessian {
  /** {@code H step}, in a new array. */
  double[] times(double[] step);

  /** An upper bound on how far the step changes the log-odds of any two classes in any row. */
  double largestMarginChange(double[] step);
}
