package io.apbm.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.apbm.LocalSpark;
import java.nio.file.Path;
import java.util.Map;
import java.util.UUID;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.streaming.Trigger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A stream gets the columns and the scores of a batch. */
class StreamTest {
  @TempDir Path folder;

  private static Dataset<Row> rows(String cells) {
    return LocalSpark.session()
        .sql(
            "FROM VALUES "
                + cells
                + " t(id, x, day, v) SELECT id, x AS ` x`, named_struct('day', day) AS s, v");
  }

  private static TableFit fit() {
    return Groups.fit(
        LocalSpark.session()
            .range(0, 200, 1, 1)
            .selectExpr(
                "id % 7 AS x",
                "named_struct('day', date_add(date '2025-01-01', int(id))) AS s",
                "array(id % 3, id % 5) AS v",
                "id % 7 + id % 2 > 3 = (id % 11 > 0) AS label"),
        "curves",
        "auto",
        "tol",
        1e-6);
  }

  private Dataset<Row> streamed(TableFit fit, Dataset<Row> rows, Map<String, ?> options)
      throws Exception {
    String name = "scores_" + UUID.randomUUID().toString().replace('-', '_');
    String files = folder.resolve(name).toString();
    rows.coalesce(1).write().parquet(files);
    Dataset<Row> stream = rows.sparkSession().readStream().schema(rows.schema()).parquet(files);
    fit.predict(stream, options)
        .writeStream()
        .format("memory")
        .queryName(name)
        .trigger(Trigger.AvailableNow())
        .start()
        .awaitTermination();
    return rows.sparkSession().table(name);
  }

  @Test
  void goodAndBadRowsComeOutAsInABatch() throws Exception {
    TableFit fit = fit();
    Dataset<Row> rows =
        rows(
            "(1, '2', '2025-03-01', array(1, 2)), (2, 'many', '2025-03-02', array(1, 2)), (3, NULL, NULL, array(0, 0)),"
                + " (4, '6', 'soon', array(1, 2)), (5, '5.5', '2025-03-03', array(1, 2, 3)), (6, '1', '2025-03-04', NULL)");
    Map<String, ?> options = Map.of("maxBadShare", 0.7, "reasons", 1, "contributions", true);
    Dataset<Row> batch = fit.predict(rows, options);
    Dataset<Row> stream = streamed(fit, rows, options);
    assertThat(stream.schema().catalogString()).isEqualTo(batch.schema().catalogString());
    assertThat(stream.collectAsList()).isEqualTo(batch.collectAsList());
    String vector = "'v' cannot be read as a vector of 2 finite numbers";
    assertThat(stream.select("problem").as(Encoders.STRING()).collectAsList())
        .containsExactly(
            null,
            "'x' cannot be read as a finite number",
            null,
            "'s.day' cannot be read as a date or time",
            vector,
            vector);
    assertThat(stream.where("prediction IS NULL").count()).isEqualTo(4);

    assertThatThrownBy(() -> streamed(fit, rows, Map.of()))
        .hasStackTraceContaining(
            "'x' cannot be read as a finite number: 'many'. To go on past such rows, give `maxBadShare`.");
    assertThatThrownBy(
            () -> streamed(fit, rows("(1, '1,234', '2025-03-01', array(1, 2))"), Map.of()))
        .hasStackTraceContaining("'x' cannot be read");
    Dataset<Row> many = rows.crossJoin(rows.sparkSession().range(40).drop("id"));
    assertThatThrownBy(() -> streamed(fit, many, Map.of("maxBadShare", 0.1)))
        .hasStackTraceContaining("over `maxBadShare=0.1`");
  }
}
