package io.apbm.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.apbm.Sample;
import io.apbm.optim.Termination;
import java.util.List;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.linalg.Matrices;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.RowFactory;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Inputs that are legal, and on which optimisers tend to go wrong. */
@Tag("journey")
class HardInputTest {
  static final Sample B = Sample.of(new double[][] {{0, 1}, {1, 2}, {0, 3}, {1, 4}});
  private static final double SLOPE = 0.908184;
  private static final double INTERCEPT = -2.270461;
  private static final double OBJECTIVE = 0.586871634;

  private final ApbmLogisticRegression estimator = new ApbmLogisticRegression().setWeightCol("w");

  private LogisticRegressionModel fit(Sample sample) {
    return estimator.fit(sample.frame());
  }

  private static void assertIsB(LogisticRegressionModel model, double slope) {
    assertThat(slope).isCloseTo(SLOPE, within(2e-6));
    assertThat(FitReport.of(model).objective()).isCloseTo(OBJECTIVE, within(1e-9));
    assertThat(FitReport.of(model).warnings()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(doubles = {1, 1e200, -4e307, 1e-200, 1e30})
  void aColumnsScaleOnlyScalesItsCoefficient(double scale) {
    LogisticRegressionModel model = fit(B.withColumn(0, x -> x * scale));
    assertIsB(model, model.coefficients().apply(0) * scale);
    assertThat(model.intercept()).isCloseTo(INTERCEPT, within(5e-6));
  }

  @ParameterizedTest
  @ValueSource(doubles = {1000, 1e6, -1e12})
  void aColumnsOffsetOnlyMovesTheIntercept(double offset) {
    for (boolean sparse : new boolean[] {false, true}) {
      LogisticRegressionModel model =
          estimator.fit(B.withColumn(0, x -> x + offset).frame(3, sparse));
      assertIsB(model, model.coefficients().apply(0));
      assertThat(model.intercept()).isCloseTo(INTERCEPT - SLOPE * offset, withinPercentage(1e-3));
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-300, 1e250})
  void aCommonWeightChangesNothing(double weight) {
    estimator.setRegParam(0.25);
    Sample tenfold = B.withColumn(0, x -> 10 * x).weighted(weight, weight, weight, weight);
    assertThat(fit(tenfold).coefficients().apply(0)).isCloseTo(0.0345806, within(1e-6));
    estimator.setStandardization(false);
    assertThat(fit(tenfold).coefficients().apply(0)).isCloseTo(0.0897656, within(1e-6));
  }

  @Test
  void rowsWithoutWeightAreAsIfAbsent() {
    Sample padded =
        Sample.of(new double[][] {{0, 1}, {1, 2}, {7, 1e300}, {0, 3}, {1, 4}, {1, -1e30}});
    LogisticRegressionModel model = fit(padded.weighted(1, 1, 0, 1, 1, 0));
    assertIsB(model, model.coefficients().apply(0));
    assertThat(FitReport.of(model).rows()).isEqualTo(4);
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-6, 1e-200})
  void aTinyColumnUnderARawPenaltyDoesNoHarm(double tiny) {
    estimator.setRegParam(0.1).setStandardization(false);
    LogisticRegressionModel model =
        fit(Sample.of(new double[][] {{0, 1, 0}, {1, 2, 0}, {0, 3, 0}, {1, 4, tiny}}));
    assertThat(model.coefficients().apply(0)).isCloseTo(0.6367, within(1e-4));
    assertThat(FitReport.of(model).objective()).isCloseTo(0.615513, within(1e-6));
  }

  /** The outlier is on the right side, so at the optimum it costs nothing and B's fit remains. */
  @ParameterizedTest
  @ValueSource(doubles = {1e4, 1e9})
  void anOutlierDoesNotHideTheRestOfItsColumn(double outlier) {
    LogisticRegressionModel model =
        fit(Sample.of(new double[][] {{0, 1}, {1, 2}, {0, 3}, {1, 4}, {1, outlier}}));
    assertThat(model.coefficients().apply(0)).isCloseTo(SLOPE, within(1e-4));
    assertThat(FitReport.of(model).warnings()).isEmpty();
  }

  @Test
  void collinearAndConstantColumnsLeaveTheFitAsItWas() {
    LogisticRegressionModel model =
        estimator.fit(B.repeating(0).repeating(0).withColumn(2, x -> 7).frame(9, false));
    assertIsB(model, model.coefficients().apply(0) + model.coefficients().apply(1));
    assertThat(model.coefficients().apply(2)).isZero();
  }

  @Test
  void withoutAnInterceptAConstantColumnServesAsOne() {
    estimator.setFitIntercept(false);
    Sample ones = Sample.of(new double[][] {{1, 1}, {1, 1}, {1, 1}, {0, 1}});
    assertThat(fit(ones).coefficients().apply(0)).isCloseTo(Math.log(3), within(1e-6));
  }

  @Test
  void aConstantColumnKeepsToItsBounds() {
    estimator.setLowerBoundsOnCoefficients(Matrices.dense(1, 2, new double[] {-9, 0.3}));
    LogisticRegressionModel model = fit(B.repeating(0).withColumn(1, x -> 2));
    assertThat(model.coefficients().apply(1)).isEqualTo(0.3);
    assertThat(model.intercept()).isCloseTo(INTERCEPT - 0.6, within(1e-5));
  }

  @Test
  void withoutAnyColumnTheInterceptIsTheLogOdds() {
    Sample bare = Sample.of(new double[][] {{1, 0}, {1, 0}, {0, 0}});
    assertThat(fit(bare).intercept()).isCloseTo(Math.log(2), within(1e-12));
    estimator.setFitIntercept(false).setRegParam(0.1);
    assertThat(FitReport.of(fit(bare)).converged()).isTrue();
  }

  @Test
  void runningOutOfStepsIsReportedOrThrown() {
    estimator.setMaxIter(1);
    FitReport report = FitReport.of(fit(B));
    assertThat(report.termination()).isEqualTo(Termination.MAX_ITERATIONS);
    assertThat(report.objective()).isBetween(OBJECTIVE, Math.log(2) - 0.05);
    assertThat(report.warnings())
        .singleElement()
        .asString()
        .contains("not converged", "gap", "maxIter");
    estimator.setFailOnNonConvergence(true);
    assertThatIllegalStateException().isThrownBy(() -> fit(B)).withMessageContaining("maxIter");
  }

  @Test
  void separableClassesGetAFiniteModelAndAreNamed() {
    LogisticRegressionModel model = fit(Sample.of(new double[][] {{0, -1}, {1, 1}}));
    assertThat(model.coefficients().apply(0)).isBetween(10.0, 100.0);
    assertThat(FitReport.of(model).termination()).isEqualTo(Termination.NO_MINIMUM);
    assertThat(FitReport.of(model).warnings())
        .singleElement()
        .asString()
        .contains("separable", "regParam");
  }

  @Test
  void boundsGiveSeparableClassesAnOptimum() {
    estimator.setFitIntercept(false);
    estimator.setLowerBoundsOnCoefficients(Matrices.dense(1, 1, new double[] {-50}));
    estimator.setUpperBoundsOnCoefficients(Matrices.dense(1, 1, new double[] {50}));
    LogisticRegressionModel model = fit(Sample.of(new double[][] {{0, -1}, {1, 1}}));
    assertThat(model.coefficients().apply(0)).isEqualTo(50);
    assertThat(FitReport.of(model).warnings()).isEmpty();
  }

  @Test
  void oneLabelIsNamedWithoutAnInterceptToo() {
    estimator.setFitIntercept(false).setRegParam(0.1);
    assertThat(FitReport.of(fit(B.relabelled(label -> 1))).warnings())
        .singleElement()
        .asString()
        .contains("same label");
  }

  @Test
  void partlySeparableClassesAreNamed() {
    FitReport report =
        FitReport.of(
            fit(Sample.of(new double[][] {{0, 1, 0}, {1, 2, 0}, {0, 3, 0}, {1, 4, 0}, {1, 2, 1}})));
    assertThat(report.objective()).isCloseTo(OBJECTIVE * 4 / 5, within(1e-8));
    assertThat(report.separable()).isTrue();
    assertThat(report.warnings()).singleElement().asString().contains("partly separable");
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 1, 2})
  void oneLabelGivesMllibsModel(double label) {
    Sample same = B.relabelled(ignored -> label);
    LogisticRegressionModel model = fit(same);
    LogisticRegressionModel expected = new LogisticRegression().fit(same.frame());
    assertThat(model.interceptVector()).isEqualTo(expected.interceptVector());
    assertThat(model.coefficientMatrix().toArray()).containsOnly(0);
    assertThat(model.numClasses()).isEqualTo(expected.numClasses());
    assertThat(FitReport.of(model).warnings()).singleElement().asString().contains("same label");
  }

