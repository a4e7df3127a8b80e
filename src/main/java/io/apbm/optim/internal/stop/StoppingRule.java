package io.apbm.optim.internal.stop;

import io.apbm.optim.internal.metric.CurvatureRequest;

/** Decides before each pass whether the best point is good enough. */
@FunctionalInterface
public interface StoppingRule {
  /** Leaves the end to the limit on steps, or to rounding. */
  StoppingRule NEVER =
      pending -> new Verdict.GoOn(() -> "no tolerance is set", CurvatureRequest.NONE);

  Verdict judge(PendingTrial pending);
}
