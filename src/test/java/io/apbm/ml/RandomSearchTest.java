package io.apbm.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.apbm.ReferenceSolver;
import io.apbm.Sample;
import io.apbm.optim.Termination;
import java.util.Arrays;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.LongStream;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.linalg.Matrices;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Small fits over all settings and awkward columns, judged by {@link ReferenceSolver}. Set
 * apbm.test.search to the number of draws for a longer search.
 */
@Tag("journey")
class RandomSearchTest {
  private static final Pattern ESTIMATE = Pattern.compile("estimated to be under (\\S+)");
  private static final double NONE = Double.POSITIVE_INFINITY;

  /** Of two objectives that are summed in different ways. */
  private static final double ROUNDING = 1e-11;

  private Random random;

  static LongStream seeds() {
    long first = Long.getLong("apbm.test.search.first", 0);
    return LongStream.range(first, first + Long.getLong("apbm.test.search", 50));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void whatAFitClaimsIsTrue(long seed) {
    random = new Random(new SplittableRandom(seed).nextLong());
    int classes = (int) pick(2, 2, 3, 3, 4, 6);
    Sample sample = sample(classes);
    ApbmLogisticRegression estimator = estimator(classes);
    int coefficientRows = estimator.getFamily().equals("multinomial") ? classes : 1;
    if (random.nextInt(3) == 0) {
      bound(estimator, coefficientRows, sample);
    }
    int columns = sample.x()[0].length;
    if (random.nextInt(3) == 0) {
      estimator.setPenaltyFactors(
          DoubleStream.generate(() -> pick(0, 0.01, 1, 1, 30)).limit(columns).toArray());
    }
    if (coefficientRows == 1 && random.nextInt(3) == 0) {
      sample = withOffset(sample, random.nextInt(columns));
      estimator.setOffsetIndex(columns);
      widenForOffset(estimator);
    }
    Dataset<Row> data = sample.frame(1 + random.nextInt(2), random.nextBoolean());
    if (columns % 2 == 0) {
      // Tiles this small have one column in the head, and the others in the tail.
      estimator.setMaxBlockSizeInMB(1e-4);
    }
    if (random.nextInt(4) == 0) {
      estimator.setInitialModel(
          estimator
              .copy(ParamMap.empty())
              .setRegParam(pick(0, 1e-3, 0.1))
              .setMaxIter((int) pick(2, 30))
              .fit(data));
    }

    LogisticRegressionModel model = estimator.fit(data);

    FitReport report = FitReport.of(model);
    ReferenceSolver reference = new ReferenceSolver(sample, estimator, coefficientRows);
    double optimum = reference.value();
    double reached = sample.objective(model);
    double gap = reached - optimum - ROUNDING * optimum - 1e-14;
    String told = "draw " + seed + ", reference " + optimum + ": " + report;
    assertThat(report.objective()).as(told).isCloseTo(reached, within(1e-10));
    assertThat(report.history())
        .as(told)
        .allMatch(pass -> pass.value() - pass.gapBound() <= optimum * (1 + ROUNDING));
    if (!report.converged()) {
      assertThat(report.termination()).as(told).isEqualTo(Termination.NO_MINIMUM);
      assertThat(estimator.getRegParam() == 0 || estimator.isSet(estimator.penaltyFactors()))
          .as(told)
          .isTrue();
      assertThat(optimum).as(told).isLessThan(1e-10);
      return;
    }
    assertThat(gap).as(told).isLessThanOrEqualTo(1e-6 * optimum);
    Matcher estimate = ESTIMATE.matcher(report.message());
    assertThat(estimate.find()).as(told).isEqualTo(!report.proven());
    if (!report.proven()) {
      assertThat(gap).as(told).isLessThanOrEqualTo(Double.parseDouble(estimate.group(1)) * optimum);
    }
    assertThat(report.proven() || reference.mayHaveNoMinimum()).as(told).isTrue();
  }

  /** Without a penalty, the optimum is that of any other basis. */
  @ParameterizedTest
  @MethodSource("fewerSeeds")
  void nearlyDependentColumnsHaveTheOptimumOfTheirSpan(long seed) {
    random = new Random(new SplittableRandom(~seed).nextLong());
    int classes = (int) pick(2, 2, 3);
    int columns = 2 + random.nextInt(5);
    Sample apart =
        Sample.random(random.nextLong(), 300, columns, classes, pick(0.5, 1))
            .weighted(random.doubles(300, 0.2, 2).toArray());
    ApbmLogisticRegression estimator = estimator(classes).setRegParam(0);
    Sample nearly = apart.withColumn(0, value -> value);
    int unchanged = 0;
    for (int column = 1; column < columns; column++) {
      if (column > 1 && random.nextBoolean()) {
        unchanged = column;
        continue;
      }
      int source = random.nextBoolean() ? 0 : unchanged;
      double share = Math.pow(10, random.nextDouble(-7, -1));
      double offset = estimator.getFitIntercept() ? pick(0, 0, 3) : 0;
      double factor = pick(1, -2, 0.3);
      for (int i = 0; i < 300; i++) {
        nearly.x()[i][column] =
            offset + factor * apart.x()[i][source] + share * apart.x()[i][column];
      }
    }

    LogisticRegressionModel model = estimator.fit(nearly.frame(2, random.nextBoolean()));

    FitReport report = FitReport.of(model);
    ReferenceSolver reference =
        new ReferenceSolver(
            apart, estimator, estimator.getFamily().equals("multinomial") ? classes : 1);
    String told = "draw " + seed + ": " + report;
    assertThat(nearly.objective(model))
        .as(told)
        .isCloseTo(reference.value(), within(1e-6 * reference.value()));
    assertThat(report.passes()).as(told).isLessThan(25);
    assertThat(report.warnings().isEmpty() || reference.mayHaveNoMinimum()).as(told).isTrue();
  }

  static LongStream fewerSeeds() {
    return seeds().filter(seed -> seed % 4 == 0);
  }

  /**
   * A last column of the size of log-odds: noise, a constant, zeros, or the sign of another column.
   */
  private Sample withOffset(Sample sample, int source) {
    double mean = pick(0, 0, -3, 1);
    double noise = pick(0, 0.3, 2);
    double sign = pick(0, 1);
    return sample
        .repeating(source)
        .withColumn(
            sample.x()[0].length,
            value -> mean + noise * random.nextGaussian() + sign * Math.signum(value));
  }

  /** With a factor and bounds that the offset must override. */
  private static void widenForOffset(ApbmLogisticRegression estimator) {
    int size = estimator.getOffsetIndex() + 1;
    if (estimator.isSet(estimator.penaltyFactors())) {
      estimator.setPenaltyFactors(
          DoubleStream.concat(Arrays.stream(estimator.getPenaltyFactors()), DoubleStream.of(2))
              .toArray());
    }
    if (estimator.isSet(estimator.lowerBoundsOnCoefficients())) {
      estimator.setLowerBoundsOnCoefficients(
          Matrices.dense(
              1, size, Arrays.copyOf(estimator.getLowerBoundsOnCoefficients().toArray(), size)));
      estimator.setUpperBoundsOnCoefficients(
          Matrices.dense(
              1, size, Arrays.copyOf(estimator.getUpperBoundsOnCoefficients().toArray(), size)));
    }
  }

  private double pick(double... choices) {
    return choices[random.nextInt(choices.length)];
  }

  private Sample sample(int classes) {
    int columns = 1 + random.nextInt(7);
    int rows = (int) pick(30, 60, 200);
    Sample sample = Sample.random(random.nextLong(), rows, columns, classes, pick(0.15, 0.5, 1, 1));
    // Every class has a row with weight, or its intercept would have no optimum.
    Arrays.setAll(sample.labels(), withFirstRowsInOrder(sample.labels(), classes));
    if (random.nextInt(3) == 0) {
      sample = sample.repeating(random.nextInt(columns++));
    }
    for (int column = 0; column < columns; column++) {
      double scale = Math.pow(10, random.nextDouble(-2, 2));
      double offset = scale * pick(0, 0, 0, 0, 3, 100);
      boolean constant = random.nextInt(20) == 0;
      sample = sample.withColumn(column, value -> offset + (constant ? 0 : scale * value));
    }
    if (random.nextInt(4) == 0) {
      sample = sample.repeating(random.nextInt(columns));
    }
    double[] weights = new double[rows];
    double spread = pick(0, 0, 0.5, 2);
    Arrays.setAll(
        weights,
        i ->
            i >= classes && random.nextDouble() < spread / 20
                ? 0
                : Math.exp(spread * random.nextGaussian()));
    return sample.weighted(weights);
  }

  private static IntToDoubleFunction withFirstRowsInOrder(double[] labels, int classes) {
    return row -> row < classes ? row : labels[row];
  }

  private ApbmLogisticRegression estimator(int classes) {
    return new ApbmLogisticRegression()
        .setWeightCol("w")
        .setFamily(classes > 2 || random.nextInt(4) == 0 ? "multinomial" : "binomial")
        .setRegParam(random.nextInt(5) == 0 ? 0 : Math.pow(10, random.nextDouble(-6, 0)))
        .setElasticNetParam(pick(0, 0.1, 0.5, 0.9, 1))
        .setFitIntercept(random.nextInt(4) > 0)
        .setStandardization(random.nextBoolean());
  }

  /** Bounds on the scale of each column's coefficient, some of which exclude zero. */
  private void bound(ApbmLogisticRegression estimator, int coefficientRows, Sample sample) {
    int columns = sample.x()[0].length;
    double[] lower = new double[coefficientRows * columns];
    double[] upper = new double[lower.length];
    for (int at = 0; at < lower.length; at++) {
      int column = at / coefficientRows;
      double size =
          Arrays.stream(sample.x()).mapToDouble(row -> Math.abs(row[column])).max().orElseThrow();
      double unit = size > 0 ? 1 / size : 1;
      lower[at] = unit * pick(-NONE, -NONE, -5, -0.5, 0, 0.1);
      upper[at] = unit * pick(NONE, NONE, 5, 0.3);
    }
    estimator.setLowerBoundsOnCoefficients(Matrices.dense(coefficientRows, columns, lower));
    estimator.setUpperBoundsOnCoefficients(Matrices.dense(coefficientRows, columns, upper));
    if (estimator.getFitIntercept() && random.nextBoolean()) {
      double[] least = new double[coefficientRows];
      double[] most = new double[coefficientRows];
      Arrays.setAll(least, k -> pick(-NONE, -5, 0.5));
      Arrays.setAll(most, k -> pick(NONE, 1));
      estimator.setLowerBoundsOnIntercepts(Vectors.dense(least));
      estimator.setUpperBoundsOnIntercepts(Vectors.dense(most));
    }
  }
}
