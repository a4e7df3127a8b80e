package io.apbm.optim;

/** The ways to minimise. */
public enum Method {
  /** The accelerated bundle method in a metric that follows the curvature. It needs no tuning. */
  AUTO,
  /** The paper's accelerated proximal bundle method, as printed. */
  APBM,
  /** The proximal bundle method without momentum. */
  PBM,
  /** Nesterov's accelerated gradient descent, with the step length 1 / rho. */
  AGD
}
