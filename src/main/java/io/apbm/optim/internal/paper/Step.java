package io.apbm.optim.internal.paper;

import io.apbm.optim.internal.model.Cut;
import io.apbm.optim.internal.model.Trial;

/**
 * A trial point after the oracle has seen it.
 *
 * @param noise how far rounding may have moved the values
 */
public record Step(Cut centre, Trial trial, Cut arrival, double noise) {
  /** The paper's epsilon: f less the model, at the trial point. */
  public double error() {
    return arrival.value() - trial.aggregate().value();
  }

  /** The descent test {@code f(y) - f(z) >= beta * (f(y) - model(z))}, rearranged. */
  public boolean descends(double beta) {
    return error() <= (1 - beta) * trial.promised() + noise;
  }

  /** The A-HPE inequality {@code 2 epsilon <= rho * |x - y|^2}. */
  public boolean allowsMomentum() {
    return 2 * error() <= trial.squaredStep();
  }

  /**
   * The ratio of the actual to the predicted decrease, as in a trust-region method; 1 where
   * rounding hides it.
   */
  public double agreement() {
    double predicted = trial.promised() - trial.squaredStep() / 2;
    return predicted > 100 * noise ? (trial.promised() - error()) / predicted : 1;
  }
}
