package io.apbm.ml.internal.fit;

import io.apbm.optim.Method;
import io.apbm.optim.internal.stop.PendingTrial;
import io.apbm.plan.internal.Plan;

/** Estimates the gap where it is not proven. */
record GapEstimate(Search search, Strategy strategy, boolean warm) {
  /** A warm fit takes about this many passes to gather the secant pairs that it needs. */
  private static final int WARM_WINDOW = 10;

  /**
   * On ill-conditioned data the gains can pause, and what is left is then up to this many times the
   * recent ones.
   */
  private static final double PLATEAU = 50;

  /**
   * A deliberately high estimate of the absolute gap, from the predicted decrease and the recent
   * decreases.
   */
  double fromProgress(PendingTrial pending) {
    // For a quadratic in its exact Hessian, the predicted decrease is twice the gap.
    double promised = pending.promised() * Math.max(1, pending.trial().rho());
    if (promised <= pending.noise()) {
      return promised;
    }
    int passes = pending.history().size();
    if (search.method() != Method.AUTO) {
      // Euclidean steps say little of flat directions, so only a long standstill counts.
      return Math.max(promised, 1000 * pending.gainOver(Math.max(5, passes / 2)));
    }
    if (measures() && strategy.present().isWhole()) {
      return caution(pending) * promised;
    }
    // Under linear convergence, a fit that has gained six digits gains one in the last sixth of its
    // passes, and so gained more there than is left. A warm start may have gained only one digit in
    // all, and needs a longer window.
    int window = warm ? Math.max(WARM_WINDOW, passes / 2) : Math.max(2, passes / 6);
    return Math.max(caution(pending) * promised, PLATEAU * pending.gainOver(window));
  }

  /** Of the relative gap, raised to what the optimality residual shows. */
  double withResidual(PendingTrial pending, double estimate) {
    return Math.max(
        estimate, caution(pending) * pending.residual().getAsDouble() / pending.latest().value());
  }

  /** The multiple of a predicted gain that allows for the metric's error. */
  private double caution(PendingTrial pending) {
    return !strategy.present().blocks().isWhole() ? 20 : pending.newton() || !measures() ? 2 : 10;
  }

  /** Whether the steps use measured curvature. */
  boolean measures() {
    return search.usesPlan() && strategy.present().source() != Plan.Source.SECANTS;
  }
}
