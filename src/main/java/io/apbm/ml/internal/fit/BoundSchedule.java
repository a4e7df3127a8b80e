package io.apbm.ml.internal.fit;

import io.apbm.plan.internal.Plan;

/**
 * Spares a large fit in a plain plan most updates of its bound on the gap, while a proof is far
 * off.
 */
final class BoundSchedule {
  /** With so many coefficients, the bound is a good part of a plain step's time. */
  private static final int LARGE = 1 << 15;

  /** While steps gain this many times tol, a plain plan is far from a proof. */
  private static final double FAR = 3;

  private static final int STEPS_PER_FAR_BOUND = 6;

  private BoundSchedule() {}

  /** Whether the present pass should improve the bound. */
  static boolean isDue(Strategy strategy, Search search, int dimension) {
    Plan plan = strategy.present();
    boolean plain = plan.source() != Plan.Source.WORKING_SET && !plan.isWhole();
    boolean far = dimension >= LARGE && strategy.lastGain() > FAR * search.tol();
    return !(far && plain)
        || strategy.steps() % STEPS_PER_FAR_BOUND == 0
        || strategy.steps() + 1 >= search.maxIter();
  }
}
