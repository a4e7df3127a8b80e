package io.apbm.optim.internal.stop;

import io.apbm.optim.internal.metric.CurvatureRequest;
import java.util.function.Supplier;

/** Whether a run goes on. */
public sealed interface Verdict {
  /**
   * It does.
   *
   * @param standing the measured gap and its threshold; asked for only if a limit ends the run
   * @param wanted the curvature that the stopping rule needs from the next pass
   */
  record GoOn(Supplier<String> standing, CurvatureRequest wanted) implements Verdict {}

  /** It ends, for a reason that gives the measured value and its threshold. */
  record End(Ending ending, String reason) implements Verdict {}
}
