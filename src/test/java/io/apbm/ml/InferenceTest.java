package io.apbm.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.apbm.Sample;
import org.apache.spark.ml.regression.GeneralizedLinearRegression;
import org.apache.spark.ml.regression.GeneralizedLinearRegressionTrainingSummary;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class InferenceTest {
  private final ApbmLogisticRegression estimator = new ApbmLogisticRegression().setWeightCol("w");
  private final Sample sample = Sample.random(3, 400, 4, 2, 1);

  private Inference infer(Sample rows) {
    return Inference.of(estimator.fit(rows.frame()), rows.frame());
  }

  /** The log odds ratio of a 2 x 2 table has the variance 1/a + 1/b + 1/c + 1/d. */
  @Test
  void aTableOfCountsHasItsClosedForm() {
    Inference inference =
        infer(Sample.of(new double[][] {{0, 0}, {1, 0}, {0, 1}, {1, 1}}).weighted(30, 10, 15, 25));
    Inference.Term slope = inference.terms().get(1);
    double error = Math.sqrt(1.0 / 30 + 1.0 / 10 + 1.0 / 15 + 1.0 / 25);
    assertThat(slope.oddsRatio()).isCloseTo(5, within(1e-9));
    assertThat(slope.standardError()).isCloseTo(error, within(1e-6));
    assertThat(slope.upper(0.95)).isCloseTo(Math.log(5) + 1.959964 * error, within(1e-6));
    assertThat(slope.lower(0.95)).isCloseTo(Math.log(5) - 1.959964 * error, within(1e-6));
    assertThat(inference.terms().get(0).standardError())
        .isCloseTo(Math.sqrt(1.0 / 30 + 1.0 / 10), within(1e-6));
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void theFiguresAreThoseOfMllibsGlm(boolean intercept) {
    estimator.setFitIntercept(intercept);
    Inference inference = infer(sample);
    GeneralizedLinearRegressionTrainingSummary glm =
        new GeneralizedLinearRegression()
            .setFamily("binomial")
            .setFitIntercept(intercept)
            .setTol(1e-10)
            .fit(sample.frame())
            .summary();
    assertThat(inference.terms()).hasSize(intercept ? 5 : 4);
    for (Inference.Term term : inference.terms()) {
      int at = term.index() < 0 ? 4 : term.index();
      assertThat(term.standardError())
          .isCloseTo(glm.coefficientStandardErrors()[at], withinPercentage(1e-3));
      assertThat(term.z()).isCloseTo(glm.tValues()[at], withinPercentage(1e-3));
      assertThat(term.pValue()).isCloseTo(glm.pValues()[at], within(1e-6));
    }
    assertThat(inference.deviance()).isCloseTo(glm.deviance(), within(1e-6));
    assertThat(inference.aic()).isCloseTo(glm.aic(), within(1e-6));
  }

  private static void assertInvalid(Inference inference, String reason) {
    assertThat(inference.whyInvalid().orElse("valid")).contains(reason);
    assertThat(inference.terms()).isEmpty();
  }

  @Test
  void figuresThatWouldMisleadAreWithheld() {
    assertInvalid(infer(sample.repeating(1)), "collinear: 'feature 4'");
    assertInvalid(infer(Sample.of(new double[][] {{0, -1}, {1, 1}})), "separable");
    assertInvalid(infer(Sample.of(new double[][] {{0, 0}, {1, 0}, {1, 1}, {1, 1}})), "separable");
    assertInvalid(infer(Sample.of(new double[][] {{0, 1}, {1, 1}, {1, 0}, {1, 0}})), "separable");
    assertInvalid(infer(Sample.random(1, 50, 2, 3, 1)), "multinomial");
    Dataset<Row> others = Sample.random(4, 400, 4, 2, 1).frame();
    assertInvalid(Inference.of(estimator.fit(sample.frame()), others), "not the optimum");
    estimator.setRegParam(0.1);
    assertInvalid(infer(sample), "penalty");
  }
}
