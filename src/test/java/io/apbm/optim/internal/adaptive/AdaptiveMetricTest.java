package io.apbm.optim.internal.adaptive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.apbm.optim.internal.linalg.Vec;
import io.apbm.optim.internal.metric.BlockMetric;
import io.apbm.optim.internal.metric.Curvature;
import io.apbm.optim.internal.metric.Metric;
import io.apbm.optim.internal.metric.SecantPair;
import io.apbm.optim.internal.model.Penalty;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AdaptiveMetricTest {
  /** The third coordinate is held at zero, and its measured curvature is next to nothing. */
  @Test
  void aCoordinateThatThePenaltyHoldsDoesNotSetTheScale() {

    AdaptiveMetric rule =
        new AdaptiveMetric(
            new AdaptiveMetric.Schedule(10, 1, SecantMemory.Keeping.plain(5), 1, 0),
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

  /** Conjugate gradients end on a quadratic after as many steps as it has eigenvalues. */
  @Test
  void oneConjugatePairSolvesAQuadraticAsConjugateGradientsDo() {
    assertThat(slopeAfterFullSteps(new SecantMemory.Keeping(1, true))).isLessThan(1e-8);
    assertThat(slopeAfterFullSteps(SecantMemory.Keeping.plain(1))).isGreaterThan(1e-2);
  }

  private static double slopeAfterFullSteps(SecantMemory.Keeping keeping) {
    double[] curvatures = {1, 2, 4, 7, 11, 20};
    UnaryOperator<double[]> gradient =
        x -> IntStream.range(0, x.length).mapToDouble(j -> curvatures[j] * x[j] - 1).toArray();
    AdaptiveMetric rule =
        new AdaptiveMetric(
            new AdaptiveMetric.Schedule(0, Double.POSITIVE_INFINITY, keeping, 1, 0), Penalty.NONE);
    double[] x = new double[curvatures.length];
    for (int step = 0; step <= curvatures.length; step++) {
      double[] slope = gradient.apply(x);
      x = Vec.minus(x, rule.at(x, slope).factored().orElseThrow().solve(slope));
    }
    return Vec.norm(gradient.apply(x));
  }

  @ParameterizedTest
  @CsvSource({"1, 1, 0, 2", "1, 1e-3, 1, 1e-3"})
  void aPairOfAnotherCurvatureOrTheSameDirectionStaysAsItIs(
      double s0, double s1, double y0, double y1) {
    double[] origin = new double[2];
    SecantPair earlier = SecantPair.of(new double[] {1, 0}, new double[] {1, 0});
    SecantPair pair =
        SecantPair.between(
                origin, origin, new double[] {s0, s1}, new double[] {y0, y1}, Optional.of(earlier))
            .orElseThrow();
    assertThat(pair.step()).containsExactly(s0, s1);
    assertThat(pair.change()).containsExactly(y0, y1);
  }
}
