package io.apbm.job.internal.read;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.github.luben.zstd.ZstdOutputStream;
import io.apbm.LocalSpark;
import io.apbm.ParquetFile;
import io.apbm.job.MockStore;
import io.apbm.table.internal.batch.Batch;
import io.apbm.table.internal.batch.ColumnRequest;
import io.apbm.table.internal.batch.Opening;
import io.apbm.table.internal.batch.Table;
import io.apbm.table.internal.frame.Session;
import io.apbm.table.internal.options.TableOptions;
import io.apbm.table.internal.profile.Holdout;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorOutputStream;
import org.apache.spark.SparkConf;
import org.apache.spark.serializer.KryoSerializer;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** No row is lost or invented, wherever the rows are. Each has its own x, from 0.5 up. */
@Tag("journey")
class SourcesTest {
  private final SparkSession spark = LocalSpark.session();

  @TempDir Path folder;

  private static List<Double> xs(int from, int to) {
    return IntStream.range(from, to).mapToObj(row -> row + 0.5).toList();
  }

  private static byte[] csv(int from, int to, boolean header) {
    return IntStream.range(from, to)
        .mapToObj(row -> row + ".5," + row % 2 + "\n")
        .collect(Collectors.joining("", header ? "x,label\n" : "", ""))
        .getBytes(UTF_8);
  }

  private Dataset<Row> frame(int from, int to) {
    return spark.range(from, to, 1, 1).selectExpr("id + 0.5d AS x", "id % 2 AS label");
  }

  private Reading onMockStore(Path input, String... flags) throws IOException {
    MockStore.register(spark.sparkContext().hadoopConfiguration());
    return Reading.of(
        Stream.concat(Stream.of("--input", MockStore.uri(input)), Stream.of(flags)).toList(),
        Holdout.NONE);
  }

