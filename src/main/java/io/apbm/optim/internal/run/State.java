package io.apbm.optim.internal.run;

import io.apbm.optim.internal.metric.SecantPair;
import io.apbm.optim.internal.paper.Momentum;
import io.apbm.optim.internal.stop.PassRecord;
import java.util.List;
import java.util.function.UnaryOperator;

/** What a run needs in order to go on between two outer steps. */
public record State(
    Momentum momentum,
    double[] best,
    int iterations,
    List<PassRecord> history,
    List<SecantPair> pairs) {
  public static State startingAt(double[] point) {
    return new State(Momentum.restingAt(point), point, 0, List.of(), List.of());
  }

  /** In other coordinates, given the linear maps of points and of gradients. */
  public State mapped(UnaryOperator<double[]> points, UnaryOperator<double[]> gradients) {
    return new State(
        new Momentum(points.apply(momentum.x()), points.apply(momentum.z()), momentum.total()),
        points.apply(best),
        iterations,
        history,
        pairs.stream()
            .map(pair -> SecantPair.of(points.apply(pair.step()), gradients.apply(pair.change())))
            .toList());
  }
}
