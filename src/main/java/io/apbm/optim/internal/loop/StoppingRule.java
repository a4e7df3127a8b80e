package io.apbm.optim.internal.loop;

import io.apbm.optim.Termination;

/** Judges, before each trial point is paid for, how good the best point already is. */
@FunctionalInterface
public interface StoppingRule {
  /** Leaves the end to the limit on steps, or to rounding. */
  StoppingRule NEVER = outlook -> new Verdict(Termination.MAX_ITERATIONS, "no tolerance is set");

  /**
   * What to report if the run ends now.
   *
   * @param termination {@code MAX_ITERATIONS} if the run should go on
   * @param reason the measured value and its threshold
   */
  record Verdict(Termination termination, String reason) {}

  Verdict judge(Outlook outlook);
}