  private static byte[] packed(String codec, byte[] text) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (OutputStream out =
        switch (codec) {
          case "gz" -> new GZIPOutputStream(bytes);
          case "zst" -> new ZstdOutputStream(bytes);
          default -> new BZip2CompressorOutputStream(bytes);
        }) {
      out.write(text);
    }
    return bytes.toByteArray();
  }

  private Path members(String codec, int count) throws IOException {
    Path file = folder.resolve("in.csv." + codec);
    try (OutputStream out = Files.newOutputStream(file)) {
      for (int member = 0; member < count; member++) {
        out.write(packed(codec, csv(100 * member, 100 * member + 100, member == 0)));
      }
    }
    return file;
  }

  @ParameterizedTest
  @ValueSource(strings = {"gz", "zst", "bz2"})
  void everyMemberOfACompressedFileIsReadAndACutOneRefused(String codec) throws IOException {
    Path file = members(codec, 20);
    assertThat(onMockStore(file).term(0)).isEqualTo(xs(0, 2000));
    Files.write(
        file, Arrays.copyOf(packed(codec, csv(0, 100, false)), 30), StandardOpenOption.APPEND);
    assertThatThrownBy(() -> onMockStore(file)).hasMessageContaining("Cannot read");
  }

  @Test
  void zerosAfterAGzipFileArePaddingAndOtherBytesAreDamage() throws IOException {
    Path file = Files.write(members("gz", 2), new byte[100], StandardOpenOption.APPEND);
    assertThat(onMockStore(file).term(0)).isEqualTo(xs(0, 200));
    Files.write(file, new byte[] {0x1f}, StandardOpenOption.APPEND);
    assertThatThrownBy(() -> onMockStore(file)).hasMessageContaining("Cannot read");
  }

  @Test
  void theDriverOpensOnlyTheFirstTextFileAndUnfinishedCopiesArePassedOver() throws IOException {
    Files.write(folder.resolve("a.csv"), csv(0, 10, true));
    Files.write(Files.createDirectory(folder.resolve("more")).resolve("b.csv"), csv(10, 20, true));
    Files.write(folder.resolve("c.csv._COPYING_"), csv(20, 30, true));
    MockStore.OPENED_ON_DRIVER.clear();
    assertThat(onMockStore(folder).term(0)).isEqualTo(xs(0, 20));
    assertThat(MockStore.OPENED_ON_DRIVER).containsOnlyKeys("a.csv");
  }

  @Test
  void aCompressedFileWithNoExtensionIsNotSplit() throws IOException {
    Path file = Files.move(members("gz", 20), folder.resolve("in"));
    spark.conf().set("spark.sql.files.maxPartitionBytes", 1000);
    try {
      assertThat(onMockStore(file).term(0)).isEqualTo(xs(0, 2000));
    } finally {
      spark.conf().unset("spark.sql.files.maxPartitionBytes");
    }
  }

  @Test
  void aFileThatOneTaskReadsIsSharedOutForTheFit() throws IOException {
    Reading read = Reading.of(members("gz", 400));
    assertThat(read.partitions()).isEqualTo(2);
    assertThat(read.term(0).stream().sorted().toList()).isEqualTo(xs(0, 40_000));
  }

  @ParameterizedTest
  @ValueSource(strings = {"parquet", "orc", "json"})
  void formatsAreToldByContentAndReadFromEverySubfolder(String format) throws IOException {
    frame(0, 10).write().format(format).mode("append").save(folder.toString());
    frame(10, 20).write().format(format).save(folder.resolve("later/on").toString());
    frame(20, 30).write().format(format).save(folder.resolve("old [1]/year=1999").toString());
    Files.writeString(folder.resolve("next._COPYING_"), "half a file");
    Reading read = onMockStore(folder, "--features", "x");
    assertThat(read.term(0)).containsExactlyInAnyOrderElementsOf(xs(0, 30));
    assertThat(onMockStore(folder, "--features", "x", "--where", "year = 1999").term(0))
        .isEqualTo(xs(20, 30));
  }

  @Test
  void theHeldOutRowsOfAFolderDoNotDependOnWhereItIsOrHowItIsSplit() throws IOException {
    Path first = folder.resolve("first");
    frame(0, 2000)
        .repartition(3)
        .write()
        .option("parquet.block.size", 1024)
        .parquet(first.toString());
    List<Double> kept = Reading.of(first, new Holdout(0.5, 3, false)).term(0);
    assertThat(kept).hasSizeBetween(900, 1100);
    Path moved = Files.move(first, Files.createDirectory(folder.resolve("a b")).resolve("moved"));
    spark.conf().set("spark.sql.files.maxPartitionBytes", 2000);
    try {
      Reading split = Reading.of(moved, new Holdout(0.5, 3, false));
      assertThat(split.partitions()).isGreaterThan(3);
      assertThat(split.term(0).stream().sorted().toList())
          .isEqualTo(kept.stream().sorted().toList());
    } finally {
      spark.conf().unset("spark.sql.files.maxPartitionBytes");
    }
  }

  @Test
  void aFolderOfManyFilesIsReadWhole() throws IOException {
    Path one = folder.resolve("one");
    frame(0, 2).write().parquet(one.toString());
    Path part = one.resolve(one.toFile().list((in, name) -> name.startsWith("part-"))[0]);
    Path many = Files.createDirectory(folder.resolve("many"));
    for (int copy = 0; copy < 101; copy++) {
      Files.copy(part, many.resolve(copy + ".parquet"));
    }
    assertThat(Reading.of(many).rows()).hasSize(202);
    Files.copy(part, Files.createDirectory(many.resolve("late")).resolve("last.parquet"));
    assertThat(Reading.of(many).rows()).hasSize(204);
  }

  @Test
  void aTableWithALogIsNotTakenForItsFiles() throws IOException {
    frame(0, 10).write().mode("append").parquet(folder.toString());
    Files.createDirectory(folder.resolve("_delta_log"));
    assertThatThrownBy(() -> Reading.of(folder)).hasMessageContaining("--format delta");
    assertThatThrownBy(() -> Reading.of(folder.resolve("*.parquet")))
        .hasMessageContaining("--format delta");
    assertThatThrownBy(() -> Reading.of(folder, "--format", "delta"))
        .hasMessageContainingAll("Cannot read", "delta");
    assertThat(Reading.of(folder, "--format", "parquet").term(0)).isEqualTo(xs(0, 10));
  }

  @Test
  void aStreamsFolderAmongOthersIsRefused() throws IOException {
    frame(0, 10).write().mode("append").parquet(folder.toString());
    frame(10, 20).write().parquet(folder.resolve("stream").toString());
    Files.createDirectory(folder.resolve("stream/_spark_metadata"));
    assertThatThrownBy(() -> Reading.of(folder)).hasMessageContaining("written by a stream");
  }

  @Test
  void everyArrayOfAJsonFileIsReadOrTheFileRefused() throws IOException {
    String page = "[{\"x\": %d.5, \"label\": 0}, {\"x\": %d.5, \"label\": 1}]\n";
    Path file =
        Files.writeString(folder.resolve("in"), page.formatted(0, 1) + page.formatted(2, 3));
    assertThat(Reading.of(file).term(0)).isEqualTo(xs(0, 4));
    Files.writeString(file, page.formatted(0, 1).replace("[", "[\n"));
    assertThatThrownBy(() -> Reading.of(file)).hasMessageContaining("--option multiLine=true");
    assertThat(Reading.of(file, "--option", "multiLine=true").term(0)).isEqualTo(xs(0, 2));
  }

  @Test
  void sparksCsvSourceDoesNotMixUpTheColumnsOfTwoFiles() throws IOException {
    Files.writeString(folder.resolve("a.csv"), "x,z,label\n1,2,0\n3,4,1\n");
    Files.writeString(folder.resolve("b.csv"), "z,x,label\n2,1,0\n4,3,1\n");
    assertThatThrownBy(() -> Reading.of(folder, "--option", "header=true"))
        .hasStackTraceContaining("header does not conform");
  }

  @Test
  void aViewOfTheCatalogIsReadWithItsCondition() throws IOException {
    frame(0, 200).repartition(2).createOrReplaceTempView("sources_test");
    assertThat(
            Reading.of(List.of("--table", "sources_test", "--where", "x < 100"), Holdout.NONE)
                .term(0))
        .containsExactlyInAnyOrderElementsOf(xs(0, 100));
    spark.catalog().dropTempView("sources_test");
    assertThatThrownBy(() -> Reading.of(List.of("--table", "sources_test"), Holdout.NONE))
        .hasMessageContainingAll("Cannot read", "sources_test");
  }

  @Test
  void optionsGoToSparksOwnSource() throws IOException {
    Path file = Files.writeString(folder.resolve("in"), "x::label\n% note\n0.5::0\n1.5::1\n");
    String[] flags = {
      "--format", "csv", "--option", "sep=::", "--option", "header=true", "--option", "comment=%"
    };
    assertThat(Reading.of(file, flags).term(0)).isEqualTo(xs(0, 2));
    assertThatThrownBy(() -> Reading.of(file, "--option", "sep=::", "--no-header"))
        .hasMessageContaining("its own options");
  }

  @Test
  void everyTypeOfNumberKeepsItsValueInShortAndLongColumns() throws IOException {
    String[] types = {
      "tinyint", "smallint", "int", "bigint", "float", "double", "decimal(9, 3)", "decimal(30, 3)"
    };
    Stream<String> columns =
        IntStream.range(0, types.length)
            .mapToObj(at -> "cast(nullif(id % 120, 60) AS " + types[at] + ") AS x" + at);
    spark
        .range(0, 242, 1, 1)
        .selectExpr(Stream.concat(columns, Stream.of("id % 2 AS label")).toArray(String[]::new))
        .write()
        .mode("append")
        .parquet(folder.toString());
    Reading read = Reading.of(folder, "--features", "1,2,3,4,5,6,7,8");
    double mean = (2 * (119 * 120 / 2 - 60) + 1) / 240.0;
    for (int column = 0; column < types.length; column++) {
      for (int row = 0; row < 242; row++) {
        assertThat(read.rows().get(row).get(column + 1))
            .isCloseTo(row % 120 == 60 ? mean : row % 120, within(1e-9));
      }
    }
  }

  @Test
  void aParquetColumnThatSparkCannotReadIsLeftOutAndKeepsItsPosition() throws IOException {
    Path file =
        ParquetFile.write(
            folder.resolve("other.parquet"),
            "required int64 at (TIME(NANOS, true)); required double x; required int32 y;",
            Map.of(),
            IntStream.range(0, 4)
                .mapToObj(row -> new Object[] {row, row + 0.5, row % 2})
                .toArray(Object[][]::new));
    Reading read = Reading.of(file, "--label", "3");
    assertThat(read.featureNames()).containsExactly("x");
    assertThat(read.term(0)).isEqualTo(xs(0, 4));
    assertThat(read.notices()).contains("Left out 'at'");
  }

  @Test
  void aBatchGoesThroughKryoWithNothingRegistered() throws IOException {
    Path file = Files.writeString(folder.resolve("in"), "0 1:1\n1 2:5\n");
    Table table =
        new Source(Session.of(spark), new InputOptions(file.toString()))
            .open(Opening.forTraining(List.of(), TableOptions.NONE.cellFormat()));
    Object[] packed =
        table.reader().apply(ColumnRequest.of(List.of(0, 1))).map(Batch::pack).first();
    var kryo =
        new KryoSerializer(new SparkConf().set("spark.kryo.registrationRequired", "true"))
            .newInstance();
    scala.reflect.ClassTag<Object[]> tag = scala.reflect.ClassTag$.MODULE$.apply(Object[].class);
    Batch copy = Batch.unpack(kryo.deserialize(kryo.serialize(packed, tag), tag));
    assertThat(copy.scalars(0).text(1)).isEqualTo("1");
    assertThat(copy.vectors(1).values()).containsExactly(1, 5);
  }
}
