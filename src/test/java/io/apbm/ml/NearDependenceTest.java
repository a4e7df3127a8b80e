package io.apbm.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.apbm.ReferenceSolver;
import io.apbm.Sample;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Comparator;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.regression.GeneralizedLinearRegression;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each fit is held to MLlib's on well-conditioned columns with the same span. */
@Tag("journey")
class NearDependenceTest {
  private static final int ROWS = 2000;

  private final ApbmLogisticRegression estimator = new ApbmLogisticRegression();

  /** Columns from two standard normals, of which the first is the log-odds, and a year. */
  private interface Columns {
    double[] of(double a, double z, double year);
  }

  private static Sample sample(int classes, Columns columns) {
    Random random = new Random(5);
    double[][] rows = new double[ROWS][];
    for (int i = 0; i < ROWS; i++) {
      double a = random.nextGaussian();
      int label =
          random.nextDouble() < 1 / (1 + Math.exp(-a)) ? 1 + random.nextInt(classes - 1) : 0;
      rows[i] =
          ArrayUtils.insert(
              0, columns.of(a, random.nextGaussian(), 2000 + random.nextInt(25)), label);
    }
    return Sample.of(rows);
  }

  private static Arguments pair(String name, Columns nearly, Columns apart) {
    return Arguments.of(name, nearly, apart);
  }

  static Stream<Arguments> spans() {
    Columns both = (a, z, year) -> new double[] {a, z};
    return Stream.of(
        pair(
            "cubic",
            (a, z, year) -> new double[] {a, year, year * year, Math.pow(year, 3)},
            (a, z, year) ->
                new double[] {a, year - 2012, Math.pow(year - 2012, 2), Math.pow(year - 2012, 3)}),
        pair("near copy", (a, z, year) -> new double[] {a, a + 1e-7 * z}, both),
        pair("hidden signal", (a, z, year) -> new double[] {z, z + 1e-6 * a}, both),
        pair("far enough to be summed", (a, z, year) -> new double[] {z, z + 1e-3 * a}, both),
        pair(
            "and an exact copy",
            (a, z, year) -> new double[] {z, z + 1e-5 * a, 3 * z, 3 * z + 3e-5 * a},
            both),
        pair(
            "a copy with its rounding",
            (a, z, year) -> new double[] {a, z, 1e9 + 1e3 * z, 0.3 * a + 0.1},
            both),
        pair(
            "a sum in twelve digits",
            (a, z, year) ->
                new double[] {a, z, new BigDecimal(a + z).round(new MathContext(12)).doubleValue()},
            both),
        pair(
            "sparse",
            (a, z, year) ->
                new double[] {Math.max(0, z), Math.max(0, z) + (year > 2020 ? 1e-6 * a : 0)},
            (a, z, year) -> new double[] {Math.max(0, z), year > 2020 ? a : 0}));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("spans")
  void theFitIsTheOptimumAndItsTableAgrees(String name, Columns nearly, Columns apart) {
    for (int classes : new int[] {2, 3}) {
      Sample plain = sample(classes, apart);
      double optimum = plain.objective(new LogisticRegression().setTol(1e-13).fit(plain.frame()));
      Sample sample = sample(classes, nearly);
      Dataset<Row> rows = sample.frame(classes, name.equals("sparse"));

      LogisticRegressionModel model = estimator.fit(rows);

      FitReport report = FitReport.of(model);
      assertThat(report.warnings()).isEmpty();
      assertThat(report.passes()).isLessThan(10);
      assertThat(sample.objective(model)).isCloseTo(optimum, within(1e-8));
      assertThat(report.objective()).isCloseTo(optimum, within(1e-8));
      Inference inference = Inference.of(model, rows);
      assertThat(inference.whyInvalid()).isEmpty();
      assertThat(inference.deviance()).isCloseTo(2 * ROWS * optimum, within(1e-4));
      if (classes == 2 && inference.omissions().isEmpty()) {
        assertThat(report.proven()).isTrue();
        for (Inference.Term term : inference.terms()) {
          assertThat(term.estimate())
              .isCloseTo(
                  term.index() < 0 ? model.intercept() : model.coefficients().apply(term.index()),
                  within(1e-3 * term.standardError()));
        }
      }
    }
  }

  /**
   * With the columns z and z + d a, the second coefficient is a's over d, and the first z's less
   * that.
   */
  @Test
  void theStandardErrorsAreThoseOfMllibsGlmInTheOtherBasis() {
    double[] errors =
        new GeneralizedLinearRegression()
            .setFamily("binomial")
            .setTol(1e-10)
            .fit(sample(2, (a, z, year) -> new double[] {z, a}).frame())
            .summary()
            .coefficientStandardErrors();
    Dataset<Row> rows = sample(2, (a, z, year) -> new double[] {z, z + 1e-6 * a}).frame();

    assertThat(Inference.of(estimator.fit(rows), rows).terms())
        .extracting(Inference.Term::standardError)
        .usingElementComparator(
            Comparator.comparing(error -> new BigDecimal(error).round(new MathContext(4))))
        .containsExactly(errors[2], 1e6 * errors[1], 1e6 * errors[1]);
  }

  @Test
  void unpenalisedColumnsMayStandBesidePenalisedOnes() {
    estimator.setRegParam(0.01).setElasticNetParam(0.5).setPenaltyFactors(new double[] {1, 0, 0});
    Sample plain = sample(2, (a, z, year) -> new double[] {year, z, a});
    Sample sample = sample(2, (a, z, year) -> new double[] {year, z, z + 1e-7 * a});

    LogisticRegressionModel model = estimator.fit(sample.frame());

    assertThat(FitReport.of(model).proven()).isTrue();
    assertThat(sample.objective(model))
        .isCloseTo(new ReferenceSolver(plain, estimator, 1).value(), within(1e-8));
  }

  @Test
  void aWarmStartGoesOnFromItsModelAndLeavesNothingCached() {
    Dataset<Row> rows = sample(2, (a, z, year) -> new double[] {z, z + 1e-6 * a}).frame();
    int cached = rows.sparkSession().sparkContext().getPersistentRDDs().size();
    LogisticRegressionModel model = estimator.fit(rows);

    FitReport warm = FitReport.of(estimator.setInitialModel(model).fit(rows));

    assertThat(warm.history().get(0).value())
        .isCloseTo(FitReport.of(model).objective(), within(1e-9));
    assertThat(rows.sparkSession().sparkContext().getPersistentRDDs().size())
        .isLessThanOrEqualTo(cached);
  }

  /**
   * A ridge has no residuals, since it depends on the basis. Its optimum is no higher than its
   * value at the model without one.
   */
  @ParameterizedTest
  @ValueSource(doubles = {1e-8, 1e-11, 1e-14})
  void aFaintRidgeClaimsNoMoreThanIsTrue(double regParam) {
    Sample sample =
        sample(2, (a, z, year) -> new double[] {a, year, year * year, Math.pow(year, 3)});
    LogisticRegressionModel free = estimator.fit(sample.frame());
    free.set(free.regParam(), regParam);

    FitReport report =
        FitReport.of(estimator.setRegParam(regParam).setMaxIter(60).fit(sample.frame()));

    double leastGap = report.objective() / sample.objective(free) - 1;
    assertThat(
            Pattern.compile("(?:under|at most) ([-+.e\\d]+)")
                .matcher(report.toString())
                .results()
                .map(claim -> Double.valueOf(claim.group(1))))
        .as(report.toString())
        .isNotEmpty()
        .allMatch(gap -> gap >= leastGap);
  }
}
