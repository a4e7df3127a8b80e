package io.apbm.job;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.apbm.LocalSpark;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Random;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.mllib.evaluation.BinaryClassificationMetrics;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** One model, on a file whose names and values would trouble SQL, HTML and spreadsheets. */
@Tag("journey")
class ScoringTest {
  private static final String HEADER = "a.b `c`,=1+1,<script>,probability,won";
  private static final List<String> COLOURS = List.of("red", "<b>it's</b>", "Grün", "NA");

  @TempDir static Path folder;
  private static Path input;
  private static Path model;

  @BeforeAll
  static void train() throws IOException {
    Random random = new Random(5);
    StringBuilder text = new StringBuilder(HEADER + "\n");
    for (int row = 0; row < 300; row++) {
      double size = random.nextGaussian();
      int colour = random.nextInt(COLOURS.size());
      boolean won = size + colour - 1.5 + random.nextGaussian() > 0;
      text.append(
          String.join(
              ",",
              row % 11 == 0 ? "?" : Double.toString(size),
              row % 3 == 0 ? "TRUE" : "FALSE",
              COLOURS.get(colour),
              row % 13 == 0 ? "-1" : Double.toString(random.nextDouble()),
              won ? "yes\n" : "no\n"));
    }
    input = Files.writeString(folder.resolve("in.csv"), text);
    model = folder.resolve("out");
    Run.of(
            "train",
            "--input",
            input,
            "--label",
            "won",
            "--missing",
            "-1",
            "--holdout",
            0.2,
            "--output",
            model)
        .succeeds();
  }

  private static Dataset<Row> csv(Path file) {
    return LocalSpark.session()
        .read()
        .option("header", true)
        .option("inferSchema", true)
        .csv(file.toString());
  }

  @Test
  void predictAndEvaluateAgreeWithTheStockPipeline() throws IOException {
    PipelineModel pipeline = PipelineModel.load(model.resolve("model").toString());
    assertThat(pipeline.stages())
        .allMatch(stage -> stage.getClass().getName().startsWith("org.apache.spark."));
    List<Row> expected =
        pipeline
            .transform(csv(input))
            .select("probability_2", "predictedLabel", "won")
            .collectAsList();

    Path output = folder.resolve("scored.parquet");
    Run.of("predict", "--model", model, "--input", input, "--output", output).succeeds();
    Dataset<Row> scored = LocalSpark.session().read().parquet(output.toString());
    assertThat(String.join(",", scored.columns()))
        .isEqualTo(HEADER + ",prediction,probability_2,probability_no,probability_yes");
    List<Row> actual = scored.select("probability_yes", "prediction").collectAsList();
    assertThat(actual).hasSize(300);
    double loss = 0;
    int right = 0;
    for (int row = 0; row < actual.size(); row++) {
      Row stock = expected.get(row);
      Vector chances = stock.getAs(0);
      assertThat(actual.get(row).getDouble(0)).isCloseTo(chances.apply(1), within(1e-12));
      assertThat(actual.get(row).getString(1)).isEqualTo(stock.getString(1));
      loss -= Math.log(chances.apply(stock.getString(2).equals("yes") ? 1 : 0));
      right += stock.getString(1).equals(stock.getString(2)) ? 1 : 0;
    }

    Path figures = folder.resolve("figures.json");
    Run.of("evaluate", "--model", model.resolve("model"), "--input", input, "--output", figures)
        .succeeds();
    JsonNode json = Run.json(figures);
    assertThat(json.get("logLoss").asDouble()).isCloseTo(loss / 300, within(1e-12));
    assertThat(json.get("accuracy").asDouble()).isEqualTo(right / 300.0);
    assertThat(json.at("/confusion/0/0").asInt() + json.at("/confusion/1/1").asInt())
        .isEqualTo(right);
    var metrics =
        new BinaryClassificationMetrics(
            scored.selectExpr("probability_yes", "double(won = 'yes')"));
    assertThat(json.get("auc").asDouble()).isCloseTo(metrics.areaUnderROC(), within(1e-12));
    metrics.unpersist();
  }

  @Test
  void labelsOfAnotherSpellingCanBeMappedOrDropped() throws IOException {
    String rows = HEADER + "\n1,TRUE,red,1,yes.\n-1,TRUE,red,1,no\n0,TRUE,red,1,maybe\n";
    Path file = Files.writeString(folder.resolve("dots.csv"), rows);
    Run.of("evaluate", "--model", model, "--input", file)
        .isRefused("line 2", "--map-label 'yes.' CLASS", "--drop-unknown-labels");
    Run run =
        Run.of(
                "evaluate",
                "--model",
                model,
                "--input",
                file,
                "--map-label",
                "yes.",
                "yes",
                "--drop-unknown-labels")
            .succeeds();
    assertThat(run.out()).contains("Dropped 1 row", "'maybe'", "On 2 rows", "AUC 1.0000");
    Run.of("evaluate", "--model", model, "--input", file, "--map-label", "yes.", "ja")
        .isRefused("'ja' is none");
  }

