package io.apbm.job;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.apbm.LocalSpark;
import io.apbm.ParquetFile;
import io.apbm.job.internal.read.InputOptions;
import io.apbm.job.internal.read.Source;
import io.apbm.table.internal.batch.Batch;
import io.apbm.table.internal.batch.ColumnRequest;
import io.apbm.table.internal.batch.Opening;
import io.apbm.table.internal.batch.Table;
import io.apbm.table.internal.frame.Session;
import io.apbm.table.internal.options.TableOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Tables as lakes and warehouses leave them. */
@Tag("journey")
class LakeTablesTest extends Workbench {
  private static final String DATED = "day;x;y\n%s;1;0\n%s;2;1\n%s;3;0\n%s;4;1\n%s;1;1\n%s;4;0\n";

  @ParameterizedTest
  @CsvSource({
    "_delta_log/0.json, '', Delta",
    ".hoodie/hoodie.properties, 2025/01/, Hudi",
    "metadata/v1.metadata.json, data/, Iceberg"
  })
  void aPartOfATableWithALogIsRefused(String log, String between, String name) throws IOException {
    file("t/" + log, "{}");
    Path part = parquet("t/" + between + "day=1", select(B, "*"));
    for (Object input : List.of(part, part + "/*.parquet", folder.resolve("t"))) {
      train(input).isRefused(name, "--where");
    }
    assertThat(assertFit(OBJECTIVE_OF_B, part, "--format", "parquet")).contains("deleted");
  }

  @ParameterizedTest
  @CsvSource({
    "parquet, INT, FLOAT",
    "parquet, BIGINT, SMALLINT",
    "orc, DOUBLE, BIGINT",
    "parquet, 'DECIMAL(5, 1)', STRING"
  })
  void partsMayHoldAColumnInDifferentTypes(String format, String one, String other)
      throws IOException {
    String path = folder.resolve("t").toString();
    select(B, "CAST(x AS " + one + ") AS x", "y").where("x < 3").write().format(format).save(path);
    select(B, "CAST(x AS " + other + ") AS x", "y")
        .where("x >= 3")
        .write()
        .format(format)
        .mode("append")
        .save(path);
    assertFit(OBJECTIVE_OF_B, path);
  }

  @Test
  void sideFilesArePassedOverWithANote() throws IOException {
    file("t/q.csv", B);
    Files.write(folder.resolve("t/q.csv.metadata"), new byte[] {10, 0, 0, 0, 1, 2, 0, 0});
    file("t/README.md", "What this is");
    assertThat(assertFit(OBJECTIVE_OF_B, folder.resolve("t")))
        .contains("'q.csv.metadata'", "'README.md'");
    parquet("p", select(B, "*"));
    file("p/manifest", "{}");
    assertFit(OBJECTIVE_OF_B, folder.resolve("p/*"));
  }

  @Test
  void hivesTextIsRead() throws IOException {
    assertFit(OBJECTIVE_OF_B, file("000000_0", "1\0010/2\0011/3\0010/4\0011"), "--label", 2);
    assertFit(
        OBJECTIVE_OF_B,
        file("lists", "1\001a,b\002c\0010/2\001\\N\0011/3\001d\0010/4\001e;f\0011"),
        "--label",
        3,
        "--features",
        1);
  }

  /** Every entry holds B. */
  private Path zip(String... names) throws IOException {
    try (ZipOutputStream archive =
        new ZipOutputStream(Files.newOutputStream(folder.resolve("in.zip")))) {
      for (String name : names) {
        archive.putNextEntry(new ZipEntry(name));
        archive.write(name.endsWith("/") ? new byte[0] : B.replace('/', '\n').getBytes(UTF_8));
      }
    }
    return folder.resolve("in.zip");
  }

  @Test
  void aZipOfOneTableIsReadAndAnyOtherIsNamed() throws IOException {
    assertFit(OBJECTIVE_OF_B, zip("data/", "README.txt", "data/b.csv", "__MACOSX/data/._b.csv"));
    train(zip("train.csv", "test.csv")).isRefused("several files", "'train.csv', 'test.csv'");
    train(zip("[Content_Types].xml", "xl/workbook.xml")).isRefused("workbook");
    train(zip("b.csv"), "--option", "header=true").isRefused("zip archive");
  }

  @Test
  void theFieldsOfAStructAreColumns() throws IOException {
    Path nested =
        file(
            "n.jsonl",
            IntStream.rangeClosed(1, 4)
                .mapToObj(
                    x ->
                        "{\"user\": {\"x\": %d, \"a b\": {\"c\": 1}}, \"y\": %d}"
                            .formatted(x, 1 - x % 2))
                .collect(Collectors.joining("/")));
    assertFit(OBJECTIVE_OF_B, nested, "--label", "-1");
    assertThat(figure("user.x", "estimate")).isCloseTo(0.908184, within(1e-6));
    predict(nested).succeeds();
    assertThat(Files.readAllLines(folder.resolve("p.csv")).get(0)).startsWith("user,y,prediction");
    assertThat(stockProbabilities(LocalSpark.session().read().json(nested.toString()))[0])
        .isCloseTo(0.2038706, within(1e-6));
    assertFit(
        OBJECTIVE_OF_B,
        nested,
        "--features",
        "user",
        "--exclude",
        "user.a b",
        "--where",
        "user.x > 0");
    assertThat(report().get("terms").asInt()).isEqualTo(1);
  }

