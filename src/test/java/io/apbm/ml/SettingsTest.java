package io.apbm.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.apbm.Sample;
import io.apbm.WideReference;
import java.util.Arrays;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.linalg.Matrices;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Each method, metric and penalty, against a tightly converged MLlib or a plain reference solver.
 */
@Tag("journey")
class SettingsTest {
  private final Sample sample = Sample.random(5, 300, 6, 2, 1);
  private final ApbmLogisticRegression ours =
      new ApbmLogisticRegression().setRegParam(0.05).setMaxIter(1000);

  private LogisticRegressionModel mllib(Dataset<Row> data) {
    return ours.copyValues(new LogisticRegression(), ParamMap.empty()).setTol(1e-13).fit(data);
  }

  @ParameterizedTest
  @ValueSource(strings = {"apbm", "pbm", "agd"})
  void thePapersMethodsReachTheOptimum(String method) {
    LogisticRegressionModel model =
        ours.setMethod(method).setElasticNetParam(0.3).fit(sample.frame());
    assertThat(FitReport.of(model).warnings()).isEmpty();
    assertThat(FitReport.of(model).metric()).startsWith("Euclidean");
    assertThat(sample.objective(model))
        .isCloseTo(sample.objective(mllib(sample.frame())), within(5e-7));
  }

  @Test
  void aPairOutsideTheTheoremGetsAWarning() {
    ours.setMethod("apbm").setRho(0.2).setBeta(0.3).setMaxIter(2);
    assertThat(FitReport.of(ours.fit(sample.frame())).warnings())
        .anyMatch(text -> text.contains("outside the theorem"));
  }

  @Test
  void theLassoHasMllibsExactZeros() {
    double[] ourSigns = signs(ours.setElasticNetParam(1).fit(sample.frame()));
    assertThat(ourSigns).contains(0).isEqualTo(signs(mllib(sample.frame())));
  }

  private static double[] signs(LogisticRegressionModel model) {
    return Arrays.stream(model.coefficients().toArray()).map(Math::signum).toArray();
  }

  /** A bound that holds one coefficient at zero is the same as leaving its column out. */
  @Test
  void boundsAndAnL1TermGoTogether() {
    ours.setElasticNetParam(0.5).setRegParam(0.005);
    double[] free = mllib(sample.frame()).coefficients().toArray();
    double[] expected = mllib(sample.withColumn(0, x -> 0).frame()).coefficients().toArray();
    double[] far = {0, 1e3, 1e3, 1e3, 1e3, 1e3};
    if (free[0] > 0) {
      ours.setUpperBoundsOnCoefficients(Matrices.dense(1, 6, far));
    } else {
      ours.setLowerBoundsOnCoefficients(
          Matrices.dense(1, 6, Arrays.stream(far).map(x -> -x).toArray()));
    }
    LogisticRegressionModel model = ours.fit(sample.frame());
    assertThat(free[0]).isNotZero();
    assertThat(model.coefficients().toArray()).containsExactly(expected, within(1e-4));
    assertThat(model.transform(sample.frame()).count()).isEqualTo(300);
  }

  @Test
  void multinomialCoefficientsAreCentredAsMllibsAre() {
    Dataset<Row> data = Sample.random(6, 300, 3, 3, 1).frame();
    LogisticRegressionModel model = ours.setRegParam(0).fit(data);
    LogisticRegressionModel expected = mllib(data);
    assertThat(model.coefficientMatrix().toArray())
        .containsExactly(expected.coefficientMatrix().toArray(), within(1e-5));
    assertThat(model.interceptVector().toArray())
        .containsExactly(expected.interceptVector().toArray(), within(1e-5));
  }

  @Test
  void aStartAtTheOptimumEndsAtOnce() {
    ours.setInitialModel(mllib(sample.frame()));
    assertThat(FitReport.of(ours.fit(sample.frame(), ParamMap.empty())).passes()).isEqualTo(1);
    assertThat(FitReport.of(ours.fit(sample.repeating(0).frame())).warnings())
        .anyMatch(text -> text.contains("initial model"));
  }

  @Test
  void aToleranceOfZeroEndsInRounding() {
    FitReport report = FitReport.of(ours.setTol(0).fit(sample.frame()));
    assertThat(report.converged()).isTrue();
    assertThat(report.objective())
        .isCloseTo(sample.objective(mllib(sample.frame())), within(1e-12));
  }

  @ParameterizedTest
  @CsvSource({
    "400, 6000, 2, 0.02, 0, Hessian diagonal",
    "400, 6000, 2, 0.004, 0, mean of the Hessian diagonal",
    "400, 6000, 2, 0.01, 0.5, working set",
    "300, 6000, 3, 0.004, 0, Hessian diagonal",
    "400, 150, 8, 0.6, 0, block for each class",
    "60, 3000, 2, 1, 0, 'Hessian diagonal, under'",
    "60, 3000, 2, 1, 0.9, working set",
    "20000, 150, 2, 1, 0, % of the rows"
  })
  @Tag("slow")
  void everyMetricReachesTheOptimumOnLargerData(
      int rows, int columns, int classes, double density, double l1, String metric) {
    everyMetricReachesTheOptimum(rows, columns, classes, density, l1, metric);
  }

  @ParameterizedTest
  @CsvSource({
    "150, 6000, 2, 0.06, 0, Hessian diagonal",
    "200, 6000, 2, 0.02, 0.5, working set",
    "200, 150, 8, 0.6, 0, block for each class",
    "30, 3000, 2, 1, 0, 'Hessian diagonal, under'",
    "20000, 150, 2, 1, 0, % of the rows"
  })
  void everyMetricReachesTheOptimum(
      int rows, int columns, int classes, double density, double l1, String metric) {
    Sample large = Sample.random(8, rows, columns, classes, density);
    Dataset<Row> data = large.frame(2, density < 1).localCheckpoint();
    LogisticRegressionModel model = ours.setElasticNetParam(l1).setRegParam(0.02).fit(data);
    double optimum = WideReference.minimum(large, ours);
    FitReport report = FitReport.of(model);
    assertThat(report.metric()).contains(metric);
    LogisticRegressionModel rough = ours.setTol(1e-3).fit(data);
    assertThat(large.objective(ours.setTol(1e-6).setInitialModel(rough).fit(data)))
        .isLessThanOrEqualTo(optimum * (1 + 1e-6));
    assertThat(large.objective(model)).isLessThanOrEqualTo(optimum * (1 + 1e-6));
    assertThat(report.objective() - report.gapBound().orElseThrow())
        .isBetween(0.99 * optimum, optimum);
  }
}
