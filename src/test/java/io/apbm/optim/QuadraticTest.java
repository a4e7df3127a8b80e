package io.apbm.optim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.apbm.optim.internal.linalg.Vec;
import io.apbm.optim.internal.metric.BlockMetric;
import io.apbm.optim.internal.metric.CentredMetric;
import io.apbm.optim.internal.metric.Centring;
import io.apbm.optim.internal.metric.DenseBlock;
import io.apbm.optim.internal.metric.FactoredMetric;
import io.apbm.optim.internal.metric.Metric;
import io.apbm.optim.internal.metric.MetricTerms;
import io.apbm.optim.internal.metric.SecantMetric;
import io.apbm.optim.internal.metric.SecantPair;
import io.apbm.optim.internal.model.Cut;
import io.apbm.optim.internal.model.Penalty;
import io.apbm.optim.internal.model.ProximalTerm;
import io.apbm.optim.internal.model.Quadratic;
import io.apbm.optim.internal.model.Trial;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** The subproblem on its own, against its optimality conditions written out here. */
class QuadraticTest {
  private static final double NONE = Double.POSITIVE_INFINITY;

  private Random random;

  static LongStream seeds() {
    return LongStream.range(0, 300);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void theMinimiserMeetsTheOptimalityConditions(long seed) {
    random = new Random(new SplittableRandom(seed).nextLong());
    int size = 2 + random.nextInt(40);
    // With fewer rows than coordinates, only the L1 term and the bounds decide some directions.
    double[][] rows = new double[1 + random.nextInt(2 * size)][];
    Arrays.setAll(rows, i -> random.doubles(size, -0.5, 1).toArray());
    double[][] matrix = gram(rows, pick(1e-12, 1e-8, 1e-2));
    double[] slope = new double[size];
    for (double[] row : rows) {
      Vec.addTo(slope, random.nextGaussian(), row);
    }
    Penalty penalty = penalty(size);
    double[] centre =
        penalty.clip(random.doubles(size, -2, 2).map(x -> random.nextBoolean() ? x : 0).toArray());
    int[] all = IntStream.range(0, size).toArray();
    FactoredMetric metric =
        new BlockMetric(List.of(new DenseBlock(all, matrix)), new double[size], true, 1);
    if (random.nextBoolean()) {
      double[] weights = random.doubles(size, -1, 1).toArray();
      weights[size - 1] = 0;
      Centring shear = new Centring(weights, new int[] {size - 1});
      metric = new CentredMetric(metric, shear);
      slope = shear.applyTransposedInPlace(slope);
    }
    if (random.nextInt(3) == 0) {
      double[] step = random.doubles(size, -1, 1).toArray();
      metric =
          new SecantMetric(
              metric, List.of(SecantPair.of(step, Vec.scaled(1.5, metric.times(step)))));
    }
    double rho = pick(0.6, 1, 30);

    double[] x = new Quadratic(centre, slope, rho, metric, penalty).minimiser();

    double[] gradient = Vec.plus(slope, rho, metric.times(Vec.minus(x, centre)));
    double rounding = 1e-9 * (1 + Vec.norm(slope) + Vec.norm(x));
    for (int j = 0; j < size; j++) {
      double l1 = penalty.l1()[j];
      assertThat(x[j]).isBetween(penalty.lower(j), penalty.upper(j));
      if (x[j] < penalty.upper(j)) {
        assertThat(gradient[j] + (x[j] >= 0 ? l1 : -l1)).as("upwards").isGreaterThan(-rounding);
      }
      if (x[j] > penalty.lower(j)) {
        assertThat(gradient[j] + (x[j] > 0 ? l1 : -l1)).as("downwards").isLessThan(rounding);
      }
    }
  }

  /**
   * So many coordinates move in batches. The slope is made so that a known point is the minimum.
   * The stiffer pair would make a batch overshoot, which must then go one by one.
   */
  @ParameterizedTest
  @CsvSource({"3, 0.95", "1e4, 0.5"})
  void aWideSubproblemUnderSecantPairsGainsMostOfWhatThereIs(double stiffness, double share) {
    random = new Random(1);
    int size = 70_000;
    double[] weights = random.doubles(size, -1e-3, 1e-3).toArray();
    int[] pivots = {size / 2, size - 1};
    double[] l1 = random.doubles(size, 0.1, 1).toArray();
    for (int pivot : pivots) {
      weights[pivot] = 0;
      l1[pivot] = 0;
    }
    FactoredMetric base =
        new CentredMetric(
            new BlockMetric(List.of(), random.doubles(size, 1, 2).toArray(), true, 1),
            new Centring(weights, pivots));
    double[] step = random.doubles(size, -1, 1).toArray();
    Metric metric =
        new SecantMetric(
            base, List.of(SecantPair.of(step, Vec.scaled(stiffness, base.times(step)))));
    double[] best = random.doubles(size, -1, 1).map(x -> random.nextBoolean() ? x : 0).toArray();
    double[] slope = Vec.scaled(-1, metric.times(best));
    Arrays.setAll(slope, j -> slope[j] - l1[j] * (best[j] == 0 ? 0.5 : Math.signum(best[j])));
    double[] upper = new double[size];
    Arrays.fill(upper, NONE);
    Penalty penalty = new Penalty(l1, Vec.scaled(-1, upper), upper);
    ToDoubleFunction<double[]> value =
        x -> Vec.dot(slope, x) + Vec.dot(x, metric.times(x)) / 2 + penalty.at(x);

    double[] x =
        new Quadratic(new double[size], slope, 1, new Unfactored(metric), penalty).minimiser();
    assertThat(value.applyAsDouble(x) / value.applyAsDouble(best)).isBetween(share, 1 + 1e-9);
  }

  /**
   * The centre has the minimum's zeros and signs, and the pair's step keeps the zeros. Coordinate
   * descent would stop far short of these digits.
   */
  @Test
  void onceTheZerosHaveSettledARoughStepIsExact() {
    random = new Random(2);
    int size = 30;
    double[] best = random.doubles(size, -1, 1).map(x -> random.nextBoolean() ? x : 0).toArray();
    double[] centre = Arrays.stream(best).map(x -> x * random.nextDouble(0.5, 2)).toArray();
    double[] step = Arrays.stream(best).map(x -> x * random.nextGaussian()).toArray();
    double[][] rows = new double[size][];
    Arrays.setAll(rows, i -> random.doubles(size, 0, 1).toArray());
    int[] all = IntStream.range(0, size).toArray();
    FactoredMetric base =
        new BlockMetric(List.of(new DenseBlock(all, gram(rows, 1e-2))), new double[size], true, 1);
    Metric metric =
        new SecantMetric(base, List.of(SecantPair.of(step, Vec.plus(base.times(step), 3, step))));
    double weight = 100;
    double[] slope = Vec.scaled(2, metric.times(Vec.minus(centre, best)));
    Arrays.setAll(slope, j -> slope[j] - weight * Math.signum(best[j]));

    Trial trial = roughTrial(centre, slope, 2, metric, lasso(size, weight));

    assertThat(trial.point()).containsExactly(best, within(1e-10));
    double[] move = Vec.minus(best, centre);
    assertThat(trial.squaredStep()).isCloseTo(2 * Vec.dot(move, metric.times(move)), within(1e-8));
  }

  /**
   * Newton's step is about (50, -50). Cut off at zero, it would end far above the start. At the
   * minimum the second coordinate is zero, and the first has moved by 1 + 0.99 * 0.001.
   */
  @Test
  void aRoughStepIsNotProjectedWhereThatLosesItsGain() {
    double[][] matrix = {{1, 0.99}, {0.99, 1}};
    Metric metric =
        new BlockMetric(List.of(new DenseBlock(new int[] {0, 1}, matrix)), new double[2], true, 1);

    Trial trial =
        roughTrial(new double[] {1, 0.001}, new double[] {-2, -1}, 1, metric, lasso(2, 1));

    assertThat(trial.point()).containsExactly(new double[] {2.00099, 0}, within(1e-9));
  }

  private static Trial roughTrial(
      double[] centre, double[] slope, double rho, Metric metric, Penalty penalty) {
    return new ProximalTerm(new Cut(centre, 0, slope), rho, metric, penalty, false)
        .minimiseWith(slope, 0);
  }

  private static Penalty lasso(int size, double weight) {
    double[] upper = DoubleStream.generate(() -> NONE).limit(size).toArray();
    return new Penalty(
        DoubleStream.generate(() -> weight).limit(size).toArray(), Vec.scaled(-1, upper), upper);
  }

  /** Only the sum of three coordinates counts, so the L1 term leaves it all on the cheapest. */
  @Test
  void aDirectionWithoutCurvatureIsFollowedToItsEnd() {
    Metric metric =
        new BlockMetric(
            List.of(new DenseBlock(new int[] {0, 1, 2}, gram(new double[][] {{1, 1, 1}}, 1e-12))),
            new double[3],
            true,
            1);
    Penalty penalty =
        new Penalty(
            new double[] {2e-6, 1e-6, 3e-6},
            new double[] {-NONE, -NONE, -NONE},
            new double[] {NONE, NONE, NONE});

    double[] x =
        new Quadratic(new double[] {50, -20, 70}, new double[3], 1, metric, penalty).minimiser();

    assertThat(x[0]).isZero();
    assertThat(x[1]).isCloseTo(100 - 1e-6, within(1e-9));
    assertThat(x[2]).isZero();
  }

  private double pick(double... choices) {
    return choices[random.nextInt(choices.length)];
  }

  private static double[][] gram(double[][] rows, double damping) {
    double[][] matrix = new double[rows[0].length][rows[0].length];
    for (int a = 0; a < matrix.length; a++) {
      for (double[] row : rows) {
        Vec.addTo(matrix[a], row[a], row);
      }
      matrix[a][a] *= 1 + damping;
    }
    return matrix;
  }

  /** The last coordinate is free, as an intercept is. */
  private Penalty penalty(int size) {
    double weight = pick(0, 1e-5, 1e-2, 1);
    double[] l1 = random.doubles(size, 0.1, 1).map(share -> share * weight).toArray();
    double[] lower = new double[size];
    double[] upper = new double[size];
    boolean bounded = weight == 0 || random.nextBoolean();
    Arrays.setAll(lower, j -> bounded && j < size - 1 ? pick(-NONE, -1, 0, 0.2) : -NONE);
    Arrays.setAll(upper, j -> bounded && j < size - 1 ? pick(NONE, 0.2, 3) : NONE);
    l1[size - 1] = 0;
    return new Penalty(l1, lower, upper);
  }

  /** Leaves the subproblem to coordinate descent alone. */
  private record Unfactored(Metric metric) implements Metric {
    @Override
    public double[] times(double[] v) {
      return metric.times(v);
    }

    @Override
    public MetricTerms terms(int dimension) {
      return metric.terms(dimension);
    }
  }
}
