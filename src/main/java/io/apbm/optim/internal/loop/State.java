package io.apbm.optim.internal.loop;

import io.apbm.optim.Progress;
import io.apbm.optim.internal.metric.SecantPair;
import java.util.List;

/** What a run needs in order to go on between two outer steps. */
public record State(
    Momentum momentum,
    double[] best,
    int iterations,
    List<Progress> history,
    List<SecantPair> pairs) {
  public static State startingAt(double[] point) {
    return new State(Momentum.restingAt(point), point, 0, List.of(), List.of());
  }
}
