package io.apbm.job;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.apbm.LocalSpark;
import io.apbm.Visits;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The figures are those that {@link Visits} credits. */
@Tag("journey")
class ModellingFlagsTest {
  @TempDir Path folder;

  private Run train(String flags) {
    Stream<Object> fixed =
        Stream.of(
            "train", "--input", Visits.FILE, "--output", folder.resolve("out"), "--overwrite");
    String features = flags.contains("--features") ? "" : " --features age,dose,score,smoker";
    String label = flags.contains("--label") ? "" : " --label ill";
    return Run.of(
        Stream.concat(fixed, Stream.of((flags + features + label).strip().split(" ", -1)))
            .toArray());
  }

  private JsonNode report() throws IOException {
    return Run.json(folder.resolve("out/report.json"));
  }

  private static void assertNumbers(JsonNode json, String key, double... expected) {
    assertThat(json.findValues(key).stream().mapToDouble(JsonNode::asDouble).toArray())
        .containsExactly(expected, within(5e-5));
  }

  @Test
  void factorsAndAnOffsetReachTheStockPipeline() throws IOException {
    train(
            "--reg-param 0.05 --elastic-net-param 0.5 --unpenalized age --penalty-factor dose=2 --penalty-factor 4=0.5 --offset base")
        .succeeds();
    assertNumbers(
        report().get("coefficients"),
        "estimate",
        -4.67039572,
        0.0503184879,
        0.145895345,
        0.111109433,
        0.429797888,
        1);
    Dataset<Row> row =
        LocalSpark.session()
            .sql("SELECT 0 AS age, 0 AS dose, 0 AS score, 0 AS smoker, 4.67039572 AS base");
    Vector chances =
        PipelineModel.load(folder.resolve("out/model").toString())
            .transform(row)
            .head()
            .getAs("probability");
    assertThat(chances.apply(1)).isCloseTo(0.5, within(1e-5));
  }

  @Test
  void theFlagsOfEffectsShapeTheModelThatEvaluateReads() throws IOException {
    train(
            "--curves dose,score --pairs score:smoker --increasing age --knots dose=1,2 --steps dose --special-codes dose=1.3")
        .succeeds();
    List<JsonNode> nodes = report().get("effects").findParents("level");
    assertThat(
            nodes.stream()
                .filter(node -> node.get("effect").asText().equals("dose"))
                .map(node -> node.get("level").asText()))
        .startsWith("(-inf, 1)", "[1, 2)", "[2, inf)", "exactly 1.3");
    assertThat(report().get("importance").findValuesAsText("name"))
        .contains("age", "score x smoker");
    Path figures = folder.resolve("figures.json");
    Run.of(
            "evaluate",
            "--model",
            folder.resolve("out"),
            "--input",
            Visits.FILE,
            "--output",
            figures)
        .succeeds();
    assertNumbers(Run.json(figures), "logLoss", report().at("/training/logLoss").asDouble());
  }

  @Test
  void oneTermOfAVectorOrOfACategoryCanBeNamed() throws IOException {
    Path file =
        Files.writeString(folder.resolve("in"), "0 1:1 2:1\n1 1:2 2:1\n0 1:3 2:1\n1 1:4 2:1\n");
    Run.of(
            "train",
            "--input",
            file,
            "--output",
            folder.resolve("out"),
            "--reg-param",
            9,
            "--unpenalized",
            "features[1]",
            "--offset",
            "features[2]")
        .succeeds();
    assertNumbers(report().get("coefficients"), "estimate", -2.270461 - 1, 0.908184, 1);
    Files.writeString(file, "kind,label\na,0\na,1\na,0\nb,0\nb,1\nc,0\nc,1\n");
    Run.of(
            "train",
            "--input",
            file,
            "--output",
            folder.resolve("out"),
            "--overwrite",
            "--penalty-factor",
            "kind = c=3")
        .succeeds();
    assertThat(report().at("/params/penaltyFactors").toString()).isEqualTo("[1.0,3.0]");
  }

