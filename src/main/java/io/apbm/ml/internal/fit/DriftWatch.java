package io.apbm.ml.internal.fit;

import io.apbm.ml.internal.problem.Coordinates;
import io.apbm.optim.internal.stop.PendingTrial;

/**
 * Watches the steps for coefficients that keep growing, where a small predicted gain may hide a
 * large one.
 */
final class DriftWatch {
  /**
   * A step that moves some margin by more than this changes that row's curvature, which may be
   * hiding a far larger gain. An extreme outlier does that, and so do partly separable classes.
   */
  private static final double LONG_STEP = 0.3;

  /**
   * A coefficient on its way to infinity grows by more than this share with each step. A smaller
   * step is long only because some row is an outlier.
   */
  private static final double DRIFT_SHARE = 1e-4;

  private final Coordinates coordinates;
  private boolean longStep;
  private boolean drifting;
  private Separation.Drift drift = Separation.Drift.NONE;

  DriftWatch(Coordinates coordinates) {
    this.coordinates = coordinates;
  }

  /** Takes the next step, and whether the gap is estimated or proven to meet tol. */
  void see(PendingTrial pending, boolean looksDone, boolean isProven) {
    boolean longBefore = longStep;
    double[] centre = pending.centre().point();
    double reach = coordinates.reach(centre, pending.trial().point());
    longStep = reach > LONG_STEP;
    // After a long step only a fresh Hessian knows the curvature that is left.
    drifting = longStep || (longBefore && !pending.newton());
    boolean grows =
        drifting && reach > DRIFT_SHARE * coordinates.reach(new double[centre.length], centre);
    // A coefficient that still grows may have no finite optimum, even where the gap is proven: its
    // slope can be below rounding.
    if (grows && looksDone) {
      drift = Separation.Drift.LASTING;
    } else if (drift == Separation.Drift.LASTING && isProven && !grows) {
      drift = Separation.Drift.ENDED;
    }
  }

  /** Whether the present step is so long that the metric may be far off. */
  boolean isDrifting() {
    return drifting;
  }

  Separation.Drift drift() {
    return drift;
  }
}
