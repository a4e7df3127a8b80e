package io.apbm.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import io.apbm.Plans;
import io.apbm.Sample;
import io.apbm.optim.Progress;
import io.apbm.plan.internal.Ladder;
import io.apbm.plan.internal.Offer;
import io.apbm.plan.internal.Plan;
import io.apbm.plan.internal.Planner;
import io.apbm.plan.internal.Price;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CheckpointTest {
  private final Sample sample = Sample.random(11, 300, 5, 2, 1);
  private final List<Progress> heard = new ArrayList<>();

  @TempDir Path folder;

  private ApbmLogisticRegression estimator() {
    return new ApbmLogisticRegression()
        .setRegParam(0.01)
        .setMaxIter(500)
        .setCheckpointDir(folder.toString());
  }

  private void dieInPass(int pass, ApbmLogisticRegression estimator) {
    estimator.addListener(
        progress -> {
          if (progress.pass() == pass) {
            throw new CancellationException();
          }
        });
    assertThatExceptionOfType(CancellationException.class)
        .isThrownBy(() -> estimator.fit(sample.frame()));
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "agd"})
  void aResumedFitRepeatsOnlyTheCentre(String method) {
    FitReport whole =
        FitReport.of(estimator().setMethod(method).setCheckpointDir("").fit(sample.frame()));
    dieInPass(4, estimator().setMethod(method));
    FitReport resumed =
        FitReport.of(
            estimator().setMethod(method).addListener(heard::add).fit(sample.frame(5, false)));
    assertThat(heard.get(0).pass()).isEqualTo(4);
    assertThat(resumed.passes()).isLessThanOrEqualTo(whole.passes() + 2);
    assertThat(resumed.objective()).isCloseTo(whole.objective(), within(1e-7));
    assertThat(folder.toFile().list((parent, name) -> name.endsWith(".apbm"))).hasSize(2);
  }

  @Test
  void aTornCheckpointFallsBackToTheOneBefore() throws IOException {
    dieInPass(4, estimator());
    Path newest = folder.resolve("step-0000000002.apbm");
    byte[] bytes = Files.readAllBytes(newest);
    Files.write(newest, Arrays.copyOf(bytes, bytes.length / 2));
    // Hadoop's own checksum would notice first, and not every file system has one.
    Files.delete(folder.resolve(".step-0000000002.apbm.crc"));
    FitReport report = FitReport.of(estimator().addListener(heard::add).fit(sample.frame()));
    assertThat(heard.get(0).pass()).isEqualTo(3);
    assertThat(report.converged()).isTrue();
    assertThat(report.warnings()).singleElement().asString().contains("damaged", "checksum");
  }

  @Test
  void aCheckpointOfOtherDataOrParamsIsRefused() {
    dieInPass(3, estimator());
    assertThatIllegalArgumentException()
        .isThrownBy(() -> estimator().setRegParam(0.02).fit(sample.frame()))
        .withMessageContainingAll("regParam 0.01", "0.02");
    double first = sample.x()[0][0];
    assertThatIllegalArgumentException()
        .isThrownBy(
            () ->
                estimator().fit(sample.withColumn(0, x -> x == first ? Math.nextUp(x) : x).frame()))
        .withMessageContaining("data fingerprint");
  }

  @Test
  void aPathOverFoldsResumesEachOfItsFits() {
    Function<ApbmLogisticRegression, List<CrossValidatedPath.Point>> path =
        estimator ->
            new CrossValidatedPath(estimator)
                .setFolds(3)
                .setRegParams(0.1, 0.01, 0.001)
                .fit(sample.frame())
                .points();
    List<CrossValidatedPath.Point> whole =
        path.apply(estimator().setCheckpointDir("").addListener(heard::add));
    int passes = heard.size();
    heard.clear();
    ApbmLogisticRegression dying =
        estimator()
            .addListener(
                pass -> {
                  heard.add(pass);
                  if (heard.size() > 2 * passes / 3) {
                    throw new CancellationException();
                  }
                });
    assertThatExceptionOfType(CancellationException.class).isThrownBy(() -> path.apply(dying));
    heard.clear();

    List<CrossValidatedPath.Point> resumed = path.apply(estimator().addListener(heard::add));

    assertThat(heard).hasSizeLessThan(passes);
    assertThat(resumed.stream().mapToDouble(CrossValidatedPath.Point::meanLoss).toArray())
        .containsExactly(
            whole.stream().mapToDouble(CrossValidatedPath.Point::meanLoss).toArray(), within(1e-5));
    // Other folds have checkpoints of their own.
    assertThat(path.apply(estimator().setSeed(9)).get(2).meanLoss())
        .isCloseTo(
            path.apply(estimator().setSeed(9).setCheckpointDir("")).get(2).meanLoss(),
            within(1e-9));
    assertThat(folder.toFile().list()).hasSize(1 + 2 * 3).contains("all");
  }

  @Test
  void aFitThatHasRisenResumesToTheSameOptimum() {
    Dataset<Row> wide = Sample.random(2, 1000, 5000, 2, 0.004).frame(2, true).localCheckpoint();
    Supplier<ApbmLogisticRegression> weak =
        () -> estimator().setRegParam(1e-6).setStandardization(false);
    // A working set is a bargain, but only once the fit has begun.
    Function<Planner, Ladder> rising =
        planner -> {
          Plan set = Plans.onWorkingSet(planner);
          List<Offer> bargain = List.of(new Offer(set, new Price(1e-6, 0, 1, 0)));
          return new Ladder(
              planner.ladder().plainest(), point -> point.isEmpty() ? List.of() : bargain, 1e-12);
        };
    FitReport whole = FitReport.of(new Training(weak.get().setCheckpointDir(""), rising).fit(wide));
    assertThat(whole.plans()).hasSizeGreaterThan(1);
    ApbmLogisticRegression dying =
        weak.get()
            .addListener(
                pass -> {
                  if (pass.pass() == whole.passes() - 1) {
                    throw new CancellationException();
                  }
                });
    assertThatExceptionOfType(CancellationException.class)
        .isThrownBy(() -> new Training(dying, rising).fit(wide));

    FitReport resumed = FitReport.of(weak.get().fit(wide));

    assertThat(resumed.proven()).isTrue();
    assertThat(resumed.objective()).isCloseTo(whole.objective(), within(1e-6 * whole.objective()));
  }
}
