package io.apbm.job.internal.read;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.apbm.LocalSpark;
import io.apbm.Sample;
import io.apbm.model.internal.message.UsageException;
import io.apbm.table.internal.profile.Holdout;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The same table, saved in many ways. */
@Tag("journey")
class FileFormsTest {
  private static final String CLEAN =
      "size,city,label\n1200.5,Zürich,no\n-2,Bern,yes\n0.25,Bern,no\n4,Bern,yes\n";
  private static final List<List<Double>> ROWS =
      List.of(
          List.of(0., 1200.5, 1.), List.of(1., -2., 0.), List.of(0., .25, 0.), List.of(1., 4., 0.));
  private static final List<List<Double>> LIBSVM_ROWS =
      List.of(List.of(0., 1., 0.), List.of(1., 2., 5.), List.of(0., 0., 0.));

  @TempDir Path folder;

  private Path file(String text) throws IOException {
    return Files.writeString(folder.resolve("in"), text);
  }

  static Stream<String> csvForms() {
    return Stream.of(
        CLEAN,
        "\ufeff" + CLEAN,
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r").strip(),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", "   "),
        CLEAN.replace(",", " , "),
        CLEAN.replace(",", ";").replace(".", ",").replace("1200", "1.200"),
        CLEAN.replace("1200.5", "\"$1,200.50\"").replace("-2", "(2)"),
        CLEAN.replace("\n", ",\n"),
        CLEAN.replace("\n-2", "\n\n,,\nsize,city,label\n-2"),
        CLEAN.replace("Zürich", "\"Zürich,\n\"\"ZH\"\"\""),
        CLEAN.replace("-2,Bern,yes", "-2,BERN,Yes"),
        CLEAN.substring(CLEAN.indexOf('\n') + 1),
        CLEAN.substring(CLEAN.indexOf('\n') + 1).replace("\n", ",\n"),
        "Sales by city,,\n\n" + CLEAN,
        "sep=|\n" + CLEAN.replace(",", "|"),
        CLEAN.replaceAll("[^,\n]+", "\"$0\""),
        "size city label\nant 1200.5 Zürich no\nbee -2 Bern yes\ncat 0.25 Bern no\ndog 4 Bern yes\n");
  }

  @ParameterizedTest
  @MethodSource("csvForms")
  void csvGivesTheCleanRows(String text) throws IOException {
    assertThat(Reading.of(file(text), "--label", "-1").rows()).isEqualTo(ROWS);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-16", "UTF-16LE", "x-UTF-16LE-BOM", "windows-1252"})
  void encodingsKeepTheAccents(String encoding) throws IOException {
    Reading read =
        Reading.of(Files.writeString(folder.resolve("in"), CLEAN, Charset.forName(encoding)));
    assertThat(read.rows()).isEqualTo(ROWS);
    assertThat(read.schema().effects().get(1).term(0)).isEqualTo("city = Zürich");
  }

  @Test
  void anotherScriptNeedsItsEncodingNamed() throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("in"),
            CLEAN.replace("Zürich", "Москва"),
            Charset.forName("windows-1251"));
    assertThatThrownBy(() -> Reading.of(file)).hasMessageContainingAll("line 2", "--encoding");
    assertThat(Reading.of(file, "--encoding", "windows-1251").schema().effects().get(1).term(0))
        .isEqualTo("city = Москва");
  }

  @Test
  void aFolderMayMixPackingAndColumnOrder() throws IOException {
    Path parts = Files.createDirectory(folder.resolve("parts [1]"));
    Files.writeString(parts.resolve("a.csv"), "size,city,label\n1200.5,Zürich,no\n-2,Bern,yes\n");
    try (OutputStream out =
        new GZIPOutputStream(Files.newOutputStream(parts.resolve("b.csv.gz")))) {
      out.write("LABEL;size;city\nno;0.25;Bern\nyes;4;Bern\n".getBytes(UTF_8));
    }
    Files.writeString(parts.resolve("_SUCCESS"), "done");
    assertThat(Reading.of(parts).rows()).isEqualTo(ROWS);
    assertThat(Reading.of(folder.resolve("part*/*.csv")).rows()).isEqualTo(ROWS.subList(0, 2));

    Files.writeString(parts.resolve("c.csv"), "size,town,label\n1,Bern,no\n");
    assertThatThrownBy(() -> Reading.of(parts)).hasMessageContainingAll("c.csv", "other columns");
  }

  @Test
  void aFooterIsPassedOverOnRequest() throws IOException {
    Reading read =
        Reading.of(file(CLEAN + "\nTotal,4,2\n,,\nPrinted today\n\n"), "--skip-footer", "2");
    assertThat(read.rows()).isEqualTo(ROWS);
    assertThat(read.notices()).contains("2 lines below the table");
  }

  @Test
  void theConditionSeesNumbersAsNumbersAndWordsAsText() throws IOException {
    Path file = file(CLEAN + "10,Basel,yes\nNA,Bern,no\n-10,Bern,no\n");
    Reading read = Reading.of(file, "--where", "size > -2.5 AND city <> 'Basel'");
    assertThat(read.rows()).isEqualTo(ROWS);
    assertThat(read.notices()).contains("--where left out 3 rows");
    assertThatThrownBy(() -> Reading.of(file, "--where", "town = 1"))
        .hasMessageContainingAll("--where", "town");
    assertThatThrownBy(() -> Reading.of(file, "--where", "size > 1e9"))
        .hasMessageContaining("No row meets");
  }

  @Test
  void theConditionNeverJudgesAnotherValueThanTheFileMeans() throws IOException {
    Path grouped = file("amount;rate;label\n1.200;0,5;a\n950;0,25;b\n2.000;1;b\n");
    assertThatThrownBy(() -> Reading.of(grouped, "--where", "amount > 1000"))
        .hasMessageContainingAll("line 2", "--decimal");
    assertThat(Reading.of(grouped, "--where", "amount > 1000", "--decimal", "comma").term(0))
        .containsExactly(1200.0, 2000.0);

    Path ids = file("key,x,label\n1234567890123456789,1,a\n1234567890123456788,2,a\n7,3,b\n");
    assertThat(Reading.of(ids, "--where", "key <> 1234567890123456789", "--features", "x").term(0))
        .containsExactly(2.0, 3.0);

    Path parts = Files.createDirectory(folder.resolve("parts"));
    Files.writeString(parts.resolve("a.csv"), "age,wage,label\n30,,a\n");
    Files.writeString(parts.resolve("b.csv"), "age,wage,label\nunsaid,2.5,a\n40,3,b\n50,1,b\n");
    assertThat(Reading.of(parts, "--where", "wage > 2", "--exclude", "age").term(0))
        .containsExactly(2.5, 3.0);
    assertThatThrownBy(() -> Reading.of(parts, "--where", "age > 2"))
        .hasMessageContainingAll("b.csv, line 2", "'unsaid'");
  }

  @Test
  void aGzipFileCutShortIsRefused() throws IOException {
    Path file = folder.resolve("in.gz");
    try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(file))) {
      out.write(CLEAN.getBytes(UTF_8));
    }
    byte[] bytes = Files.readAllBytes(file);
    Files.write(file, Arrays.copyOf(bytes, bytes.length - 12));
    assertThatThrownBy(() -> Reading.of(file)).hasMessageContainingAll("Cannot read", "in.gz");
  }

  @Test
  void parquetKeepsItsTypes() throws IOException {
    Path file = folder.resolve("table");
    LocalSpark.session()
        .sql(
            "SELECT /*+ COALESCE(1) */ * FROM VALUES (1.5, array(1f, 2f), current_date(), true),"
                + " (null, array(3f, 0f), current_date(), false) AS t(`a.b`, parts, day, label)")
        .write()
        .parquet(file.toString());
    Reading read = Reading.of(file);
    assertThat(read.rows()).containsExactly(List.of(1., 1.5, 1., 2.), List.of(0., 1.5, 3., 0.));
    assertThat(read.notices()).contains("Left out 'day'", "1 missing value");
  }

  @ParameterizedTest
  @ValueSource(strings = {"3, 2, 1", "1, 2, 4", "0, 0, 2", "0, 1, 2, 3"})
  void aMalformedVectorInParquetIsNamedWithItsRow(String indices) {
    String struct =
        "named_struct('type', 0y, 'size', 4, 'indices', if(id = 1, array(%s), array(0, 1, 2)), 'values', array(1d, 2d, 3d))";
    String plain = folder.resolve("plain").toString();
    Path file = folder.resolve("vectors");
    LocalSpark.session()
        .range(0, 2, 1, 1)
        .selectExpr("double(id) as label", struct.formatted(indices) + " as features", "1d as w")
        .write()
        .parquet(plain);
    LocalSpark.session()
        .read()
        .schema(Sample.SCHEMA)
        .parquet(plain)
        .write()
        .parquet(file.toString());

    assertThatThrownBy(() -> Reading.of(file))
        .hasMessageContaining("row 2: column 'features' holds a malformed value");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "0 1:1\n1 1:2 2:5\n0\n",
        "-1 1:1\n+1 1:2 2:5\n-1.0\n",
        "2 0:1\n10 0:2 1:5\n2\n",
        "# note\n0\tqid:3\t1:1 # note\r\n\r\n1 qid:3 2:5 1:2\r\n0 "
      })
  void libsvmGivesTheCleanRows(String text) throws IOException {
    assertThat(Reading.of(file(text)).rows()).isEqualTo(LIBSVM_ROWS);
  }

  static Stream<List<String>> faults() {
    return Stream.of(
        List.of("0 1:1\n1 2:1 1:3 2:2\n", "line 2: index 2 comes twice"),
        List.of("0 1:1\n1 1:1\n1 1:nan\n", "line 3: the value in '1:nan'"),
        List.of("0 1:1\n1 99999999999:1\n", "over the limit"),
        List.of(CLEAN + "5,Bern\n", "line 6: '5,Bern' has 2 fields"),
        List.of(CLEAN + "5,Bern,no,7\n", "line 6: '5,Bern,no,7' has 4 fields"),
        List.of(CLEAN + "5,\"Bern,no\n6,\"Bern\",no\n", "line 6: a quote opens here"),
        List.of("x;label\n1.234;0\n2.500;1\n", "--decimal"),
        List.of("size,city,label\n", "no rows"),
        List.of("{\"x\": 1, \"label\": 0}\n{\"x\": 2, \"lab\n", "as JSON"),
        List.of(CLEAN + "\nTotal: 1202.75\n", "--skip-footer 1"),
        List.of(
            "% note\n@relation t\n@attribute x numeric\n@data\n1\n",
            "ARFF format. Save it as CSV, or read its rows with --skip-lines 4"),
        List.of("PK\3\4abc", "Save the sheet as CSV"),
        List.of("", "is empty"));
  }

  @ParameterizedTest
  @MethodSource("faults")
  void aFaultIsNamed(List<String> textAndMessage) throws IOException {
    Path file = file(textAndMessage.get(0));
    assertThatThrownBy(() -> Reading.of(file))
        .hasStackTraceContaining(UsageException.class.getName())
        .hasMessageContaining(textAndMessage.get(1));
  }

  private static String numberedRows(String note) {
    return IntStream.range(0, 300)
        .mapToObj(row -> (row + 7) + "," + (row == 250 ? note : "a") + "," + row % 2)
        .collect(Collectors.joining("\r\n", "x,note,label\r\n", "\r\n"));
  }

  @Test
  void splittingChangesNeitherRowsNorLinesNorTheHoldout() throws IOException {
    Holdout holdout = new Holdout(0.3, 1, false);
    List<Double> kept = Reading.of(file(numberedRows("b")), holdout).term(0);
    assertThat(kept).hasSizeBetween(180, 240);
    List<Double> all = IntStream.range(7, 307).mapToObj(x -> (double) x).toList();
    String setting = "spark.sql.files.maxPartitionBytes";
    LocalSpark.session().conf().set(setting, 131);
    try {
      Reading split = Reading.of(file(numberedRows("b")));
      assertThat(split.partitions()).isGreaterThan(16);
      assertThat(split.term(0)).isEqualTo(all);
      assertThat(Reading.of(file(numberedRows("b")), holdout).term(0)).isEqualTo(kept);
      assertThat(Reading.of(file(numberedRows("\"" + "1,b,0\n".repeat(60) + "\""))).term(0))
          .isEqualTo(all);
      assertThat(Reading.of(file(numberedRows("b")), "--skip-footer", "40").term(0))
          .isEqualTo(all.subList(0, 260));
      assertThat(Reading.of(file(numberedRows("b")), "--where", "x % 3 = 0").term(0))
          .isEqualTo(all.stream().filter(x -> x % 3 == 0).toList());
      Path quoted = file(numberedRows("\"" + "word,b,0\n".repeat(60) + "\""));
      assertThat(Reading.of(quoted, "--where", "x > 0").term(0)).isEqualTo(all);
      Path broken = file(numberedRows("b,1"));
      assertThatThrownBy(() -> Reading.of(broken)).hasMessageContaining("line 252:");
    } finally {
      LocalSpark.session().conf().unset(setting);
    }
  }
}