  @Test
  void aClassWithoutRowsIsNamedAndNeverPredicted() {
    Sample shifted = B.relabelled(label -> label + 1);
    LogisticRegressionModel model = fit(shifted);
    assertThat(model.numClasses()).isEqualTo(3);
    assertThat(shifted.objective(model)).isCloseTo(OBJECTIVE, within(1e-9));
    assertThat(FitReport.of(model).warnings())
        .singleElement()
        .asString()
        .contains("Class 0 has no rows");
  }

  @Test
  void workFollowsTheColumnsInUse() {
    int size = 2_000_000_000;
    LogisticRegressionModel model =
        estimator
            .setRegParam(0.1)
            .fit(
                Sample.frame(
                    List.of(
                        RowFactory.create(
                            1.0, Vectors.sparse(size, new int[] {size - 1}, new double[] {1}), 1.0),
                        RowFactory.create(
                            0.0, Vectors.sparse(size, new int[] {0}, new double[] {1}), 1.0)),
                    20));
    // By symmetry the slopes are b and -b, where 1 / (1 + exp(b)) = regParam * b.
    double slope = model.coefficients().apply(size - 1);
    assertThat(1 / (1 + Math.exp(slope))).isCloseTo(0.1 * slope, within(2e-6));
    assertThat(model.coefficients().apply(0)).isCloseTo(-slope, within(2e-6));
  }

