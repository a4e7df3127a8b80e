package io.apbm.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.apbm.Plans;
import io.apbm.ReferenceSolver;
import io.apbm.Sample;
import io.apbm.WideReference;
import io.apbm.optim.Progress;
import io.apbm.plan.PassSummary;
import io.apbm.plan.internal.Ladder;
import io.apbm.plan.internal.Plan;
import io.apbm.plan.internal.WorkingSetPlan;
import java.util.Arrays;
import java.util.Random;
import java.util.function.UnaryOperator;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.linalg.Matrices;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Wide sparse rows, with many equal columns, against a plain reference solver. */
@Tag("journey")
class WideDataTest {
  private static final int COLUMNS = 5000;
  private static final String WORKING_SET = "working set";

  private final ApbmLogisticRegression estimator =
      new ApbmLogisticRegression().setRegParam(0.01).setElasticNetParam(0.5).setWeightCol("w");

  private static Sample sample(int classes) {
    Sample sample = Sample.random(classes, 1000, COLUMNS, classes, 0.002);
    return sample.weighted(new Random(1).doubles(1000, 0.2, 2).toArray());
  }

  private LogisticRegressionModel onWorkingSet(
      Dataset<Row> data, UnaryOperator<WorkingSetPlan> change) {
    return new Training(
            estimator,
            planner -> {
              Plan plan = Plans.onWorkingSet(planner);
              return Ladder.of(
                  new Plan(
                      plan.source(),
                      plan.blocks(),
                      change.apply(plan.workingSet()),
                      false,
                      plan.hessianPasses(),
                      plan.reason()));
            })
        .fit(data);
  }

  private FitReport assertProvenAndNoWorse(Sample sample, LogisticRegressionModel model) {
    FitReport report = FitReport.of(model);
    double peers = WideReference.minimum(sample, estimator);
    assertThat(report.proven()).as(report.toString()).isTrue();
    assertThat(report.objective())
        .isCloseTo(sample.objective(model), within(1e-11))
        .isCloseTo(peers, within(1e-6 * peers));
    assertThat(report.history()).allMatch(pass -> pass.value() - pass.gapBound() <= peers);
    return report;
  }

  @ParameterizedTest
  @CsvSource({
    "2, 0.5, true, true",
    "2, 1, true, true",
    "2, 0.5, false, true",
    "2, 0.05, true, false",
    "3, 0.5, true, true",
    "3, 1, false, true"
  })
  void theWorkingSetReachesTheOptimumInFewPasses(
      int classes, double l1Share, boolean intercept, boolean standardization) {
    Sample sample = sample(classes);
    Dataset<Row> data = sample.frame(2, true).localCheckpoint();
    estimator
        .setElasticNetParam(l1Share)
        .setFitIntercept(intercept)
        .setStandardization(standardization);

    FitReport report = assertProvenAndNoWorse(sample, onWorkingSet(data, set -> set));
    assertThat(report.metric()).contains(WORKING_SET);
    assertProvenAndNoWorse(sample, estimator.fit(data));
    assertThat(report.passes()).isLessThan(25);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theWorkingSetKeepsToBounds(boolean boundedIntercept) {
    Sample sample = sample(2);
    Dataset<Row> data = sample.frame(2, true).localCheckpoint();
    estimator.setElasticNetParam(0).setLowerBoundsOnCoefficients(Matrices.zeros(1, COLUMNS));
    if (boundedIntercept) {
      estimator.setLowerBoundsOnIntercepts(Vectors.dense(-0.5));
    }

    LogisticRegressionModel model = onWorkingSet(data, set -> set);

    assertThat(assertProvenAndNoWorse(sample, model).metric()).contains(WORKING_SET);
    assertThat(Arrays.stream(model.coefficients().toArray()).min().orElseThrow()).isZero();
  }

  @Test
  void thePassesAreTheSameAt2AndAt200Partitions() {
    Sample sample = sample(2);
    FitReport few = FitReport.of(estimator.fit(sample.frame(2, true)));
    FitReport many = FitReport.of(estimator.fit(sample.frame(200, true)));

    assertThat(many.history().stream().mapToDouble(Progress::value).toArray())
        .containsExactly(
            few.history().stream().mapToDouble(Progress::value).toArray(), within(1e-9));
  }

  @Test
  void aPathCarriesItsWorkingSetAlong() {
    Dataset<Row> data = sample(2).frame(2, true).localCheckpoint();
    FitReport cold = FitReport.of(estimator.fit(data));

    FitReport warm =
        new RegularizationPath(estimator)
            .setRegParams(0.012, 0.01)
            .setHoldout(0)
            .fit(data)
            .points()
            .get(1)
            .report();

    assertThat(warm.objective()).isCloseTo(cold.objective(), within(1e-6 * cold.objective()));
    assertThat(warm.passes()).isLessThan(cold.passes());
  }

  /**
   * Two words in the same one row are multiples of each other, and a third repeats a common one.
   */
  @ParameterizedTest
  @CsvSource({"0, true", "0.5, true", "0.5, false", "1, true"})
  void equalColumnsShareTheirCoefficientUnlessThereIsNoRidge(
      double l1Share, boolean standardization) {
    Sample sample =
        Sample.random(4, 60, 12, 2, 0.08).repeating(0).repeating(0).withColumn(13, x -> 3 * x);
    estimator.setRegParam(1e-3).setElasticNetParam(l1Share).setStandardization(standardization);

    LogisticRegressionModel model = estimator.fit(sample.frame(3, true));

    double[] coefficients = model.coefficients().toArray();
    assertThat(sample.objective(model))
        .isCloseTo(new ReferenceSolver(sample, estimator, 1).value(), within(1e-9));
    assertThat(coefficients[12]).isEqualTo(l1Share < 1 ? coefficients[0] : 0);
    assertThat(coefficients[13] == 0).isEqualTo(l1Share == 1);
  }

  @Test
  void aSetThatOutgrowsTheSparseHessianFallsBackToTheDiagonal() {
    Sample sample = sample(2);
    Dataset<Row> data = sample.frame(2, true).localCheckpoint();
    WorkingSetPlan cramped = new WorkingSetPlan(false, 20, 1e9, 0, 0, 1e9);
    FitReport report = assertProvenAndNoWorse(sample, onWorkingSet(data, set -> cramped));

    assertThat(report.plans()).hasSize(2);
    assertThat(report.plans().get(0)).contains(WORKING_SET);
    assertThat(report.plans().get(1)).startsWith("after step").contains("diagonal", "outgrown");
    assertThat(report.metric()).contains("diagonal");
    assertThat(report.passSummaries())
        .hasSize(report.passes())
        .allMatch(pass -> pass.seconds() > 0 && pass.bytes() > 8 * 1000);
    assertThat(report.passSummaries().get(0).kind()).isEqualTo(PassSummary.Kind.WORKING_SET);
    assertThat(report.passSummaries().stream().skip(5).map(PassSummary::kind))
        .containsOnly(PassSummary.Kind.GRADIENT, PassSummary.Kind.CURVATURE);
  }
}
