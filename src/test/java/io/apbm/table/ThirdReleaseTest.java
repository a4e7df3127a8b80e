package io.apbm.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import breeze.linalg.DenseVector;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.apbm.LocalSpark;
import io.apbm.Visits;
import io.apbm.job.Run;
import io.apbm.ml.CrossValidatedStage;
import io.apbm.ml.internal.input.FittedStages;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.api.java.UDF2;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * What the commit 5f9dd8b stored, beside the figures that it gave. The files are never made again.
 */
@Tag("journey")
class ThirdReleaseTest {
  private static final Path STORED = Path.of("src", "test", "resources", "stored", "5f9dd8b");
  private final SparkSession spark = LocalSpark.session();
  @TempDir Path folder;

  private static String stored(String name) {
    return STORED.resolve(name).toString();
  }

  private static double[] doubles(Dataset<Row> rows, String column) {
    return rows.select(column).collectAsList().stream()
        .mapToDouble(row -> row.getDouble(0))
        .toArray();
  }

  /**
   * The first has every kind of effect, an offset and a threshold, and the second has thresholds.
   */
  @ParameterizedTest
  @CsvSource({"binomial, probability_yes, 1", "multinomial, probability_small, 2"})
  void aModelScoresAsItDidAlsoOnceSavedAgain(String name, String column, int label) {
    Dataset<Row> released = spark.read().json(stored(name + ".jsonl"));
    Dataset<Row> rows = spark.read().json(stored("rows.jsonl"));
    TableFit first = TableFit.load(stored(name));
    first.save(folder.toString(), false);
    TableFit again = TableFit.load(folder.toString());
    Dataset<Row> predicted = again.predict(rows);
    assertThat(doubles(predicted, column))
        .containsExactly(doubles(released, column), within(1e-12));
    List<Row> labels = released.select("prediction").collectAsList();
    assertThat(predicted.select("prediction").collectAsList()).isEqualTo(labels);
    assertThat(again.coefficients().collectAsList())
        .isEqualTo(first.coefficients().collectAsList());
    assertThat(folder.resolve("coefficients.csv"))
        .hasSameTextualContentAs(STORED.resolve(name + "/coefficients.csv"));

    spark
        .udf()
        .register(
            "vectorOf",
            (UDF2<Double, Double, Vector>) (a, b) -> Vectors.dense(a, b),
            SQLDataTypes.VectorType());
    List<Row> stock =
        again
            .model()
            .transform(rows.withColumn("pair", functions.expr("vectorOf(pair[0], pair[1])")))
            .select("predictedLabel", "probability")
            .collectAsList();
    assertThat(stock.stream().map(row -> RowFactory.create(row.getString(0)))).isEqualTo(labels);
    assertThat(stock.stream().mapToDouble(row -> row.<Vector>getAs(1).apply(label)).toArray())
        .containsExactly(doubles(released, column), within(1e-12));
    assertThat(FittedStages.of(again.model()).model().getRegParam())
        .isEqualTo(label == 1 ? 0.01 : 0);
  }

  @Test
  void evaluateKeepsItsKeysAndFigures() throws IOException {
    Path figures = folder.resolve("figures.json");
    Run.of(
            "evaluate",
            "--model",
            stored("binomial"),
            "--input",
            stored("rows.jsonl"),
            "--output",
            figures)
        .succeeds();
    JsonNode released = Run.json(STORED.resolve("evaluation.json"));
    JsonNode present = Run.json(figures);
    released
        .fieldNames()
        .forEachRemaining(
            key ->
                assertThat(present.get(key).asDouble())
                    .as(key)
                    .isCloseTo(released.get(key).asDouble(), within(1e-12)));
    assertThat(present.get("confusion")).isEqualTo(released.get("confusion"));
  }

  @Test
  void aCheckpointResumes() throws IOException {
    assumeTrue(
        Vectors.dense(0, 0).compressed() instanceof DenseVector,
        "An older Spark stores some of these rows in another form");
    String name = "step-0000000002.apbm";
    Files.copy(STORED.resolve("checkpoint").resolve(name), folder.resolve(name));
    Run run =
        Run.of(
                "train",
                "--input",
                stored("rows.jsonl"),
                "--label",
                "y",
                "--features",
                "user.age,code,city",
                "--reg-param",
                0.01,
                "--checkpoint-dir",
                folder,
                "--output",
                folder.resolve("out"))
            .succeeds();
    assertThat(run.err()).doesNotContainPattern("(?m)^ +1 +0 ");
    assertThat(run.out()).contains("Converged");
  }

  @Test
  void theTablesEstimatorOpensAndDealsItsFolds() {
    TableFit fit =
        TableFit.of(
            TableLogisticRegression.load(stored("table-estimator"))
                .fit(spark.read().json(stored("rows.jsonl"))));
    JsonNode report = new ObjectMapper().valueToTree(fit.report());
    assertThat(report.at("/path/0/foldLosses/0").asDouble()).isCloseTo(0.73683536, within(1e-6));
    assertThat(report.at("/path/1/validationLoss").asDouble()).isCloseTo(0.71802225, within(1e-6));
    assertThat(report.at("/inference/valid").asBoolean()).isFalse();
  }

  /** By the log loss it would choose 0.001. */
  @Test
  void aCrossValidatedStageOpensWithItsMeasure() {
    assertThat(CrossValidatedStage.read().load(stored("stage")).fit(Visits.of("ill")).getRegParam())
        .isEqualTo(0.1);
  }
}
