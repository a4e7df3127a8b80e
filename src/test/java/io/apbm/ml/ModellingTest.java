package io.apbm.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import io.apbm.ReferenceSolver;
import io.apbm.Sample;
import io.apbm.Visits;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.linalg.Matrices;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Penalty factors, offsets and balanced classes. */
@Tag("journey")
class ModellingTest {
  private final ApbmLogisticRegression estimator =
      new ApbmLogisticRegression().setRegParam(0.05).setElasticNetParam(0.5);

  private static void assertModel(
      LogisticRegressionModel model, double intercept, double... coefficients) {
    assertThat(FitReport.of(model).proven()).as(FitReport.of(model).toString()).isTrue();
    assertThat(model.intercept()).isCloseTo(intercept, within(1e-4));
    assertThat(model.coefficients().toArray()).containsExactly(coefficients, within(1e-5));
  }

  @Test
  void penaltyFactorsAreThoseOfGlum() {
    assertModel(
        estimator.setPenaltyFactors(0, 2, 1, 0.5).fit(Visits.of("ill")),
        -3.58288744,
        0.0416713057,
        0.146449252,
        0.0526112004,
        0.495255217);
  }

  @Test
  void soIsAnOffsetWhichTheStockModelScores() {
    Dataset<Row> rows = Visits.of("ill", "base");
    LogisticRegressionModel model =
        estimator.setPenaltyFactors(0, 2, 1, 0.5, 7).setOffsetIndex(4).fit(rows);
    assertModel(model, -4.67039572, 0.0503184879, 0.145895345, 0.111109433, 0.429797888, 1);
    assertThat(model.predictRaw(Vectors.dense(0, 0, 0, 0, 3)).apply(1))
        .isEqualTo(model.intercept() + 3);
    assertThat(model.transform(rows).count()).isEqualTo(200);
  }

  /** As for negatives that were sampled at the rate exp(-2.5). */
  @Test
  void aConstantOffsetMovesOnlyTheIntercept() {
    LogisticRegressionModel model =
        estimator
            .setPenaltyFactors(0, 2, 1, 0.5, 1)
            .setOffsetIndex(4)
            .fit(Visits.of("ill", "constant"));
    assertModel(model, -3.58288744 - 2.5, 0.0416713057, 0.146449252, 0.0526112004, 0.495255217, 1);
  }

  @Test
  void balancedClassesAreThoseOfScikitLearn() {
    estimator
        .setRegParam(0.02)
        .setElasticNetParam(0)
        .setStandardization(false)
        .setBalanceClasses(true);
    assertThat(estimator.fit(Visits.of("ill")).coefficients().toArray())
        .containsExactly(
            new double[] {0.0427170743, 0.288636623, 0.20547438, 0.474836301}, within(1e-5));
    Matrix matrix = estimator.fit(Visits.of("grade")).coefficientMatrix();
    assertThat(IntStream.range(0, 4).mapToDouble(j -> matrix.apply(2, j)).toArray())
        .containsExactly(
            new double[] {-0.00141146033, 0.199131833, -0.151526506, 0.580535934}, within(1e-5));
  }

  @Test
  void balancedClassesAreAsAWeightColumnToTheStandardization() {
    Sample sample = Sample.random(2, 120, 3, 2, 1);
    double positives = Arrays.stream(sample.labels()).sum();
    Sample weighted =
        sample.weighted(
            Arrays.stream(sample.labels())
                .map(y -> y == 1 ? 1 / positives : 1 / (120 - positives))
                .toArray());
    assertThat(FitReport.of(estimator.setBalanceClasses(true).fit(sample.frame())).objective())
        .isCloseTo(new ReferenceSolver(weighted, estimator, 1).value(), within(1e-8));
  }

  /** Too wide for an exact Hessian, and with equal columns of which only some are penalised. */
  @ParameterizedTest
  @CsvSource({"2, 0", "2, 0.5", "3, 0"})
  @Tag("slow")
  void unpenalisedColumnsOfLargerWideDataKeepTheProof(int classes, double l1Share) {
    unpenalisedColumnsOfWideDataKeepTheProof(400, classes, l1Share);
  }

