package io.apbm.rdd;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.apbm.Sample;
import io.apbm.Traffic;
import io.apbm.ml.internal.input.ReadOptions;
import io.apbm.ml.internal.input.TrainingInput;
import io.apbm.ml.internal.problem.Classes;
import io.apbm.ml.internal.problem.Coefficients;
import io.apbm.ml.internal.problem.Coordinates;
import io.apbm.ml.internal.problem.Objective;
import io.apbm.optim.internal.linalg.Vec;
import io.apbm.optim.internal.metric.CurvatureRequest;
import io.apbm.optim.internal.metric.FactoredMetric;
import io.apbm.optim.internal.metric.Metric;
import io.apbm.optim.internal.metric.WorkingSetHessian;
import io.apbm.optim.internal.model.Cut;
import io.apbm.optim.internal.model.Oracle;
import io.apbm.plan.internal.BlockPlan;
import io.apbm.plan.internal.Plan;
import io.apbm.plan.internal.WorkingSetPlan;
import io.apbm.rdd.internal.data.Subset;
import io.apbm.rdd.internal.logistic.LogisticOracle;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.function.BiConsumer;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LogisticOracleTest {
  private final Random random = new Random(4);
  private final LogisticRegression params =
      new LogisticRegression().setRegParam(0.1).setWeightCol("w").setMaxBlockSizeInMB(0.004);

  private void withOracle(
      Dataset<Row> data, UnaryOperator<Plan> plan, BiConsumer<LogisticOracle, Coordinates> check) {
    Objective objective = Objective.of(params);
    try (TrainingInput input = TrainingInput.of(data, ReadOptions.of(params))) {
      LogisticOracle.Data rows = input.rows(Subset.ALL);
      Classes classes = Classes.of(rows.statistics(), 0, objective, "label");
      Coordinates coordinates = new Coordinates(rows.statistics(), classes, objective);
      Plan exact =
          Plan.exact(coordinates.design().columnCount(), coordinates.design().coefficientRows());
      try (LogisticOracle oracle =
          new LogisticOracle(rows, coordinates.design(), () -> plan.apply(exact), 0)) {
        check.accept(oracle, coordinates);
      }
    }
  }

  private Sample weighted(Sample sample) {
    return sample.weighted(random.doubles(sample.labels().length, 0.1, 2).toArray());
  }

  private double[] point(Coordinates coordinates, double size) {
    return random.doubles(coordinates.design().dimension(), -size, size).toArray();
  }

  @ParameterizedTest
  @CsvSource({
    "2, 9, 1, 1, false, 0.5", "2, 9, 0.4, 7, true, 0.5", "4, 9, 0.6, 300, true, 0.5",
    "5, 9, 1, 3, false, 1e4", "2, 9, 1, 2, false, 1e4", "2, 5000, 0.002, 3, true, 0.1",
    "3, 5000, 0.002, 24, false, 0.1", "11, 400, 0.05, 5, true, 0.1"
  })
  void valuesAgreeWithAPlainLoopUnderAnyLayout(
      int classes, int columns, double density, int partitions, boolean sparse, double size) {
    Sample sample = weighted(Sample.random(1, 200, columns, classes, density));
    withOracle(
        sample.frame(partitions, sparse),
        UnaryOperator.identity(),
        (oracle, coordinates) -> {
          List<double[]> points = List.of(point(coordinates, size), point(coordinates, size));
          // The model is centred over the classes, so the points must be.
          points = points.stream().map(x -> coordinates.toPoint(coordinates.toModel(x))).toList();
          for (Cut cut : oracle.evaluate(points, CurvatureRequest.NONE).cuts()) {
            Coefficients numbers = coordinates.toModel(cut.point());
            LogisticRegressionModel model =
                new LogisticRegressionModel(
                    "m", numbers.matrix(), numbers.intercepts(), classes, classes > 2);
            double expected = sample.objective(params.copyValues(model, ParamMap.empty()));
            assertThat(cut.value()).isCloseTo(expected, withinPercentage(1e-10));
          }
        });
  }

  @ParameterizedTest
  @CsvSource({
    "2, 1, true",
    "2, 0.1, true",
    "3, 1, true",
    "4, 0.1, true",
    "2, 1, false",
    "3, 0.5, false",
    "2, 0.3, true",
    "9, 0.3, true"
  })
  void derivativesAgreeWithFiniteDifferences(int classes, double density, boolean intercept) {
    // A tile this small has five columns in its head.
    params.setFitIntercept(intercept).setMaxBlockSizeInMB(0.0005);
    withOracle(
        weighted(Sample.random(2, 300, 21, classes, density)).frame(3, density < 1),
        UnaryOperator.identity(),
        (oracle, coordinates) -> {
          double[] x = point(coordinates, 0.5);
          double[] direction = point(coordinates, 1);
          double h = 1e-5;
          Oracle.Pass pass =
              oracle.evaluate(
                  List.of(Vec.plus(x, h, direction), Vec.plus(x, -h, direction), x),
                  CurvatureRequest.PLANNED);
          Cut ahead = pass.cuts().get(0);
          Cut behind = pass.cuts().get(1);
          assertThat(Vec.dot(pass.cuts().get(2).slope(), direction))
              .isCloseTo((ahead.value() - behind.value()) / (2 * h), within(1e-8));
          LogisticOracle.Measurement measured = oracle.measure(x);
          double[] shear = Arrays.copyOf(measured.hessian().centring().weights(), x.length);
          double[][] block = measured.hessian().block(0);
          double[] ridge = coordinates.design().fullRidge();
          double[] other = point(coordinates, 1);
          double[] left = sheared(other, shear, coordinates);
          double[] right = sheared(direction, shear, coordinates);
          double form = 0;
          for (int a = 0; a < x.length; a++) {
            form += left[a] * Vec.dot(block[a], right) + other[a] * ridge[a] * direction[a];
          }
          double change = Vec.dot(other, Vec.minus(ahead.slope(), behind.slope())) / (2 * h);
          assertThat(form).isCloseTo(change, within(1e-8));
        });
  }

  private static double[] sheared(double[] v, double[] shear, Coordinates coordinates) {
    double[] result = v.clone();
    int size = coordinates.design().rowLength();
    for (int j = 0; j < v.length; j++) {
      result[j / size * size + size - 1] += shear[j] * v[j];
    }
    return result;
  }

  @Test
  void denseAndSparseRowsGiveTheSameGradientAndCurvature() {
    Sample sample = Sample.random(3, 200, 12, 3, 0.5);
    double[] x = random.doubles(39, -1, 1).toArray();
    withOracle(
        sample.frame(2, false),
        UnaryOperator.identity(),
        (dense, ignored) ->
            withOracle(
                sample.frame(5, true),
                UnaryOperator.identity(),
                (sparse, same) -> {
                  Oracle.Pass one = dense.evaluate(List.of(x), CurvatureRequest.PLANNED);
                  Oracle.Pass other = sparse.evaluate(List.of(x), CurvatureRequest.PLANNED);
                  assertThat(one.cuts().get(0).slope())
                      .containsExactly(other.cuts().get(0).slope(), within(1e-14));
                  assertThat(one.curvature().metric().times(x))
                      .containsExactly(other.curvature().metric().times(x), within(1e-13));
                }));
  }

  @Test
  void aSampleOfRowsEstimatesTheHessianWithoutBias() {
    Dataset<Row> data = Sample.random(5, 6000, 3, 2, 1).frame();
    double[] x = {1, -1, 0.5, 0};
    withOracle(
        data,
        UnaryOperator.identity(),
        (whole, ignored) ->
            withOracle(
                data,
                exact -> sampled(exact, 0.3),
                (sampled, same) -> {
                  double[] expected = whole.measure(x).hessian().block(0)[0];
                  assertThat(sampled.measure(x).hessian().block(0)[0])
                      .isNotEqualTo(expected)
                      .containsExactly(expected, within(0.1 * expected[0]));
                }));
  }

  /** Far from the null model the rows have much less curvature than the first draw assumes. */
  @Test
  void aSampleThatFallsShortIsDrawnAgain() {
    withOracle(
        Sample.random(5, 6000, 3, 2, 1).frame(),
        exact -> sampled(exact, 0.3),
        (oracle, coordinates) -> {
          Runnable pass =
              () ->
                  oracle.evaluate(List.of(new double[] {30, -30, 15, 0}), CurvatureRequest.PLANNED);
          assertThat(Traffic.of(pass)).hasSize(2);
          assertThat(Traffic.of(pass)).hasSize(1);
        });
  }

  /** Of four distinct rows, a draw by content would mostly miss some. */
  @Test
  void theCopiesOfARowAreDrawnOneByOne() {
    double[][] rows = new double[8000][];
    Arrays.setAll(rows, i -> new double[] {i % 2, i % 4});
    withOracle(
        Sample.of(rows).frame(),
        exact -> sampled(exact, 0.3),
        (oracle, coordinates) ->
            assertThat(oracle.measure(new double[2]).hessian().block(0)[0][0])
                .isCloseTo(0.25, within(0.02)));
  }

  /** With fewer rows than columns and no ridge, rounding alone would give it negative curvature. */
  @Test
  void blocksThatTravelInSinglePrecisionStayPositive() {
    params.setRegParam(0);
    withOracle(
        Sample.random(7, 40, 220, 3, 1).frame(),
        exact -> sampled(exact, 1),
        (oracle, coordinates) -> {
          List<double[]> origin = List.of(new double[3 * 221]);
          List<FactoredMetric> metrics = new ArrayList<>();
          List<Traffic.Job> jobs =
              Traffic.of(
                  () ->
                      metrics.add(
                          oracle.evaluate(origin, CurvatureRequest.PLANNED).curvature().metric()));
          long numbers = 2 * 3 * (221 * 222 / 2);
          assertThat(jobs.get(0).driverBytes).isBetween(4 * numbers, 5 * numbers);
          // A solve damps a matrix that is not positive, and then no longer inverts it.
          double[] v = point(coordinates, 1);
          assertThat(metrics.get(0).times(metrics.get(0).solve(v)))
              .containsExactly(v, within(1e-6));
        });
  }

  /** One block for each class. */
  private static Plan sampled(Plan exact, double rate) {
    BlockPlan blocks =
        new BlockPlan(
            exact.blocks().head(), 0, exact.blocks().coefficientRows(), false, rate, 1, 0, false);
    return new Plan(Plan.Source.BLOCKS, blocks, WorkingSetPlan.NONE, true, 1, "");
  }

  private static Plan onSet(
      Plan exact, boolean dense, int cap, double sampleRows, double negligible) {
    return new Plan(
        Plan.Source.WORKING_SET,
        exact.blocks(),
        new WorkingSetPlan(dense, cap, 1e9, sampleRows, negligible, 1),
        true,
        1,
        "");
  }

  private static WorkingSetHessian setHessian(LogisticOracle oracle, double[] x, int[] set) {
    return oracle
        .evaluate(List.of(x), new CurvatureRequest.OnWorkingSet(set, false))
        .onWorkingSet();
  }

  /** Unlikely classes are left out, and on a dense set rows are drawn too. */
  @ParameterizedTest
  @CsvSource({"true, 30", "true, 1e9", "false, 1e9"})
  void aThinnedHessianOnASetStaysPositiveAndNearTheExactOne(boolean dense, double sampleRows) {
    params.setRegParam(0);
    Dataset<Row> data = weighted(Sample.random(3, 4000, 8, 4, 0.6)).frame(3, !dense);
    double[] x = random.doubles(36, -1.5, 1.5).toArray();
    withOracle(
        data,
        exact -> onSet(exact, dense, 1 << 20, sampleRows, 0.2),
        (oracle, coordinates) -> {
          Metric exact = oracle.evaluate(List.of(x), CurvatureRequest.EXACT).curvature().metric();
          Metric thinned = setHessian(oracle, x, IntStream.range(0, 36).toArray());
          for (int probe = 0; probe < 20; probe++) {
            double[] v = point(coordinates, 1);
            assertThat(Vec.dot(v, thinned.times(v)) / Vec.dot(v, exact.times(v)))
                .isBetween(0.7, 1.3)
                .isNotCloseTo(1, within(1e-6));
          }
          // The loss ignores a shift common to all classes.
          double[] shift = new double[36];
          Arrays.setAll(shift, j -> x[j % 9]);
          assertThat(Vec.dot(shift, thinned.times(shift)))
              .isBetween(0.0, 0.1 * Vec.dot(x, exact.times(x)));
        });
  }

  @ParameterizedTest
  @CsvSource({
    "2, 0.1, true, false",
    "2, 0.1, false, false",
    "4, 0.1, true, false",
    "3, 0.2, false, false",
    "3, 1, true, false",
    "2, 1, true, true",
    "4, 0.3, true, true",
    "3, 1, false, true"
  })
  void theHessianOnASetAgreesWithFiniteDifferences(
      int classes, double density, boolean intercept, boolean dense) {
    params.setFitIntercept(intercept).setMaxBlockSizeInMB(0.001);
    withOracle(
        weighted(Sample.random(2, 300, 41, classes, density)).frame(5, density < 1),
        exact -> onSet(exact, dense, 1 << 20, 1e9, 0),
        (oracle, coordinates) -> {
          double[] x = point(coordinates, 0.5);
          double[] direction = point(coordinates, 1);
          List<Integer> order = new ArrayList<>(IntStream.range(0, x.length).boxed().toList());
          Collections.shuffle(order, random);
          double h = 1e-5;
          List<Cut> cuts =
              oracle
                  .evaluate(
                      List.of(Vec.plus(x, h, direction), Vec.plus(x, -h, direction)),
                      CurvatureRequest.NONE)
                  .cuts();

          assertThat(
                  setHessian(oracle, x, order.stream().mapToInt(j -> j).toArray()).times(direction))
              .containsExactly(
                  Vec.scaled(1 / (2 * h), Vec.minus(cuts.get(0).slope(), cuts.get(1).slope())),
                  within(1e-8));
        });
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3, 40})
  void theSparseHessianCoversTheLongestPrefixThatFitsUnderAnyLayout(int partitions) {
    Sample sample = Sample.random(6, 200, 80, 2, 0.05);
    int cap = 500;
    // Each column shares rows with the intercept, and with some of the commoner columns.
    int[] order =
        IntStream.range(0, 80)
            .boxed()
            .sorted(
                Comparator.comparingLong(
                    j -> -Arrays.stream(sample.x()).filter(row -> row[j] != 0).count()))
            .mapToInt(j -> j)
            .toArray();
    int fitting = 0;
    for (long entries = 0; ; fitting++) {
      int column = order[fitting];
      entries +=
          1
              + Arrays.stream(order, 0, fitting)
                  .filter(
                      other ->
                          Arrays.stream(sample.x()).anyMatch(row -> row[column] * row[other] != 0))
                  .count();
      if (entries > cap) {
        break;
      }
    }
    int expected = 1 + fitting;
    withOracle(
        sample.frame(partitions, true),
        exact -> onSet(exact, false, cap, 0, 0),
        (oracle, coordinates) ->
            assertThat(
                    setHessian(oracle, new double[81], IntStream.range(0, 81).toArray())
                        .block()
                        .coordinates())
                .hasSize(expected));
  }
}
