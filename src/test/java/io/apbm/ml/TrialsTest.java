package io.apbm.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.apbm.ReferenceSolver;
import io.apbm.Sample;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Shares with a count of trials, and the rows on which inference is allowed. */
@Tag("journey")
class TrialsTest {
  private final Sample doses =
      Sample.of(new double[][] {{0.3, 0}, {0.4, 1}, {0.4, 2}, {0.6, 3}, {0.6, 4}, {Double.NaN, 9}})
          .weighted(10, 10, 10, 20, 10, 0);
  private final ApbmLogisticRegression estimator = new ApbmLogisticRegression().setTrialsCol("w");

  @TempDir Path folder;

  private LogisticRegressionModel reloaded(LogisticRegressionModel model) throws IOException {
    model.write().overwrite().save(folder.resolve("model").toString());
    return LogisticRegressionModel.load(folder.resolve("model").toString());
  }

  /** As R's glm gives them. */
  @Test
  void inferenceCountsTheTrials() throws IOException {
    LogisticRegressionModel model = estimator.fit(doses.frame());
    for (LogisticRegressionModel each : List.of(model, reloaded(model))) {
      assertThat(
              Inference.of(each, doses.frame()).terms().stream()
                  .flatMapToDouble(term -> DoubleStream.of(term.estimate(), term.standardError()))
                  .toArray())
          .containsExactly(new double[] {-0.833804, 0.520384, 0.351160, 0.202646}, within(1e-6));
    }
    assertThat(estimator.fit(doses.frame().where("w > 0")).summary().accuracy())
        .isCloseTo(37.0 / 60, within(1e-12));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aPenalisedFitIsThatOfAWeightedRowForEachOutcome(boolean sparse) {
    Sample sample = Sample.random(3, 200, 8, 2, sparse ? 0.2 : 1);
    Random random = new Random(1);
    double[] trials = random.ints(200, 1, 5).asDoubleStream().toArray();
    double[] shares =
        Arrays.stream(trials).map(count -> random.nextInt((int) count + 1) / count).toArray();
    Sample outcomes =
        new Sample(
            IntStream.range(0, 400).mapToDouble(row -> row % 2).toArray(),
            IntStream.range(0, 400).mapToObj(row -> sample.x()[row / 2]).toArray(double[][]::new),
            IntStream.range(0, 400)
                .mapToDouble(
                    row ->
                        2
                            * trials[row / 2]
                            * (row % 2 == 1 ? shares[row / 2] : 1 - shares[row / 2]))
                .toArray());
    Dataset<Row> grouped =
        new Sample(shares, sample.x(), trials).frame(2, sparse).selectExpr("*", "2 AS twice");
    estimator.setWeightCol("twice").setRegParam(0.01).setElasticNetParam(0.5).setTol(1e-10);
    assertThat(outcomes.objective(estimator.fit(grouped)))
        .isCloseTo(new ReferenceSolver(outcomes, estimator, 1).value(), within(1e-9));
  }

  /** With a penalty this strong, a fold's model is the share of successes in the other rows. */
  @Test
  void aFoldHoldsWholeRowsAndItsLossIsOverTheirTrials() {
    List<Double> expected =
        IntStream.range(0, 5)
            .mapToObj(
                row -> {
                  double share = doses.labels()[row];
                  double others = (29 - share * doses.weights()[row]) / (60 - doses.weights()[row]);
                  return -share * Math.log(others) - (1 - share) * Math.log1p(-others);
                })
            .sorted()
            .toList();
    assertThat(
            new CrossValidatedPath(estimator.setTol(1e-12))
                .setRegParams(1e9).fit(doses.frame()).best().foldLosses().stream()
                    .sorted()
                    .toList())
        .zipSatisfy(expected, (found, wanted) -> assertThat(found).isCloseTo(wanted, within(1e-6)));
  }

  @Test
  void badInputNamesItsColumnAndTheCure() {
    assertThatThrownBy(() -> new ApbmLogisticRegression().fit(doses.frame(1, false)))
        .hasMessageContaining("trialsCol");
    assertThatThrownBy(() -> estimator.fit(doses.relabelled(share -> 10 * share).frame()))
        .hasMessageContaining("divide the successes by 'w'");
    assertThatThrownBy(() -> estimator.fit(doses.weighted(1, 1, -1, 1, 1, 0).frame()))
        .hasMessageContaining("'w' holds -1.0 trials");
    assertThatThrownBy(() -> estimator.setWeightCol("w").fit(doses.frame()))
        .hasMessageContaining("twice");
    assertThatThrownBy(() -> estimator.setTrialsCol("n").fit(doses.frame()))
        .hasMessageContaining("trialsCol is 'n'");
  }

  @Test
  void inferenceRefusesOtherRowsHoweverManyTheyAre() throws IOException {
    Sample all = Sample.random(2, 60_000, 3, 2, 1);
    IntFunction<Sample> half =
        from ->
            new Sample(
                Arrays.copyOfRange(all.labels(), from, from + 30_000),
                Arrays.copyOfRange(all.x(), from, from + 30_000),
                all.weights());
    LogisticRegressionModel model = new ApbmLogisticRegression().fit(half.apply(0).frame());
    for (LogisticRegressionModel each : List.of(model, reloaded(model))) {
      assertThat(Inference.of(each, half.apply(0).frame(3, true)).terms()).hasSize(4);
      assertThat(Inference.of(each, half.apply(30_000).frame()).whyInvalid().orElseThrow())
          .contains("training rows");
    }
    assertThat(Inference.of(model, half.apply(1).frame()).terms()).isEmpty();
  }
}