  @ParameterizedTest
  @CsvSource({"120, 2, 0", "120, 2, 0.5", "120, 3, 0"})
  void unpenalisedColumnsOfWideDataKeepTheProof(int rows, int classes, double l1Share) {
    Sample sample = Sample.random(5, rows, 4000, classes, 0.003);
    Random random = new Random(1);
    for (int column = 0; column < 3; column++) {
      sample = sample.withColumn(column, unused -> random.nextInt(3));
    }
    sample = sample.repeating(0);
    double[] factors = IntStream.range(0, 4001).mapToDouble(j -> j < 2 ? 0 : 1).toArray();
    estimator
        .setElasticNetParam(l1Share)
        .setPenaltyFactors(factors)
        .setOffsetIndex(classes == 2 ? 2 : -1)
        .setCertify(true);
    LogisticRegressionModel model = estimator.fit(sample.frame(2, true));
    FitReport report = FitReport.of(model);
    assertThat(report.proven()).as(report.toString()).isTrue();
    assertThat(report.objective()).isCloseTo(sample.objective(model), within(1e-12));
    double lowest =
        sample.objective(estimator.setCertify(false).setTol(1e-12).fit(sample.frame(2, true)));
    assertThat(report.history()).allMatch(pass -> pass.value() - pass.gapBound() <= lowest);
    assertThat(model.coefficientMatrix().apply(0, 4000)).isCloseTo(0, within(1e-3));
  }

  @Test
  void anUnpenalisedFeatureThatSeparatesIsNamed() {
    FitReport report =
        FitReport.of(estimator.setPenaltyFactors(1, 1, 1, 0, 0).fit(Visits.of("ill", "rare")));
    assertThat(report.separable()).isTrue();
    assertThat(report.warnings())
        .singleElement()
        .asString()
        .contains("those of 'rare'.", "unpenalised");
  }

  @Test
  void settingsThatDoNotSuitTheDataAreRefused() {
    Dataset<Row> rows = Visits.of("grade");
    assertThatIllegalArgumentException().isThrownBy(() -> estimator.setPenaltyFactors(1, -1));
    assertThatIllegalArgumentException().isThrownBy(() -> estimator.setPenaltyFactors(Double.NaN));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> estimator.setOffsetIndex(0).fit(rows))
        .withMessageContaining("binomial");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> estimator.setOffsetIndex(4).fit(rows))
        .withMessageContaining("indices 0 to 3");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> estimator.setPenaltyFactors(1, 1).fit(rows))
        .withMessageContaining("has 2 entries, but there are 4");
  }

  @Test
  void theParamsAreSavedAndBelongToACheckpoint(@TempDir Path folder) throws IOException {
    Dataset<Row> rows = Visits.of("ill");
    String checkpoints = folder.resolve("checkpoints").toString();
    estimator
        .setPenaltyFactors(0, 2, 1, 0.5)
        .setOffsetIndex(2)
        .setBalanceClasses(true)
        .setCheckpointDir(checkpoints)
        .fit(rows);
    estimator.save(folder.resolve("saved").toString());
    for (String name : List.of("penaltyFactors", "offsetIndex", "balanceClasses")) {
      ApbmLogisticRegression loaded =
          ApbmLogisticRegression.load(folder.resolve("saved").toString());
      assertThat(loaded.getOrDefault(loaded.getParam(name)))
          .isEqualTo(estimator.getOrDefault(estimator.getParam(name)));
      loaded.clear(loaded.getParam(name));
      assertThatIllegalArgumentException()
          .isThrownBy(() -> loaded.fit(rows))
          .withMessageContaining("it has " + name);
    }
  }

  @Test
  void anOffsetMadeOfBoundsIsTheSameOnWideDataWithoutAnIntercept() {
    Dataset<Row> rows =
        Sample.random(5, 300, 4000, 2, 0.003).withColumn(0, value -> value + 0.5).frame(2, true);
    double byIndex =
        FitReport.of(estimator.setFitIntercept(false).setOffsetIndex(0).fit(rows)).objective();
    DoubleFunction<double[]> others =
        value -> IntStream.range(0, 4000).mapToDouble(j -> j == 0 ? 1 : value).toArray();
    estimator
        .setOffsetIndex(-1)
        .setPenaltyFactors(IntStream.range(0, 4000).mapToDouble(j -> Math.min(j, 1)).toArray());
    estimator
        .setLowerBoundsOnCoefficients(Matrices.dense(1, 4000, others.apply(-100)))
        .setUpperBoundsOnCoefficients(Matrices.dense(1, 4000, others.apply(100)));
    FitReport byBounds = FitReport.of(estimator.fit(rows));
    assertThat(byBounds.proven()).isTrue();
    assertThat(byBounds.objective()).isCloseTo(byIndex, within(1e-6));
  }
}
