package io.apbm.ml;

import static org.assertj.core.api.Assertions.assertThat;

import io.apbm.DualityGap;
import io.apbm.Sample;
import io.apbm.optim.Termination;
import io.apbm.plan.internal.BlockPlan;
import io.apbm.plan.internal.Ladder;
import io.apbm.plan.internal.Offer;
import io.apbm.plan.internal.Plan;
import io.apbm.plan.internal.Planner;
import io.apbm.plan.internal.Price;
import io.apbm.plan.internal.WorkingSetPlan;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.linalg.Matrices;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Every kind of plan, forced on random data with rare and dependent columns, and judged by a {@link
 * DualityGap}. Set apbm.test.plans to the number of draws for a longer search.
 */
@Tag("journey")
class PlanSearchTest {
  private static final double NONE = Double.POSITIVE_INFINITY;

  private enum Kind {
    PLANNED,
    SAMPLED,
    CLASS_BLOCKS,
    HEAD,
    DIAGONAL,
    DENSE_SET,
    SPARSE_SET,
    CRAMPED_SET,
    SECANTS,
    EVEN,
    /** From one of the kinds above to others, in mid-fit. */
    RISING
  }

  private Random random;

  static LongStream seeds() {
    long first = Long.getLong("apbm.test.plans.first", 0);
    return LongStream.range(
        first, first + Long.getLong("apbm.test.plans", 3L * Kind.values().length));
  }

