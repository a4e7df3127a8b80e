package io.apbm.job;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.apbm.LocalSpark;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.io.TempDir;

/** A folder with small tables, in which / separates the lines, and the commands run on them. */
abstract class Workbench {
  /** Unpenalised, its slope is 0.908184. */
  static final String B = "x,y/1,0/2,1/3,0/4,1";

  static final double OBJECTIVE_OF_B = 0.586871634;

  /** Three codes with four rows each, of which 1, 3 and 2 are positive. */
  static final double OBJECTIVE_OF_C = 0.605939156599;

  static final int[] LABELS_OF_C = {1, 0, 0, 0, 1, 1, 1, 0, 1, 1, 0, 0};

  @TempDir Path folder;

  /** Loading takes seconds, so it is kept until the next training. */
  private PipelineModel pipeline;

  /** For the rows of C. */
  static String codes(String... three) {
    return "code,y"
        + IntStream.range(0, 12)
            .mapToObj(row -> "/" + three[row / 4] + "," + LABELS_OF_C[row])
            .collect(Collectors.joining());
  }

  Path file(String name, String lines) throws IOException {
    Files.createDirectories(folder.resolve(name).getParent());
    return Files.writeString(folder.resolve(name), lines.replace('/', '\n') + "\n");
  }

  /** The table as text, with these columns selected. */
  Dataset<Row> select(String lines, String... columns) {
    SparkSession spark = LocalSpark.session();
    return spark
        .read()
        .option("header", true)
        .csv(spark.createDataset(List.of(lines.split("/", -1)), Encoders.STRING()))
        .selectExpr(columns)
        .coalesce(1);
  }

  Path parquet(String name, Dataset<Row> rows) {
    rows.write().parquet(folder.resolve(name).toString());
    return folder.resolve(name);
  }

  Path model() {
    return folder.resolve("out");
  }

  private static Run run(List<Object> first, Object... more) {
    return Run.of(Stream.concat(first.stream(), Stream.of(more)).toArray());
  }

  /** With the label y, unless another is given. */
  Run train(Object input, Object... flags) {
    pipeline = null;
    List<Object> line =
        new ArrayList<>(List.of("train", "--input", input, "--output", model(), "--overwrite"));
    line.addAll(List.of(flags).contains("--label") ? List.of() : List.of("--label", "y"));
    return run(line, flags);
  }

  JsonNode report() throws IOException {
    return Run.json(model().resolve("report.json"));
  }

  /** Gives what was printed. */
  String assertFit(double objective, Object input, Object... flags) throws IOException {
    Run run = train(input, flags).succeeds();
    assertThat(report().get("objective").asDouble())
        .as(run.out())
        .isCloseTo(objective, within(1e-8));
    return run.out();
  }

  /** Of the unpenalised fit. */
  double figure(String term, String name) throws IOException {
    for (JsonNode row : report().at("/inference/terms")) {
      if (row.get("term").asText().equals(term)) {
        return row.get(name).asDouble();
      }
    }
    throw new AssertionError("There is no term " + term + " in " + report().get("inference"));
  }

  Run predict(Object input, Object... flags) {
    return run(
        List.of(
            "predict",
            "--model",
            model(),
            "--input",
            input,
            "--output",
            folder.resolve("p.csv"),
            "--overwrite"),
        flags);
  }

  /** A column of the last predictions, none of whose cells has a comma. */
  List<String> predicted(String column) throws IOException {
    List<List<String>> rows =
        Files.readAllLines(folder.resolve("p.csv")).stream()
            .map(line -> List.of(line.split(",", -1)))
            .toList();
    return rows.stream().skip(1).map(row -> row.get(rows.get(0).indexOf(column))).toList();
  }

  double[] probabilities() throws IOException {
    return predicted("probability_1").stream().mapToDouble(Double::parseDouble).toArray();
  }

  Run evaluate(Object input, Object... flags) {
    return run(
        List.of(
            "evaluate",
            "--model",
            model(),
            "--input",
            input,
            "--output",
            folder.resolve("e.json"),
            "--overwrite"),
        flags);
  }

  JsonNode evaluation() throws IOException {
    return Run.json(folder.resolve("e.json"));
  }

  /** By the saved pipeline, in plain Spark. */
  double[] stockProbabilities(Dataset<Row> rows) {
    pipeline =
        pipeline == null ? PipelineModel.load(model().resolve("model").toString()) : pipeline;
    return pipeline.transform(rows).select("probability").collectAsList().stream()
        .mapToDouble(row -> row.<Vector>getAs(0).apply(1))
        .toArray();
  }
}
