package io.apbm.job;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.apbm.LocalSpark;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Typed files, whose rows predict checks while it writes them. */
class ScoredFilesTest extends Workbench {
  private static final int[] ENDS = {0, 10, 5000, 5100};

  /** Spark would read the second of its files first. */
  private Path parts(String name, String... columns) {
    for (int part = 1; part < ENDS.length; part++) {
      parquet(
          name + "/part=" + part,
          LocalSpark.session().range(ENDS[part - 1], ENDS[part], 1, 1).selectExpr(columns));
    }
    return folder.resolve(name);
  }

  /** Of the model of B, with x as the id modulo 4. */
  private void assertScoredInOrder() throws IOException {
    assertThat(predicted("id"))
        .isEqualTo(IntStream.range(0, 5100).mapToObj(String::valueOf).toList());
    assertThat(probabilities())
        .containsExactly(
            IntStream.range(0, 5100)
                .mapToDouble(id -> 1 / (1 + Math.exp(-0.908184 * (id % 4 - 2.5))))
                .toArray(),
            within(1e-5));
  }

  @Test
  void rowsKeepTheirOrderAndABadCellLeavesTheEarlierOutput() throws IOException {
    train(file("b.csv", B)).succeeds();
    predict(parts("doubles", "id", "CAST(id % 4 AS DOUBLE) AS x")).succeeds();
    assertScoredInOrder();
    predict(parts("text", "id", "concat('$', id % 4) AS x")).succeeds();
    assertScoredInOrder();

    predict(parts("bad", "id", "IF(id = 5050, CAST('Infinity' AS DOUBLE), 1) AS x"))
        .isRefused("'x'", "part=3", "row 51");
    assertScoredInOrder();
    try (Stream<Path> left = Files.list(folder)) {
      assertThat(left.map(Path::toString)).noneMatch(name -> name.contains("staging"));
    }
  }

  @Test
  void whatAllFilesShowIsNoted() throws IOException {
    train(file("c.csv", codes("a", "b", "c"))).succeeds();
    Run run = predict(parts("codes", "IF(id % 2 = 1, 'new', 'a') AS code")).succeeds();
    assertThat(run.out()).contains("Wrote 5,100 rows", "2,550 rows", "'code' is far from training");
  }

  @Test
  @Tag("slow")
  void tooManyColumnsAndTasksForTheDriverAreCheckedFirst() throws IOException {
    List<String> noise = IntStream.range(0, 250).mapToObj(column -> "0D AS n" + column).toList();
    train(
            parquet(
                "b",
                select(B, Stream.concat(Stream.of("*"), noise.stream()).toArray(String[]::new))))
        .succeeds();
    Path input =
        parts(
            "wide",
            Stream.concat(Stream.of("id", "id % 4 AS x"), noise.stream()).toArray(String[]::new));
    SparkSession spark = LocalSpark.session();
    spark.conf().set("spark.sql.files.maxPartitionBytes", 800);
    try {
      assertThat(spark.read().parquet(input.toString()).rdd().getNumPartitions())
          .isGreaterThan(200);
      predict(input).succeeds();
    } finally {
      spark.conf().unset("spark.sql.files.maxPartitionBytes");
    }
    assertScoredInOrder();
  }
}
