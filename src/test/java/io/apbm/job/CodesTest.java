package io.apbm.job;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.apbm.ParquetFile;
import io.apbm.model.internal.ModelFile;
import io.apbm.model.internal.effect.Kind;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.arrow.vector.ipc.WriteChannel;
import org.apache.arrow.vector.ipc.message.MessageSerializer;
import org.apache.arrow.vector.types.pojo.ArrowType;
import org.apache.arrow.vector.types.pojo.DictionaryEncoding;
import org.apache.arrow.vector.types.pojo.FieldType;
import org.apache.spark.ml.attribute.NominalAttribute;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A code means the same in every numeric type, and codes are told from amounts. */
@Tag("journey")
class CodesTest extends Workbench {
  private static final double[] SHARES =
      IntStream.range(0, 12).mapToDouble(row -> new double[] {0.25, 0.75, 0.5}[row / 4]).toArray();

  private Dataset<Row> typed(String table, String type) {
    return select(table, "CAST(code AS " + type + ") AS code", "y");
  }

  @ParameterizedTest
  @CsvSource({"--categorical, STRING", "--categorical, FLOAT", "--hash, DOUBLE"})
  void everyTypeScoresAsTheTrainedOne(String flag, String trainedAs) throws IOException {
    String table = codes("0", "41", "20000000");
    train(
            parquet("trained", typed(table, trainedAs)),
            flag,
            "code",
            "--hash-size",
            1000,
            "--reg-param",
            1e-9)
        .succeeds();
    List<Dataset<Row>> forms =
        List.of(
            typed(table, "BIGINT"),
            typed(table, "DOUBLE"),
            typed(table, "DECIMAL(20, 8)"),
            typed(codes("0.0", "+41.00", "2e+07"), "STRING"));
    for (Dataset<Row> rows : forms) {
      assertThat(stockProbabilities(rows))
          .as(rows.schema().toDDL())
          .containsExactly(SHARES, within(1e-4));
      assertThat(predict(parquet("form" + forms.indexOf(rows), rows)).succeeds().out())
          .doesNotContain("Warning");
      assertThat(probabilities()).as(rows.schema().toDDL()).containsExactly(SHARES, within(1e-4));
    }
  }

  @Test
  void aNumberFindsTheLevelWithItsValueHoweverThatWasSpelt() throws IOException {
    String table = codes("007", "3.10", "45.0");
    assertFit(OBJECTIVE_OF_C, file("c.csv", table), "--categorical", "code");
    assertThat(stockProbabilities(typed(table, "DOUBLE"))).containsExactly(SHARES, within(1e-4));
    assertThat(stockProbabilities(typed(table, "STRING"))).containsExactly(SHARES, within(1e-4));
  }

  @ParameterizedTest
  @ValueSource(strings = {"--categorical", "--hash"})
  void amongWordsTextIsKept(String flag) throws IOException {
    String table = codes("7.0", "7.00", "B2");
    assertFit(
        OBJECTIVE_OF_C,
        file("c.csv", table),
        flag,
        "code",
        "--hash-size",
        1000,
        "--reg-param",
        1e-9);
    assertThat(stockProbabilities(typed(table, "STRING"))).containsExactly(SHARES, within(1e-4));
  }

  @Test
  void codesBeyondADoublesDigitsAreCategories() throws IOException {
    String table = codes("9007199254740993001", "9007199254740993002", "9007199254740993003");
    assertThat(assertFit(OBJECTIVE_OF_C, file("c.csv", table)))
        .contains("more digits than a double");
    assertFit(OBJECTIVE_OF_C, parquet("long", typed(table, "BIGINT")));
  }

  @Test
  void manyLongCodesAreReadAgainButLongAmountsStayNumbers() throws IOException {
    String rows =
        IntStream.range(0, 400)
            .mapToObj(
                row ->
                    "/%d,%d,%d"
                        .formatted(
                            (1L << 60) + row / 4,
                            1_700_000_000_000_000_001L + 1_000_003L * row * row,
                            row % 2))
            .collect(Collectors.joining());
    train(file("in.csv", "code,at,y" + rows)).succeeds();
    assertThat(report().findValuesAsText("role")).containsExactly("category", "number", "label");
    assertThat(report().get("terms").asInt()).isEqualTo(100);
  }