  @ParameterizedTest
  @ValueSource(doubles = {-1e4, 300})
  void aWildInitialModelStillEndsAtTheOptimum(double slope) {
    estimator.setInitialModel(new LogisticRegressionModel("wild", Vectors.dense(slope), 50));
    assertThat(B.objective(fit(B))).isCloseTo(OBJECTIVE, within(1e-9));
  }

  @ParameterizedTest
  @ValueSource(doubles = {-100, Double.NEGATIVE_INFINITY})
  void boundsThatDoNotBindLeaveAMultinomialModelCentred(double lower) {
    Sample sample =
        Sample.of(
            new double[][] {
              {0, 1}, {0, 2}, {0, 4}, {1, 2}, {1, 3}, {1, 5}, {1, 6}, {2, 1}, {2, 7}
            });
    LogisticRegressionModel free = new LogisticRegression().setTol(1e-12).fit(sample.frame());
    double[] bounds = {lower, lower, lower};
    estimator.setLowerBoundsOnCoefficients(Matrices.dense(3, 1, bounds));
    LogisticRegressionModel model = fit(sample);
    estimator.setLowerBoundsOnIntercepts(Vectors.dense(bounds));

    for (LogisticRegressionModel each : List.of(model, fit(sample))) {
      assertThat(each.coefficientMatrix().toArray())
          .containsExactly(new double[] {-0.316, 0.158, 0.158}, within(1e-3));
      assertThat(each.interceptVector().toArray())
          .containsExactly(free.interceptVector().toArray(), within(1e-4));
    }
  }

  @Test
  void oneClassWithoutAnInterceptGivesMllibsZeroModel() {
    Sample same = B.relabelled(ignored -> 0);
    LogisticRegressionModel model =
        estimator.setFamily("multinomial").setFitIntercept(false).fit(same.frame());
    LogisticRegressionModel expected =
        new LogisticRegression().setFamily("multinomial").setFitIntercept(false).fit(same.frame());

    assertThat(model.coefficientMatrix().toArray())
        .containsExactly(expected.coefficientMatrix().toArray());
    assertThat(model.interceptVector()).isEqualTo(expected.interceptVector());
    assertThat(model.numClasses()).isEqualTo(expected.numClasses());
  }
}