  @ParameterizedTest
  @ValueSource(strings = {"orc", "json"})
  void predictionsCanBeFilteredAndWrittenInOtherFormats(String format) {
    Path output = folder.resolve("scored." + format);
    Run.of(
            "predict",
            "--model",
            model,
            "--input",
            input,
            "--output",
            output,
            "--where",
            "won = 'yes'")
        .succeeds();
    long won = csv(input).where("won = 'yes'").count();
    assertThat(
            LocalSpark.session()
                .read()
                .format(format)
                .load(output.toString())
                .where("probability_yes > 0")
                .count())
        .isEqualTo(won);
  }

  @Test
  @Tag("slow")
  void poolingAndHashingAreSavedInTheStockPipeline() throws IOException {
    Random random = new Random(1);
    StringBuilder text = new StringBuilder("town,rare,user,site,x,label\n");
    for (int row = 0; row < 200; row++) {
      String town =
          row % 4 == 0 ? "t" + row : row % 4 == 1 ? "Bern" : row % 50 == 2 ? "NA" : "Basel";
      text.append(
          "%s,%s,%s,%s,%s,%s\n"
              .formatted(
                  town,
                  row % 5 == 0 ? "often" : "r" + row,
                  row % 9 == 0 ? "" : "ü" + row % 30,
                  row % 7,
                  random.nextDouble(),
                  random.nextInt(3)));
    }
    Path rows = Files.writeString(folder.resolve("wide.csv"), text);
    Path pooled = folder.resolve("pooled");
    Run.of(
            "train",
            "--input",
            rows,
            "--output",
            pooled,
            "--reg-param",
            0.01,
            "--min-count",
            5,
            "--hash",
            "user,site",
            "--hash-size",
            8,
            "--thresholds",
            "1,2,1.5")
        .succeeds();
    Files.writeString(rows, "Chur,new,ü99,8,0.5,0\n", StandardOpenOption.APPEND);
    Path output = folder.resolve("pooled.parquet");
    Run.of("predict", "--model", pooled, "--input", rows, "--output", output).succeeds();
    List<Row> ours =
        LocalSpark.session()
            .read()
            .parquet(output.toString())
            .select("probability_1", "prediction")
            .collectAsList();
    List<Row> stock =
        PipelineModel.load(pooled.resolve("model").toString())
            .transform(csv(rows))
            .select("probability", "predictedLabel")
            .collectAsList();
    assertThat(ours).hasSize(201);
    for (int row = 0; row < ours.size(); row++) {
      assertThat(ours.get(row).getDouble(0))
          .isCloseTo(stock.get(row).<Vector>getAs(0).apply(1), within(1e-12));
      assertThat(ours.get(row).getString(1)).isEqualTo(stock.get(row).getString(1));
    }
  }

  @Test
  void anUnseenCategoryIsScoredAndCounted() throws IOException {
    Path rows =
        Files.writeString(
            folder.resolve("new.csv"), "PROBABILITY;<script>;=1+1;a.b `c`\n0,5;mauve;true;1,5\n");
    Path output = folder.resolve("new");
    Run run = Run.of("predict", "--model", model, "--input", rows, "--output", output).succeeds();
    assertThat(run.out())
        .contains("1 row with a category that training did not see, such as 'mauve'");
    assertThat(csv(output).select("probability_yes").first().getDouble(0))
        .isStrictlyBetween(0.0, 1.0);
  }

  @Test
  void filesThatDoNotSuitTheModelAreRefused() throws IOException {
    Path lacking = Files.writeString(folder.resolve("lacking.csv"), "probability,won\n1,no\n");
    Run.of("evaluate", "--model", model, "--input", lacking).isRefused("lacks", "'<script>'");
    Path strange =
        Files.writeString(folder.resolve("strange.csv"), HEADER + "\n1,TRUE,red,1,maybe\n");
    Run.of("evaluate", "--model", model, "--input", strange).isRefused("line 2", "'maybe'");
    Run.of("evaluate", "--model", folder, "--input", input).isRefused("holds no model");
    Run.of("predict", "--model", model, "--input", input, "--output", input, "--overwrite")
        .isRefused("overlaps");
    Run.of("predict", "--model", model, "--input", input, "--output", model, "--overwrite")
        .isRefused("did not write");
  }

  @Test
  void namesAndValuesStayTextInTheReports() throws IOException {
    assertThat(Files.readString(model.resolve("report.html")))
        .contains("&lt;script&gt;", "ROC on the held-out rows")
        .doesNotContain("<script", "<b>", "src=", "href=");
    assertThat(Files.readString(model.resolve("coefficients.csv"))).contains("yes,'=1+1 = TRUE,");
    JsonNode report = Run.json(model.resolve("report.json"));
    assertThat(report.get("rows").asInt() + report.at("/holdout/rows").asInt()).isEqualTo(300);
  }
}
