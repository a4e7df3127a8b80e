package io.apbm.optim.internal.model;

/**
 * The solution z of a proximal subproblem around a centre y.
 *
 * @param aggregate the mix of the model's cuts that has z as its proximal point, taken at z
 * @param slack f(y) less the aggregate at y
 * @param squaredStep {@code rho * |z - y|^2} in the metric
 */
public record Trial(Cut aggregate, double slack, double squaredStep, double rho) {
  public double[] point() {
    return aggregate.point();
  }

  /**
   * The decrease {@code f(y) - model(z)} of the descent test. Beside L1 terms or bounds this is a
   * lower bound on it, which stays finite where an extrapolated centre leaves the box.
   */
  public double promised() {
    return slack + squaredStep;
  }
}
