package io.apbm.optim.internal.adaptive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.apbm.optim.internal.metric.BlockMetric;
import io.apbm.optim.internal.metric.Curvature;
import io.apbm.optim.internal.metric.Metric;
import io.apbm.optim.internal.model.Penalty;
import java.util.List;
import org.junit.jupiter.api.Test;

class AdaptiveMetricTest {
  /** The third coordinate is held at zero, and its measured curvature is next to nothing. */
  @Test
  void aCoordinateThatThePenaltyHoldsDoesNotSetTheScale() {

    AdaptiveMetric rule =
        new AdaptiveMetric(
            new AdaptiveMetric.Schedule(10, 1, 5, 1, 0),
            new Penalty(new double[] {1, 1, 1}, new double[0], new double[0]));
    double[] start = {1, 1, 0};
    rule.measured(
        new Curvature(new BlockMetric(List.of(), new double[] {1, 1, 1e-9}, false, 1), null),
        start);
    rule.at(start, new double[] {0, 0, 0});
    Metric metric = rule.at(new double[] {2, 1, 0}, new double[] {3, 0, 0.1});
    // The step showed three times the measured curvature, and the second coordinate gets as much.
    assertThat(metric.times(new double[] {0, 1, 0}))
        .containsExactly(new double[] {0, 3, 0}, within(1e-12));
  }
}
