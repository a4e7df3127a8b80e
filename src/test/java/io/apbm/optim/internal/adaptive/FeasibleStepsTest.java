package io.apbm.optim.internal.adaptive;

import static org.assertj.core.api.Assertions.assertThat;

import io.apbm.optim.internal.model.Penalty;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class FeasibleStepsTest {
  private static final double NONE = Double.POSITIVE_INFINITY;

  private final FeasibleSteps steps =
      new FeasibleSteps(new Penalty(new double[] {1, 1, 1, 0}, new double[0], new double[0]), 1e-6);
  private final double[] centre = {2, -3, 0, 5};

  @Test
  void onceTheSlackIsSmallCoefficientsMayOnlyLeaveZero() {
    Penalty step = steps.at(centre, new double[] {-1 + 1e-8, 1.001, 2, 1}, 1).orElseThrow();

    assertThat(IntStream.range(0, 4).mapToDouble(step::lower).toArray())
        .containsExactly(2, -NONE, -NONE, -NONE);
    assertThat(IntStream.range(0, 4).mapToDouble(step::upper).toArray())
        .containsExactly(NONE, -3, NONE, NONE);
  }

  @Test
  void aCoefficientThatShouldShrinkKeepsTheStepsFree() {
    assertThat(steps.at(centre, new double[] {-0.999, 1, 0, 0}, 1)).isEmpty();
  }
}
