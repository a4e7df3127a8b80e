package io.apbm.optim.internal.loop;

import io.apbm.optim.Termination;
import io.apbm.optim.internal.metric.CurvatureRequest;
import java.util.function.Supplier;

/** Judges, before each trial point is paid for, how good the best point already is. */
@FunctionalInterface
public interface StoppingRule {
  /** Leaves the end to the limit on steps, or to rounding. */
  StoppingRule NEVER = outlook -> new Verdict(Termination.MAX_ITERATIONS, "no tolerance is set");

  /**
   * What to report if the run ends now.
   *
   * @param termination {@code MAX_ITERATIONS} if the run should go on
   * @param reason the measured value and its threshold; asked for only if the run ends
   * @param wanted the curvature that the rule needs from the next pass
   */
  record Verdict(Termination termination, Supplier<String> reason, CurvatureRequest wanted) {
    public Verdict(Termination termination, String reason) {
      this(termination, () -> reason, CurvatureRequest.NONE);
    }
  }

  Verdict judge(Outlook outlook);
}
