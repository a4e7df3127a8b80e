package io.apbm.ml;

import static io.apbm.ml.HardInputTest.B;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.apbm.LocalSpark;
import io.apbm.ReferenceSolver;
import io.apbm.Sample;
import io.apbm.job.Run;
import io.apbm.optim.Progress;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.linalg.DenseVector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a released build stored. The files are never made again: a new format gets a new folder. */
@Tag("journey")
class StoredFormatsTest {
  private static final Path STORED = Path.of("src", "test", "resources", "stored", "v1");

  /** With penaltyFactors, offsetIndex and balanceClasses, which this release added. */
  private static final Path SECOND_RELEASE = STORED.resolveSibling("9345164");

  private static final Sample WITH_OFFSET = Sample.random(9, 120, 5, 2, 0.6);

  @Test
  void anEstimatorOpensWithEveryParam() {
    LocalSpark.session();
    ApbmLogisticRegression estimator =
        ApbmLogisticRegression.load(STORED.resolve("estimator").toString());
    assertThat(List.of(estimator.getRegParam(), estimator.getRho(), estimator.getBeta()))
        .containsExactly(0.25, 2.0, 0.9);
    assertThat(estimator.getMethod()).isEqualTo("apbm");
    assertThat(estimator.getBundleSize()).isEqualTo(5);
    assertThat(estimator.getSeed()).isEqualTo(7);
    assertThat(estimator.getCertify() && estimator.getFailOnNonConvergence()).isTrue();
    assertThat(estimator.getCheckpointDir()).isEqualTo("checkpoints");
  }

  @Test
  void aModelOpens() {
    LocalSpark.session();
    LogisticRegressionModel model =
        LogisticRegressionModel.load(STORED.resolve("model").toString());
    assertThat(model.coefficients().apply(0)).isCloseTo(0.908184, within(2e-6));
    assertThat(model.intercept()).isCloseTo(-2.270461, within(5e-6));
  }

  @Test
  void aModelOfTheJobStillScores(@TempDir Path folder) throws IOException {
    Path figures = folder.resolve("figures.json");
    Run.of(
            "evaluate",
            "--model",
            STORED.resolve("job"),
            "--input",
            STORED.resolve("job.csv"),
            "--output",
            figures)
        .succeeds();
    assertThat(Run.json(figures).get("logLoss").asDouble()).isCloseTo(0.586871634, within(1e-9));
  }

  /** Format 1 took 2.5 and 2.50 for one category, and format 2 does not. */
  @ParameterizedTest
  @CsvSource({"v1/job-codes, 0.75", "v2/job-codes, 0.5"})
  void aModelOfTheJobReadsCodesAsItWasTrainedTo(String model, double chance, @TempDir Path folder)
      throws IOException {
    Path rows = Files.writeString(folder.resolve("in.csv"), "code,label\n2.50,1\n");
    Path figures = folder.resolve("figures.json");
    Run.of(
            "evaluate",
            "--model",
            STORED.resolveSibling(model),
            "--input",
            rows,
            "--output",
            figures)
        .succeeds();
    assertThat(Run.json(figures).get("logLoss").asDouble())
        .isCloseTo(-Math.log(chance), within(1e-6));
  }

  @Test
  void aModelOfTheJobWithAPoolAndAHashStillScores(@TempDir Path folder) throws IOException {
    Path stored = STORED.resolveSibling("v2");
    Path figures = folder.resolve("figures.json");
    Run.of(
            "evaluate",
            "--model",
            stored.resolve("job"),
            "--input",
            stored.resolve("job.csv"),
            "--output",
            figures)
        .succeeds();
    // Each of its four groups has one row in four of the other class.
    assertThat(Run.json(figures).get("logLoss").asDouble())
        .isCloseTo(Math.log(4) - 0.75 * Math.log(3), within(1e-6));
    Dataset<Row> rows =
        LocalSpark.session()
            .read()
            .option("header", true)
            .csv(stored.resolve("job.csv").toString());
    assertThat(
            PipelineModel.load(stored.resolve("job").toString())
                .transform(rows)
                .where("label = predictedLabel")
                .count())
        .isEqualTo(12);
  }

  /** Its rows have from none to all of their terms, and one is missing. */
  @Test
  void aCheckpointOfTheJobResumes(@TempDir Path folder) throws IOException {
    assumeTrue(
        Vectors.dense(0, 0).compressed() instanceof DenseVector,
        "An older Spark stores some of these rows in another form");
    String name = "step-0000000002.apbm";
    Path checkpoints = Files.createDirectory(folder.resolve("checkpoints"));
    Files.copy(STORED.resolve("job-checkpoint").resolve(name), checkpoints.resolve(name));
    Run run =
        Run.of(
                "train",
                "--input",
                STORED.resolve("job-checkpoint.csv"),
                "--reg-param",
                0.01,
                "--checkpoint-dir",
                checkpoints,
                "--output",
                folder.resolve("out"))
            .succeeds();
    assertThat(run.err()).doesNotContainPattern("(?m)^ +1 +0 ");
    assertThat(run.out()).contains("Converged");
  }