  @Test
  void foldsGiveTheirLossesAndTheRuleOfOneStandardError() throws IOException {
    Run run =
        train(
                "--fold-column fold --reg-param 0.1,0.01 --elastic-net-param 0,1 --one-standard-error")
            .succeeds();
    assertNumbers(
        report().get("path"), "validationLoss", 0.536816693, 0.52682904, 0.587461524, 0.528513021);
    assertNumbers(report().get("crossValidation"), "standardError", 0.0137699735, 0.0116315471);
    assertNumbers(report().get("params"), "regParam", 0.1);
    assertThat(run.out())
        .contains("Chose --reg-param 0.1 --elastic-net-param 0 ", "5 folds, grouped by 'fold'");
    assertThat(Files.readString(folder.resolve("out/report.html")))
        .contains("class='band'", "along the path", "least loss", "odds ratio");
    train("--folds 3 --path-size 2").succeeds();
    assertThat(report().at("/path/1/foldLosses")).hasSize(3);
  }

  @Test
  void theBestThresholdGivesTheBestF1() throws IOException {
    train("").succeeds();
    JsonNode figures = report().get("training");
    assertNumbers(figures, "precision", 0.658536585, figures.at("/bestF1/precision").asDouble());
    assertNumbers(figures, "f1", 0.524271845, 2 / 3.0);
    assertNumbers(figures, "averagePrecision", 0.631577223);
    train("--threshold " + figures.at("/bestF1/threshold").asText()).succeeds();
    assertThat(
            Run.of("evaluate", "--model", folder.resolve("out"), "--input", Visits.FILE)
                .succeeds()
                .out())
        .contains(", F1 0.6667");
  }

  @Test
  void moreClassesHaveMeansAndAReferenceClass() throws IOException {
    assertThat(train("--label grade --reference-class 2").succeeds().out())
        .contains("against the class '2'");
    assertNumbers(report().get("training"), "precision", 0.508917365);
    assertNumbers(report().get("training"), "recall", 0.502576943);
    assertNumbers(report().get("training"), "f1", 0.503017695);
    assertNumbers(report().get("training"), "averagePrecision", 0.530908487);
    assertNumbers(report().at("/inference/terms/7"), "standardError", 0.0996107609);
    assertThat(Files.readAllLines(folder.resolve("out/coefficients.csv")))
        .hasSize(1 + 15)
        .contains("2,age,0.0,,,,,,,reference,,");
  }

  @Test
  void balancedClassesChangeTheFitAndNotTheCounts() throws IOException {
    train("--balance-classes --reg-param 0.02 --no-standardization").succeeds();
    assertNumbers(report().at("/coefficients/4"), "estimate", 0.474836301);
    assertThat(
            report().at("/training/confusion/1/0").asDouble()
                + report().at("/training/confusion/1/1").asDouble())
        .isEqualTo(62);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--folds 1|--folds must be from 2",
        "--elastic-net-param 0,1|needs --folds",
        "--one-standard-error|needs --folds",
        "--fold-column age|cannot be the label, the weight or a feature",
        "--fold-column rare --folds 3|is 2, which is too few for 3 folds",
        "--offset ill|can have no other role",
        "--offset base --label grade|is for a binomial model",
        "--offset base --missing 0.5|the offset is missing",
        "--unpenalized agee|there is no column 'agee'",
        "--unpenalized base|has no terms of its own",
        "--unpenalized age[2]|is not a term",
        "--penalty-factor age=-1|0 or more",
        "--offset base --unpenalized base|is the offset",
        "--label grade --reference-class 1 --reg-param 1|goes with standard errors",
        "--reference-class 1|for a multinomial model",
        "--label grade --reference-class 5|must be one of"
      })
  void aMistakeIsNamed(String flags, String message) {
    train(flags).isRefused(message);
  }
}
