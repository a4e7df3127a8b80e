package io.apbm.plan.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.apbm.optim.internal.adaptive.CheckedRestart;
import io.apbm.optim.internal.adaptive.CurvatureRho;
import io.apbm.optim.internal.adaptive.FastSetting;
import io.apbm.optim.internal.adaptive.FeasibleSteps;
import io.apbm.optim.internal.adaptive.SecantMemory;
import io.apbm.optim.internal.bound.LowerBound;
import io.apbm.optim.internal.metric.BlockMetric;
import io.apbm.optim.internal.metric.Curvature;
import io.apbm.optim.internal.metric.CurvatureRequest;
import io.apbm.optim.internal.metric.DenseBlock;
import io.apbm.optim.internal.model.Oracle;
import io.apbm.optim.internal.model.Penalty;
import io.apbm.optim.internal.paper.Step;
import io.apbm.optim.internal.run.Observer;
import io.apbm.optim.internal.run.Problem;
import io.apbm.optim.internal.run.Run;
import io.apbm.optim.internal.run.RunResult;
import io.apbm.optim.internal.run.State;
import io.apbm.optim.internal.stop.Limits;
import io.apbm.optim.internal.stop.StoppingRule;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * On the quadratic {@code sum of (j + 1) / 2 * (x[j] - 2)^2} plus an L1 term of 1, whose minimum is
 * at {@code 2 - 1 / (j + 1)}.
 */
class StallGuardTest {
  private static final int SIZE = 200;

  private final List<Plan> changes = new ArrayList<>();

  /**
   * The oracle's curvature is too high by the excess, and in a block that secant pairs do not
   * rescale.
   */
  private RunResult minimise(double excess) {
    double[][] matrix = new double[SIZE][SIZE];
    IntStream.range(0, SIZE).forEach(j -> matrix[j][j] = j + 1 + excess);
    int[] all = IntStream.range(0, SIZE).toArray();
    Curvature curvature =
        new Curvature(
            new BlockMetric(List.of(new DenseBlock(all, matrix)), new double[SIZE], true, 1), null);
    Oracle plain =
        Oracle.of(
            (x, gradient) -> {
              Arrays.setAll(gradient, j -> (j + 1) * (x[j] - 2));
              return Arrays.stream(all).mapToDouble(j -> gradient[j] * (x[j] - 2) / 2).sum();
            });
    Oracle oracle =
        (points, request) ->
            new Oracle.Pass(
                plain.evaluate(points, request).cuts(),
                request == CurvatureRequest.NONE ? null : curvature,
                null);
    Penalty penalty =
        new Penalty(filled(1), filled(Double.NEGATIVE_INFINITY), filled(Double.POSITIVE_INFINITY));
    PlannedMetric rule =
        new PlannedMetric(
            new Climb(Ladder.of(Plan.exact(SIZE, 1)), 400, Optional.empty()),
            penalty,
            j -> 1,
            new StallGuard(penalty, j -> 10.0 * SIZE),
            new FeasibleSteps(penalty, 0),
            new SecantMemory(new double[0]),
            changes::add);
    Observer watching =
        new Observer() {
          @Override
          public void onStep(Step step, Supplier<State> state) {
            rule.afterStep(step);
          }
        };
    return Run.minimise(
        new Problem(oracle, penalty, LowerBound.NONE, Problem.USUAL_NOISE),
        FastSetting.of(
            rule, 4, new CurvatureRho(1, () -> 2), FastSetting.BETA, new CheckedRestart()),
        new Limits(StoppingRule.NEVER, 400, 100),
        watching,
        State.startingAt(new double[SIZE]));
  }

  private static double[] filled(double value) {
    return DoubleStream.generate(() -> value).limit(SIZE).toArray();
  }

  @ParameterizedTest
  @CsvSource({"0, 0", "30, 0", "1e9, 1"})
  void onlyAMetricThatStallsTheFitIsDropped(double excess, int changeCount) {
    RunResult result = minimise(excess);

    assertThat(result.point())
        .containsExactly(
            IntStream.range(0, SIZE).mapToDouble(j -> 2 - 1.0 / (j + 1)).toArray(), within(1e-4));
    assertThat(changes).hasSize(changeCount).allMatch(plan -> plan.source() == Plan.Source.SECANTS);
  }
}