  @Test
  void aCheckpointResumes(@TempDir Path folder) throws IOException {
    String name = "step-0000000002.apbm";
    Files.copy(STORED.resolve("checkpoint").resolve(name), folder.resolve(name));
    List<Progress> heard = new ArrayList<>();
    ApbmLogisticRegression estimator =
        new ApbmLogisticRegression().setCheckpointDir(folder.toString());
    FitReport report = FitReport.of(estimator.addListener(heard::add).fit(B.frame()));
    assertThat(heard.get(0).pass()).isEqualTo(4);
    assertThat(report.warnings()).isEmpty();
    assertThat(report.objective()).isCloseTo(0.586871634, within(1e-9));
  }

  /** It has a coordinate for each column, of which the fit merges the equal ones. */
  @Test
  void aCheckpointOfSparseRowsWithEqualColumnsResumes(@TempDir Path folder) throws IOException {
    String name = "step-0000000002.apbm";
    Files.copy(STORED.resolve("checkpoint-equal-columns").resolve(name), folder.resolve(name));
    Sample sample = Sample.random(4, 40, 60, 3, 0.03).repeating(0);
    List<Progress> heard = new ArrayList<>();
    ApbmLogisticRegression estimator =
        new ApbmLogisticRegression()
            .setRegParam(0.01)
            .setElasticNetParam(0.5)
            .setCheckpointDir(folder.toString());

    LogisticRegressionModel model = estimator.addListener(heard::add).fit(sample.frame(2, true));
    FitReport again = FitReport.of(estimator.fit(sample.frame(2, true)));

    assertThat(heard.get(0).iteration()).isEqualTo(3);
    assertThat(FitReport.of(model).warnings()).isEmpty();
    assertThat(sample.objective(model))
        .isCloseTo(new ReferenceSolver(sample, estimator, 3).value(), within(1e-8));
    assertThat(again.passes()).isEqualTo(FitReport.of(model).passes() + 1);
  }

  @Test
  void anEstimatorWithFactorsAnOffsetAndBalancedClassesOpens() {
    LocalSpark.session();
    ApbmLogisticRegression estimator =
        ApbmLogisticRegression.load(SECOND_RELEASE.resolve("estimator").toString());
    assertThat(estimator.getPenaltyFactors()).containsExactly(0, 2, 1, 0.5, 1);
    assertThat(estimator.getOffsetIndex()).isEqualTo(4);
    assertThat(estimator.getBalanceClasses()).isTrue();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 7, 40})
  void itsCheckpointResumesToItsModelUnderAnyPartitioning(int partitions, @TempDir Path folder)
      throws IOException {
    LocalSpark.session();
    String name = "step-0000000002.apbm";
    Files.copy(SECOND_RELEASE.resolve("checkpoint").resolve(name), folder.resolve(name));
    List<Progress> heard = new ArrayList<>();
    LogisticRegressionModel model =
        ApbmLogisticRegression.load(SECOND_RELEASE.resolve("estimator").toString())
            .setCheckpointDir(folder.toString())
            .addListener(heard::add)
            .fit(WITH_OFFSET.frame(partitions, true));
    LogisticRegressionModel stored =
        LogisticRegressionModel.load(SECOND_RELEASE.resolve("model").toString());
    assertThat(heard.get(0).pass()).isEqualTo(4);
    assertThat(stored.coefficients().apply(0)).isEqualTo(-1.7851195837270897);
    assertThat(model.coefficients().toArray())
        .containsExactly(stored.coefficients().toArray(), within(1e-5));
  }

  /** The rows repeat, and a copy's fold follows its partition. */
  @Test
  void aSeedDealsTheFoldsThatItDealt() throws IOException {
    Random random = new Random(3);
    double[][] rows = new double[300][];
    for (int i = 0; i < rows.length; i++) {
      int x = random.nextInt(3);
      int y = random.nextInt(4);
      rows[i] = new double[] {random.nextInt(6) < x + y ? 1 : 0, x, y};
    }
    CrossValidatedPath path =
        new CrossValidatedPath(new ApbmLogisticRegression().setSeed(11).setTol(1e-12))
            .setRegParams(0.01)
            .setFolds(3);
    List<String> lines = Files.readAllLines(SECOND_RELEASE.resolve("fold-losses.tsv"));
    for (String line : lines.subList(1, lines.size())) {
      double[] cells = Arrays.stream(line.split("\t")).mapToDouble(Double::parseDouble).toArray();
      List<Double> losses =
          path.fit(Sample.of(rows).frame((int) cells[0], false)).best().foldLosses();
      assertThat(losses.stream().mapToDouble(loss -> loss).toArray())
          .containsExactly(Arrays.copyOfRange(cells, 1, cells.length), within(1e-8));
    }
  }
}
