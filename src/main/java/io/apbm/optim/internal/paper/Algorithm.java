package io.apbm.optim.internal.paper;

import io.apbm.optim.internal.model.BundleModel;

/** The methods, each as a setting of the same parts. An instance serves one run. */
public record Algorithm(Loop loop, MetricRule metricRule) {

  public static Algorithm gradientDescent(double rho) {
    return euclidean(new AcceleratedLoop(ProximalStep.gradient(rho), Restart.ALWAYS, false));
  }

  /** Algorithm 1. */
  public static Algorithm pbm(BundleModel model, RhoRule rho, double beta) {
    return euclidean(new AcceleratedLoop(new ProxDescent(model, rho, beta), Restart.ALWAYS, false));
  }

  /** Algorithm 3, with rho for the paper's M. */
  public static Algorithm agd(double rho) {
    return euclidean(new AcceleratedLoop(ProximalStep.gradient(rho), Restart.NEVER, true));
  }

  /** Algorithm 4. */
  public static Algorithm apbm(BundleModel model, double rho, double beta) {
    return aHpe(new ProxDescent(model, RhoRule.fixed(rho), beta));
  }

  /** Algorithm 5. */
  public static Algorithm aHpe(ProximalStep step) {
    return euclidean(new AcceleratedLoop(step, Restart.NEVER, false));
  }

  /** Algorithm 6. */
  public static Algorithm classicalPbm(BundleModel model, double rho, double beta) {
    return euclidean(new SingleLoopPbm(model, rho, beta));
  }

  private static Algorithm euclidean(Loop loop) {
    return new Algorithm(loop, MetricRule.EUCLIDEAN);
  }
}