  /**
   * Steps on a working set shift all classes alike, and the metric that takes over must undo that.
   */
  @ParameterizedTest
  @ValueSource(longs = {1204, 1285})
  void aFallbackStillCentresTheClasses(long seed) {
    check(seed, Kind.CRAMPED_SET);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void everyPlanConvergesAndClaimsOnlyWhatIsTrue(long seed) {
    check(seed, Kind.values()[(int) (seed % Kind.values().length)]);
  }

  @Test
  void plansChangeInMidFit() {
    assertThat(
            LongStream.range(0, 12)
                .filter(seed -> check(seed, Kind.RISING).plans().size() > 1)
                .count())
        .isGreaterThan(5);
  }

  private FitReport check(long seed, Kind kind) {
    random = new Random(new SplittableRandom(seed).nextLong());
    int classes = (int) pick(2, 2, 3, 5);
    Sample sample = sample(classes, kind == Kind.SAMPLED ? 600 : (int) pick(40, 120, 400));
    ApbmLogisticRegression estimator = estimator(classes, sample);
    Dataset<Row> data = sample.frame(random.nextInt(5) == 0 ? 2 : 1, random.nextBoolean());

    FitReport report =
        FitReport.of(
            new Training(estimator, planner -> ladder(kind, planner, sample.x().length)).fit(data));

    LogisticRegressionModel tight =
        new Training(
                estimator.copy(ParamMap.empty()).setTol(0),
                planner -> Ladder.of(exact(planner.ladder().plainest().plan())))
            .fit(data);
    double above = sample.objective(tight);
    double below = DualityGap.lowerBound(sample, estimator, tight);
    String told =
        "draw "
            + seed
            + ", "
            + kind
            + ", optimum from "
            + below
            + " to "
            + above
            + ", "
            + report.plans()
            + ": "
            + report;
    // Without a ridge the duality gap is about the square root of the true one.
    assertThat(above / below - 1)
        .as(told)
        .isBetween(-1e-11, estimator.getElasticNetParam() == 1 ? 1e-5 : 1e-7);
    assertThat(report.termination()).as(told).isEqualTo(Termination.CONVERGED);
    assertThat(report.objective()).as(told).isBetween(below * (1 - 1e-11), above * (1 + 1e-6));
    assertThat(report.history())
        .as(told)
        .allMatch(pass -> pass.value() - pass.gapBound() <= above * (1 + 1e-11));
    return report;
  }

  private static int columns(Plan plan) {
    return plan.blocks().head().length + plan.blocks().tail();
  }

  private static Plan exact(Plan like) {
    return Plan.exact(columns(like), like.blocks().coefficientRows());
  }

  private Ladder ladder(Kind kind, Planner planner, double sampleRows) {
    Plan plainest = planner.ladder().plainest().plan();
    if (kind != Kind.RISING) {
      return kind == Kind.PLANNED
          ? planner.ladder()
          : Ladder.of(forced(kind, plainest, sampleRows));
    }
    // Any kind but the first and the last. The later two are offered once the fit has begun, as
    // bargains.
    List<Offer> offers =
        DoubleStream.of(20, 5, 1)
            .mapToObj(
                steps ->
                    new Offer(
                        forced(
                            Kind.values()[random.nextInt(1, Kind.values().length - 1)],
                            plainest,
                            sampleRows),
                        new Price(steps < 20 ? 0.01 / steps / steps : 1, 0, steps, 0)))
            .toList();
    return new Ladder(offers.get(0), point -> point.isEmpty() ? List.of() : offers, 1e-12);
  }

  private Plan forced(Kind kind, Plan planned, double sampleRows) {
    int columns = columns(planned);
    int rows = planned.blocks().coefficientRows();
    int[] all = IntStream.range(0, columns).toArray();
    int[] head =
        kind == Kind.HEAD
            ? Arrays.stream(all).filter(column -> random.nextInt(3) == 0).toArray()
            : new int[0];
    BlockPlan blocks =
        switch (kind) {
          case SAMPLED ->
              new BlockPlan(
                  all,
                  0,
                  rows,
                  rows > 1,
                  Math.min(0.9, 3 * rows * columns / sampleRows),
                  3,
                  0,
                  false);
          case CLASS_BLOCKS ->
              new BlockPlan(
                  all, 0, rows, false, Math.min(1, 4 * columns / sampleRows), 5, 0, false);
          default ->
              new BlockPlan(head, columns - head.length, rows, false, 1, 16, 5, kind == Kind.EVEN);
        };
    double negligible = rows > 1 ? 0.2 : 0;
    WorkingSetPlan set =
        switch (kind) {
          case DENSE_SET, SPARSE_SET ->
              new WorkingSetPlan(
                  kind == Kind.DENSE_SET, 1 << 20, NONE, 2, negligible, pick(30, 1e9));
          case CRAMPED_SET ->
              new WorkingSetPlan(
                  random.nextBoolean(), (int) pick(20, 200), NONE, 2, negligible, 30);
          default -> WorkingSetPlan.NONE;
        };
    Plan.Source source =
        kind == Kind.SECANTS
            ? Plan.Source.SECANTS
            : set.cap() > 0 ? Plan.Source.WORKING_SET : Plan.Source.BLOCKS;
    // As in a large model, the exact Hessian is mostly out of reach for a proof.
    return new Plan(source, blocks, set, random.nextBoolean(), pick(5, NONE, NONE), "it is forced");
  }

  private double pick(double... choices) {
    return choices[random.nextInt(choices.length)];
  }

  private Sample sample(int classes, int rows) {
    int columns = (int) pick(8, 20, classes > 2 ? 30 : 90);
    Sample sample = Sample.random(random.nextLong(), rows, columns, classes, pick(0.05, 0.3, 1));
    double spread = pick(0, 0, 1);
    Arrays.setAll(sample.weights(), i -> Math.exp(spread * random.nextGaussian()));
    boolean dependent = random.nextBoolean();
    for (int i = 0; i < rows; i++) {
      double[] row = sample.x()[i];
      sample.labels()[i] = i < classes ? i : sample.labels()[i];
      // Two columns of one row and of two, a sum of two others, and a multiple of another.
      row[0] = i == 0 ? 1 : 0;
      row[1] = i == 1 || i == rows - 1 ? 1 : 0;
      row[2] = dependent ? row[4] + row[5] : row[2];
      row[3] = dependent ? 3 * row[6] : row[3];
      // The last may be the offset.
      row[columns - 1] = 0.5 * random.nextGaussian();
    }
    return sample;
  }

  private ApbmLogisticRegression estimator(int classes, Sample sample) {
    ApbmLogisticRegression estimator =
        new ApbmLogisticRegression()
            .setWeightCol("w")
            .setRegParam(Math.pow(10, random.nextDouble(-4, -1)))
            .setElasticNetParam(pick(0, 0, 0.5, 0.9, 1))
            .setFitIntercept(random.nextInt(5) > 0)
            .setStandardization(random.nextInt(3) > 0);
    int columns = sample.x()[0].length;
    if (classes == 2 && random.nextInt(3) == 0) {
      estimator.setOffsetIndex(columns - 1);
    }
    if (random.nextInt(3) == 0) {
      int rows = classes > 2 ? classes : 1;
      estimator.setLowerBoundsOnCoefficients(
          Matrices.dense(
              rows,
              columns,
              DoubleStream.generate(() -> pick(-NONE, -0.5, 0, 0))
                  .limit((long) rows * columns)
                  .toArray()));
      estimator.setUpperBoundsOnCoefficients(
          Matrices.dense(
              rows,
              columns,
              DoubleStream.generate(() -> pick(NONE, NONE, 1))
                  .limit((long) rows * columns)
                  .toArray()));
    }
    return estimator;
  }
}
