package io.apbm.optim.internal.run;

import io.apbm.optim.internal.stop.Ending;
import io.apbm.optim.internal.stop.PassRecord;
import java.util.List;

/**
 * How a run ended.
 *
 * @param point the best that was evaluated
 * @param message why it ended, with the measured value and its threshold
 */
public record RunResult(
    double[] point,
    double value,
    Ending ending,
    String message,
    int iterations,
    List<PassRecord> history) {
  public boolean converged() {
    return ending == Ending.CONVERGED;
  }
}