  @Test
  void declaredCategoriesAreNoAmounts() throws IOException {
    Object[][] rows =
        IntStream.range(0, 12)
            .mapToObj(row -> new Object[] {10 * (1 + row / 4), LABELS_OF_C[row]})
            .toArray(Object[][]::new);
    ByteArrayOutputStream arrow = new ByteArrayOutputStream();
    FieldType dictionary =
        new FieldType(true, new ArrowType.Int(64, true), new DictionaryEncoding(0, false, null));
    MessageSerializer.serialize(
        new WriteChannel(Channels.newChannel(arrow)),
        new org.apache.arrow.vector.types.pojo.Schema(
            List.of(new org.apache.arrow.vector.types.pojo.Field("code", dictionary, null))));
    Map<String, String> footers =
        Map.of(
            "pandas",
            "{\"columns\": [{\"name\": \"code\", \"pandas_type\": \"categorical\"}]}",
            "ARROW:schema",
            Base64.getEncoder().encodeToString(arrow.toByteArray()));
    for (Map.Entry<String, String> note : footers.entrySet()) {
      Path file =
          ParquetFile.write(
              folder.resolve(note.getKey().charAt(0) + ".parquet"),
              "required int64 code; required int32 y;",
              Map.ofEntries(note),
              rows);
      assertThat(assertFit(OBJECTIVE_OF_C, file)).contains("declares");
    }
    train(folder.resolve("p.parquet"), "--numeric", "code").succeeds();
    assertThat(report().get("terms").asInt()).isEqualTo(1);

    Dataset<Row> indexed =
        typed(codes("0", "1", "2"), "DOUBLE")
            .withMetadata("code", NominalAttribute.defaultAttr().withNumValues(3).toMetadata());
    assertFit(OBJECTIVE_OF_C, parquet("indexed", indexed));
  }

  @ParameterizedTest
  @CsvSource({
    "parquet, 007, 012, 045, ''",
    "parquet, east, north, west, /*",
    "json, 01, 1, 2, /code=*",
    "csv, 007, 012, 045, ''",
    "csv, a%2Fb, c, d, /*/*.csv"
  })
  @Tag("slow")
  void theNamesOfPartitionFoldersAreAColumn(
      String format, String first, String second, String third, String glob) throws IOException {
    List<String> names = List.of(first, second, third);
    for (int part = 0; part < 3; part++) {
      select(codes("0", "1", "2"), "code", "1 AS one", "y")
          .where("code = " + part)
          .drop("code")
          .write()
          .format(format)
          .option("header", true)
          .save(folder.resolve("t/code=" + names.get(part)).toString());
    }
    String input = folder.resolve("t") + glob;
    // The last column of the files is still the last.
    assertFit(
        OBJECTIVE_OF_C, input, "--label", format.equals("parquet") && glob.isEmpty() ? "y" : "-1");
    predict(input).succeeds();
    assertThat(predicted("code")).contains(first.replace("%2F", "/"), second, third);
    assertThat(Arrays.stream(probabilities()).sorted().toArray())
        .containsExactly(Arrays.stream(SHARES).sorted().toArray(), within(1e-4));
  }

  @Test
  void aModelOfFormat2KeepsItsReadingOfFoldersAndOfHashedValues() throws IOException {
    assertFit(OBJECTIVE_OF_C, file("c.csv", codes("7", "12", "45")), "--categorical", "code");
    readAsInFormat2();
    select(codes("007", "012", "045"), "code", "y")
        .write()
        .partitionBy("code")
        .parquet(folder.resolve("t").toString());
    predict(folder.resolve("t")).succeeds();
    assertThat(probabilities()).containsExactly(SHARES, within(1e-4));

    // Beside a word, 7.0 is hashed as it is spelt, as every value was.
    Path spelt = file("c.csv", codes("7.0", "12.0", "x"));
    train(spelt, "--hash", "code", "--hash-size", 1000, "--reg-param", 1e-9).succeeds();
    readAsInFormat2();
    Dataset<Row> doubles = select(codes("7", "12", "12"), "CAST(code AS DOUBLE) AS code").limit(8);
    predict(parquet("doubles", doubles)).succeeds();
    assertThat(probabilities()).containsExactly(Arrays.copyOf(SHARES, 8), within(1e-4));
  }

  /** Gives the model the rules that a stored file of that format has. */
  private void readAsInFormat2() throws IOException {
    JsonNode stored =
        new ObjectMapper()
            .valueToTree(
                new ModelFile(Kind.installed())
                    .earlierSchemaIn(
                        Run.json(Path.of("src/test/resources/stored/v2/job/apbm-schema.json"))));
    Path file = model().resolve("model/apbm-schema.json");
    ObjectNode json = (ObjectNode) Run.json(file);
    json.set("foldersKeepSpelling", stored.get("foldersKeepSpelling"));
    json.remove("baselines");
    json.findParents("keepsNumbers")
        .forEach(
            input -> ((ObjectNode) input).set("keepsNumbers", stored.findValue("keepsNumbers")));
    Files.writeString(file, json.toString());
  }
}
