package io.apbm.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.apbm.LocalSpark;
import io.apbm.Sample;
import io.apbm.Visits;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.evaluation.MulticlassClassificationEvaluator;
import org.apache.spark.ml.feature.StringIndexer;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.ml.linalg.Matrices;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.regression.GeneralizedLinearRegression;
import org.apache.spark.ml.regression.GeneralizedLinearRegressionTrainingSummary;
import org.apache.spark.ml.tuning.CrossValidator;
import org.apache.spark.ml.tuning.CrossValidatorModel;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("journey")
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

    assertInvalid(infer(Sample.of(new double[][] {{0, -1}, {1, 1}})), "separable");

    Dataset<Row> others = Sample.random(4, 400, 4, 2, 1).frame();
    assertInvalid(Inference.of(estimator.fit(sample.frame()), others), "not the optimum");
    estimator.setBalanceClasses(true);
    assertInvalid(infer(sample), "Balanced");
    estimator.setBalanceClasses(false).setUpperBoundsOnCoefficients(Matrices.ones(1, 4));
    assertInvalid(infer(sample), "bounds");
    estimator.setRegParam(0.1);
    assertInvalid(infer(sample), "penalty");
  }

  private static void assertFigures(
      Inference inference, double deviance, double[] estimates, double[] errors) {
    assertThat(inference.whyInvalid()).isEmpty();
    assertThat(inference.terms().stream().mapToDouble(Inference.Term::estimate).toArray())
        .containsExactly(estimates, within(1e-7));
    assertThat(inference.terms().stream().mapToDouble(Inference.Term::standardError).toArray())
        .containsExactly(errors, within(1e-6));
    assertThat(inference.deviance()).isCloseTo(deviance, within(1e-5));
  }

  private static List<String> omitted(Inference inference) {
    return inference.omissions().stream().map(term -> term.name() + " " + term.reason()).toList();
  }

  /** From statsmodels' GLM, as are the next two. */
  @Test
  void anOffsetIsKnownAlsoToALoadedModelAndByEqualBounds(@TempDir Path folder) throws IOException {
    Dataset<Row> rows = Visits.of("ill", "base", "born");
    new ApbmLogisticRegression()
        .setOffsetIndex(4)
        .fit(rows)
        .write()
        .overwrite()
        .save(folder.toString());
    double none = Double.POSITIVE_INFINITY;
    LogisticRegressionModel bounded =
        new ApbmLogisticRegression()
            .setLowerBoundsOnCoefficients(
                Matrices.dense(1, 6, new double[] {-none, -none, -none, -none, 1, -none}))
            .setUpperBoundsOnCoefficients(
                Matrices.dense(1, 6, new double[] {none, none, none, none, 1, none}))
            .fit(rows);
    for (LogisticRegressionModel model :
        List.of(LogisticRegressionModel.load(folder.toString()), bounded)) {
      Inference inference = Inference.of(model, rows);
      assertFigures(
          inference,
          191.55467,
          new double[] {-5.59975795, 0.0534877391, 0.342161005, 0.296214435, 0.67280001},
          new double[] {0.754580726, 0.0110747623, 0.0881718006, 0.170452688, 0.380137281});
      assertThat(omitted(inference)).containsExactly("base FIXED", "born ALIASED");
      assertThat(inference.aic()).isCloseTo(191.55467 + 10, within(1e-5));
    }
  }

  /** The others have the figures of the rows that the rare level does not predict. */
  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aTermThatSeparatesIsNamedAndTheOthersReported(boolean ours) {
    Dataset<Row> rows = Visits.of("ill", "rare");
    LogisticRegressionModel model =
        (ours ? new ApbmLogisticRegression() : new LogisticRegression()).fit(rows);
    Inference inference = Inference.of(model, rows);
    assertFigures(
        inference,
        204.171334,
        new double[] {-4.35378538, 0.043771645, 0.325864765, 0.201617549, 0.695979074},
        new double[] {0.708166074, 0.0103777135, 0.0854920032, 0.169844836, 0.367508482});
    assertThat(omitted(inference)).containsExactly("rare SEPARATES");
  }

  @Test
  void aReferenceLevelThatSeparatesTakesTheInterceptWithIt() {
    Dataset<Row> rows = Visits.of("ill", "usual");
    LogisticRegressionModel model = new ApbmLogisticRegression().fit(rows);
    Inference inference = Inference.of(model, rows);
    assertFigures(
        inference,
        204.171334,
        new double[] {0.043771645, 0.325864765, 0.201617549, 0.695979074},
        new double[] {0.0103777135, 0.0854920032, 0.169844836, 0.367508482});
    assertThat(omitted(inference)).containsExactly("intercept SEPARATES", "usual SEPARATES");
    assertThat(FitReport.of(model).warnings())
        .singleElement()
        .asString()
        .contains("partly separable", "those of 'usual'.");
  }

  /** From statsmodels' MNLogit. */
  @Test
  void aMultinomialModelIsGivenAgainstAReferenceClass() {
    Dataset<Row> rows = Visits.of("grade", "born");
    LogisticRegressionModel model = new ApbmLogisticRegression().fit(rows);
    Inference inference = Inference.of(model, rows);
    assertFigures(
        inference,
        394.441086,
        new double[] {
          -1.45663554,
          0.0342768411,
          -0.0573258275,
          0.254210487,
          -0.0496360928,
          -2.3995136,
          0.0154461841,
          0.29185789,
          -0.121712737,
          1.12521493
        },
        new double[] {
          0.578416681,
          0.0103163159,
          0.0977864563,
          0.163415367,
          0.412641848,
          0.659534062,
          0.0109887667,
          0.0950583074,
          0.177575623,
          0.413501994
        });
    assertThat(inference.omissions()).extracting(Inference.Omission::label).containsExactly(1, 2);
    Inference againstLast = Inference.of(model, rows, 2);
    assertThat(againstLast.classes()).containsExactly(0, 1);
    assertThat(againstLast.terms(1).get(2).estimate()).isCloseTo(-0.349183718, within(1e-7));
    assertThat(againstLast.terms(1).get(2).standardError()).isCloseTo(0.0996107609, within(1e-7));
    assertThatIllegalArgumentException().isThrownBy(() -> Inference.of(model, rows, 3));
  }

  /**
   * A saturated model has the log of a ratio of counts, with the variance 1/a + 1/b + 1/c + 1/d.
   */
  @Test
  void anEmptyCellSeparatesInItsOwnClassAlone() {
    Inference inference =
        infer(
            Sample.of(new double[][] {{0, 0}, {1, 0}, {2, 0}, {0, 1}, {1, 1}})
                .weighted(4, 5, 6, 2, 10));
    assertThat(omitted(inference)).containsExactly("feature 0 SEPARATES");
    assertThat(inference.omissions().get(0).label()).isEqualTo(2);
    assertFigures(
        inference,
        -2
            * (4 * Math.log(4 / 15.0)
                + 5 * Math.log(5 / 15.0)
                + 6 * Math.log(0.4)
                + 2 * Math.log(2 / 12.0)
                + 10 * Math.log(10 / 12.0)),
        new double[] {Math.log(1.25), Math.log(4), Math.log(1.5)},
        new double[] {Math.sqrt(0.45), Math.sqrt(1.05), Math.sqrt(0.25 + 1 / 6.0)});
  }

  @Test
  void aFarOutlierThatIsPredictedRightlyIsNoSeparation() {
    Inference inference =
        infer(Sample.of(new double[][] {{0, 1}, {1, 2}, {0, 3}, {1, 4}, {1, 1e6}}));
    assertThat(inference.omissions()).isEmpty();
    assertThat(inference.terms().get(1).estimate()).isCloseTo(0.908184, within(1e-6));
  }

  @Test
  void aTunedPipelineNamesItsEventAndAPenalisedOneItsCoefficients() {
    Dataset<Row> counts =
        LocalSpark.session()
            .sql(
                "SELECT * FROM VALUES ('no', 0, 30), ('yes', 0, 10), ('no', 1, 15), ('yes', 1, 25) AS t(ill, dose, w)")
            .selectExpr("*", "explode(array(0, 1)) AS fold");
    Pipeline pipeline =
        new Pipeline()
            .setStages(
                new PipelineStage[] {
                  new StringIndexer()
                      .setInputCol("ill")
                      .setOutputCol("label")
                      .setStringOrderType("alphabetAsc"),
                  new VectorAssembler()
                      .setInputCols(new String[] {"dose"})
                      .setOutputCol("features"),
                  estimator
                });
    CrossValidatorModel tuned =
        new CrossValidator()
            .setEstimator(pipeline)
            .setEstimatorParamMaps(new ParamMap[] {new ParamMap()})
            .setEvaluator(new MulticlassClassificationEvaluator())
            .setNumFolds(2)
            .setFoldCol("fold")
            .fit(counts);
    assertThat(FitReport.of(tuned).rows()).isEqualTo(8);
    Inference inference = Inference.of(tuned, counts);
    double error = Math.sqrt((1.0 / 30 + 1.0 / 10 + 1.0 / 15 + 1.0 / 25) / 2);
    assertThat(inference.terms().get(1).oddsRatioLower(0.95))
        .isCloseTo(5 / Math.exp(1.959964 * error), within(1e-5));
    assertThat(inference.terms().get(1).oddsRatioUpper(0.95))
        .isCloseTo(5 * Math.exp(1.959964 * error), within(1e-5));
    assertThat(inference).hasToString("Log-odds of class 'yes' against class 'no'.");

    // So strong a lasso leaves the intercept at the log-odds of all rows.
    estimator.setRegParam(10).setElasticNetParam(1);
    Inference penalised = Inference.of(pipeline.fit(counts), counts);
    assertInvalid(penalised, "penalty");
    assertThat(penalised.coefficients().get(1))
        .extracting(Inference.Term::name)
        .containsExactly("intercept", "dose");
    assertThat(penalised.coefficients().get(1).get(0).estimate())
        .isCloseTo(Math.log(35.0 / 45), within(1e-6));
  }
}
