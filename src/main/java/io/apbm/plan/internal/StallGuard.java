package io.apbm.plan.internal;

import io.apbm.optim.internal.linalg.ParallelLoops;
import io.apbm.optim.internal.model.Cut;
import io.apbm.optim.internal.model.Penalty;
import io.apbm.optim.internal.paper.Step;
import java.util.function.IntToDoubleFunction;

/**
 * Finds that a metric is holding a fit back. The loss lies below a parabola of known curvature, so
 * one proximal gradient step is sure of some gain, which grows with the square of the optimality
 * residual. A fit has stalled if several of its steps together gain less than that.
 */
public final class StallGuard {
  /** Enough for secant pairs to mend a metric that is merely poor. */
  private static final int STEPS = 8;

  /** A gain below this many times the values' rounding error is no evidence. */
  private static final double ROUNDINGS = 1000;

  private final Penalty penalty;
  private final IntToDoubleFunction curvatureBound;
  private double valueBefore;
  private int steps;

  /** The bound gives a diagonal matrix that is above the smooth part's Hessian everywhere. */
  public StallGuard(Penalty penalty, IntToDoubleFunction curvatureBound) {
    this.penalty = penalty;
    this.curvatureBound = curvatureBound;
  }

  /** Forgets the steps so far. */
  void reset() {
    steps = 0;
  }

  /** Call it after each outer step. */
  boolean hasStalled(Step step) {
    if (steps++ % STEPS != 0) {
      return false;
    }
    double value = penalty.addedTo(step.arrival());
    double gain = steps == 1 ? Double.POSITIVE_INFINITY : valueBefore - value;
    valueBefore = value;
    return Math.max(gain, ROUNDINGS * step.noise()) < gainOfGradientStep(step.arrival());
  }

  private double gainOfGradientStep(Cut cut) {
    double[] x = cut.point();
    return ParallelLoops.sum(
        x.length,
        (from, to) -> {
          double gain = 0;
          for (int j = from; j < to; j++) {
            double curvature = curvatureBound.applyAsDouble(j);
            double move = penalty.minimiseParabola(j, x[j], cut.slope()[j], curvature) - x[j];
            gain += curvature / 2 * move * move;
          }
          return gain;
        });
  }
}
