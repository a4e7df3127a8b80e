package io.apbm.table;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.apbm.LocalSpark;
import java.util.HexFormat;
import java.util.stream.Stream;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * Three groups of 20 rows with 4, 10 and 16 events, whose scores are 0.2, 0.5 and 0.8 as categories
 * or on a line.
 */
final class Groups {
  static final double[] SCORES = {0.2, 0.5, 0.8};

  private Groups() {}

  /** Text as an SQL literal, whatever it holds. */
  static String text(String cell) {
    return "CAST(X'" + HexFormat.of().formatHex(cell.getBytes(UTF_8)) + "' AS STRING)";
  }

  static String[] texts(String... cells) {
    return Stream.of(cells).map(Groups::text).toArray(String[]::new);
  }

  /** The column x has each group's cell, which is given in SQL. */
  static Dataset<Row> of(String... cells) {
    return LocalSpark.session()
        .range(0, 60, 1, 1)
        .selectExpr(
            "array(%s)[CAST(id / 20 AS INT)] AS x".formatted(String.join(", ", cells)),
            "IF(id % 20 < 4 + 6 * floor(id / 20), 1, 0) AS label");
  }

  /** A row for each cell. */
  static Dataset<Row> rows(String... cells) {
    return LocalSpark.session()
        .sql("SELECT explode(array(%s)) AS x".formatted(String.join(", ", cells)));
  }

  static TableFit fit(Dataset<Row> rows, Object... options) {
    TableLogisticRegression estimator =
        new TableLogisticRegression().option("tol", 1e-14).option("noInference", true);
    for (int at = 0; at < options.length; at += 2) {
      estimator.option((String) options[at], options[at + 1]);
    }
    return TableFit.of(estimator.fit(rows));
  }

  static double[] predicted(TableFit fit, Dataset<Row> rows) {
    return fit.predict(rows).select("probability_1").collectAsList().stream()
        .mapToDouble(row -> row.getDouble(0))
        .toArray();
  }

  static double[] transformed(PipelineModel model, Dataset<Row> rows) {
    return model.transform(rows).select("probability").collectAsList().stream()
        .mapToDouble(row -> row.<Vector>getAs(0).apply(1))
        .toArray();
  }

  static void assertScores(TableFit fit, Dataset<Row> rows, double... expected) {
    assertThat(predicted(fit, rows)).as("predict").containsExactly(expected, within(1e-5));
    assertThat(transformed(fit.model(), rows))
        .as("transform")
        .containsExactly(expected, within(1e-5));
  }
}