  @Test
  void aKeyThatNoRowHasIsMissing() throws IOException {
    train(file("b.csv", "x,z,y/1,1,0/2,0,1/3,0,0/4,1,1/2,1,0/1,0,1")).succeeds();
    predict(file("mean.csv", "x,z/2,0.5")).succeeds();
    double[] atTheMean = probabilities();
    assertThat(predict(file("no_z.jsonl", "{\"x\": 2}")).succeeds().out())
        .contains("Warning: No row has the key 'z'");
    assertThat(probabilities()).containsExactly(atTheMean, within(1e-12));
    predict(file("other.jsonl", "{\"a\": 2}")).isRefused("lacks");
  }

  private Path dated(String pattern, String... days) throws IOException {
    DateTimeFormatter format = DateTimeFormatter.ofPattern(pattern, Locale.ENGLISH);
    Object[] written =
        Stream.of(days).map(day -> LocalDate.parse(day).atStartOfDay().format(format)).toArray();
    return Files.writeString(folder.resolve("dates.csv"), DATED.formatted(written));
  }

  private Path dated(String pattern) throws IOException {
    return dated(
        pattern,
        "2025-01-05",
        "2025-02-11",
        "2025-03-20",
        "2025-09-30",
        "2024-11-02",
        "2024-12-24");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "MM/dd/yyyy | day >= '01/01/2025'",
        "MM/dd/yyyy | '2025-01-01' <= `day`",
        "MM/dd/yyyy | day LIKE '%2025' AND day > DATE '2020-01-01'",
        "d/M/yy h:mm a | day BETWEEN '3/1/25' AND '1/10/2025'",
        "dd.MM.yyyy | year(day) = 2025",
        "MMM d, yyyy | day NOT IN ('2024-11-02', '24 Dec 2024')",
        "yyyy-MM-dd | day > '12/31/2024'",
        "yyyy-MM-dd | day >= '2025'",
        "yyyy-MM-dd'T'HH:mm | day > '2024-12-24 12:00'"
      })
  void datesInTextAreComparedAsDates(String pattern, String condition) throws IOException {
    assertFit(OBJECTIVE_OF_B, dated(pattern), "--where", condition);
  }

  @Test
  void soAreThoseOfATypedSource() throws IOException {
    Dataset<Row> rows =
        LocalSpark.session()
            .read()
            .option("header", true)
            .option("sep", ";")
            .csv(dated("MM/dd/yyyy").toString());
    assertFit(OBJECTIVE_OF_B, parquet("text", rows), "--where", "day >= '2025-01-01'");
    Path typed = parquet("typed", rows.selectExpr("to_date(day, 'MM/dd/yyyy') AS day", "x", "y"));
    assertFit(OBJECTIVE_OF_B, typed, "--where", "day > '12/31/2024'");
    train(typed, "--where", "day > '01/02/2025'").isRefused("ambiguous");
  }

  @Test
  void aDoubtAboutDayAndMonthIsRefused() throws IOException {
    Path file =
        dated(
            "MM/dd/yyyy",
            "2025-01-05",
            "2025-02-11",
            "2025-03-02",
            "2025-09-03",
            "2024-11-02",
            "2024-12-04");
    train(file, "--where", "day >= '2025-01-01'").isRefused("ambiguous", "to_date");
    assertFit(OBJECTIVE_OF_B, file, "--where", "to_date(day, 'M/d/yyyy') >= '2025-01-01'");
    train(dated("MM/dd/yyyy"), "--where", "day > '31/12/2024'").isRefused("another order");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void nanosecondTimestampsAreTimes(boolean instants) throws IOException {
    long newYear = 1_735_689_600_000_000_000L;
    long week = 604_800_000_000_000L;
    Path file =
        ParquetFile.write(
            folder.resolve("n.parquet"),
            "required int64 day (TIMESTAMP(NANOS, "
                + instants
                + ")); required double x; required int32 y;",
            Map.of(),
            new Object[][] {
              {newYear + week + 1, 1, 0},
              {newYear + week, 2, 1},
              {newYear + week, 3, 0},
              {newYear + week, 4, 1},
              {newYear - week, 1, 1}
            });
    assertFit(OBJECTIVE_OF_B, file, "--where", "day >= '2025-01-01'");
    predict(file).succeeds();
    assertThat(predicted("day").get(0))
        .isEqualTo("2025-01-08T00:00:00.000000001" + (instants ? "Z" : ""));
  }

  @Test
  void textTasksPreferTheHostsOfTheirBlocks() throws Exception {
    Session spark = Session.of(LocalSpark.session());
    MockStore.register(spark.context().hadoopConfiguration());
    Table table =
        new Source(spark, new InputOptions(MockStore.uri(file("b.csv", B))))
            .open(Opening.forTraining(List.of(), TableOptions.NONE.cellFormat()));
    JavaRDD<Batch> batches = table.reader().apply(ColumnRequest.of(List.of(0)));
    assertThat(
            spark
                .context()
                .getClass()
                .getMethod("getPreferredLocs", RDD.class, int.class)
                .invoke(spark.context(), batches.rdd(), 0)
                .toString())
        .contains("host-of-b.csv");
  }
}
