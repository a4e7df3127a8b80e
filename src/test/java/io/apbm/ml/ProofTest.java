package io.apbm.ml;

import static io.apbm.ml.HardInputTest.B;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.apbm.ReferenceSolver;
import io.apbm.Sample;
import io.apbm.optim.Termination;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** When a gap is proven, when it is estimated, and what the report says of either. */
class ProofTest {
  private final ApbmLogisticRegression estimator = new ApbmLogisticRegression();

  private FitReport fit(Sample sample) {
    return FitReport.of(estimator.fit(sample.frame()));
  }

  @ParameterizedTest
  @CsvSource({"auto, false", "auto, true", "apbm, false", "agd, true"})
  void aGapIsProvenWithoutAPenalty(String method, boolean certify) {
    estimator.setMethod(method).setCertify(certify);
    FitReport report = fit(B.repeating(0));

    assertThat(report.proven()).as(report.toString()).isTrue();
    assertThat(report.toString()).startsWith("CONVERGED (proven)");
    assertThat(report.objective() - report.gapBound().orElseThrow())
        .isBetween(0.586871, 0.5868716345);
  }

  @Test
  void aSampledHessianGivesWayToTheExactOneForTheProof() {
    FitReport report = fit(Sample.random(8, 20000, 150, 2, 1));

    assertThat(report.metric()).contains("% of the rows");
    assertThat(report.proven()).isTrue();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void partlySeparableClassesAreNamedWhateverIsKnownOfTheGap(boolean certify) {
    estimator.setCertify(certify);
    FitReport report =
        fit(Sample.of(new double[][] {{0, 1, 0}, {1, 2, 0}, {0, 3, 0}, {1, 4, 0}, {1, 2, 1}}));

    assertThat(report.separable()).as(report.toString()).isTrue();
    assertThat(report.objective()).isCloseTo(0.586871634 * 4 / 5, within(1e-9));
    assertThat(report.history())
        .allMatch(pass -> pass.value() - pass.gapBound() <= 0.5868716345 * 4 / 5);
  }

  /** Each column has three rows of its own, two of them positive. */
  @Test
  void withoutAPenaltyOrTheExactHessianTheGapIsAnEstimate() {
    int columns = 3000;
    List<Row> rows =
        IntStream.range(0, 3 * columns)
            .mapToObj(
                i ->
                    RowFactory.create(
                        i % 3 > 0 ? 1.0 : 0.0,
                        Vectors.sparse(columns, new int[] {i / 3}, new double[] {1 + (i / 3) % 7}),
                        1.0))
            .toList();

    FitReport report = FitReport.of(estimator.setFitIntercept(false).fit(Sample.frame(rows, 2)));

    assertThat(report.proven()).isFalse();
    assertThat(report.gapBound()).isEmpty();
    assertThat(report.toString()).startsWith("CONVERGED (estimated)");
    assertThat(report.objective()).isCloseTo(Math.log(3) - 2 * Math.log(2) / 3, within(6e-7));
  }

  /**
   * The loss cannot see a shift common to all classes, and beside a large raw column hardly can the
   * penalty.
   */
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4})
  void aWeakL1TermOnSeveralClassesTakesAboutTenPasses(int seed) {
    Sample sample = Sample.random(seed, 30, 2, 3, 1).withColumn(0, x -> 300 * x);
    estimator.setRegParam(1e-3).setElasticNetParam(0.5).setStandardization(false);
    FitReport report = fit(sample);

    assertThat(report.proven()).isTrue();
    assertThat(report.passes()).isLessThan(13);
    assertThat(report.objective())
        .isCloseTo(new ReferenceSolver(sample, estimator, 3).value(), within(1e-9));
  }

  @Test
  void anUnsetMaxIterLetsAFitGoOnAndASetOneIsObeyed() {
    Sample sample = Sample.random(5, 100, 6, 2, 1);
    estimator.setMethod("agd").setRegParam(1e-4);
    FitReport unset = fit(sample);
    estimator.setMaxIter(100);
    FitReport set = fit(sample);

    assertThat(unset.converged()).isTrue();
    assertThat(unset.iterations()).isGreaterThan(100);
    assertThat(set.termination()).isEqualTo(Termination.MAX_ITERATIONS);
    assertThat(set.iterations()).isEqualTo(100);
    assertThat(set.proven()).isFalse();
  }
}
