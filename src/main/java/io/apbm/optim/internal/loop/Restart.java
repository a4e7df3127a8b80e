package io.apbm.optim.internal.loop;

import io.apbm.optim.internal.model.Cut;
import io.apbm.optim.internal.model.Penalty;

/** When the outer loop drops its momentum. */
public enum Restart {
  /** The accelerated methods as printed. */
  NEVER,
  /** No momentum at all: gradient descent and the PBM of Algorithm 1. */
  ALWAYS,
  /** The default: momentum lasts while the A-HPE inequality holds and the value falls. */
  CHECKED;

  double[] centre(Momentum momentum, Penalty penalty) {
    return switch (this) {
      case NEVER -> momentum.centre();
      case ALWAYS -> momentum.x();
      case CHECKED -> penalty.clipToFaceOf(momentum.x(), momentum.centre());
    };
  }

  Momentum after(Step step, Momentum advanced, Run run) {
    return switch (this) {
      case NEVER -> advanced;
      case ALWAYS -> Momentum.restingAt(advanced.x());
      case CHECKED -> {
        Cut next = run.at(centre(advanced, run.penalty()));
        boolean falls = run.objective(next) <= run.objective(step.arrival());
        // Secant pairs already carry the past steps, and momentum on top of them costs passes.
        boolean keep = falls && step.allowsMomentum() && !run.hasSecantPairs();
        yield keep ? advanced : Momentum.restingAt(falls ? next.point() : advanced.x());
      }
    };
  }
}
