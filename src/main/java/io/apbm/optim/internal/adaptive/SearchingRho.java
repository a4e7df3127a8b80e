package io.apbm.optim.internal.adaptive;

import io.apbm.optim.internal.paper.RhoRule;
import io.apbm.optim.internal.paper.Step;

/**
 * Adapts rho where no Lipschitz constant of the gradient is known. It falls while the model
 * predicts well, and rises only slowly, since at a kink it is more cuts that help and not a shorter
 * step.
 */
public final class SearchingRho implements RhoRule {
  private static final int NULLS_BEFORE_RAISING = 4;

  private double rho;
  private int nulls;

  public SearchingRho(double start) {
    rho = start;
  }

  @Override
  public double value() {
    return rho;
  }

  @Override
  public void afterNull(Step step) {
    nulls++;
    double slack = step.centre().value() - step.arrival().at(step.centre().point());
    // A cut that lies far below f at the centre says little of f there, so the step was too long.
    if (nulls >= NULLS_BEFORE_RAISING && slack > 10 * step.trial().promised()) {
      rho *= 2;
    }
  }

  @Override
  public void afterDescent(Step step, boolean newton) {
    if (nulls == 0 && step.descends(0.5)) {
      rho /= 2;
    }
    nulls = 0;
  }
}
