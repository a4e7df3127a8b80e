package io.apbm.table;

import static io.apbm.table.Groups.SCORES;
import static io.apbm.table.Groups.assertScores;
import static io.apbm.table.Groups.fit;
import static io.apbm.table.Groups.rows;
import static io.apbm.table.Groups.texts;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.apbm.LocalSpark;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.streaming.Trigger;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** A cell means to the stock pipeline what it means to predict. */
@Tag("journey")
class StockPipelineTest {
  @TempDir Path folder;

  static Stream<Arguments> untidyCells() {
    return Stream.of(
        Arguments.of(
            texts("\u001bBern", "Paris\u00a0", "Orle\u0301ans\t"),
            texts("bern", "\ufeffPARIS", "Orléans")),
        Arguments.of(
            texts("a\r\nb", "it's ${x}\\", "Orléans"),
            texts("a\rb", "IT'S ${X}\\", "ORLE\u0301ANS")),
        Arguments.of(texts("$0.00", "$2,500.00", "$5,000.00"), texts("0", "2 500 €", "5,000")),
        Arguments.of(texts("(25%)", "0%", "25%"), texts("−0.25", "NA", "2.5e-1")),
        Arguments.of(texts("-1.200,5", "0", "1.200,5"), new String[] {"-1200.5", "0", "1200.5"}),
        Arguments.of(new String[] {"0", "1", "2"}, texts("+0", "#DIV/0!", " 2.0")));
  }

  @ParameterizedTest
  @MethodSource("untidyCells")
  void cellsScoreAlikeHoweverTheyAreWritten(String[] trained, String[] others) {
    TableFit fit = fit(Groups.of(trained));
    assertScores(fit, rows(trained), SCORES);
    assertScores(fit, rows(others), SCORES);
  }

  @Test
  void shortCodesKeepTheirCaseAndWordsDoNot() {
    Dataset<Row> fourth = Groups.of(texts("zz", "zz", "zz")).limit(10);
    assertScores(
        fit(Groups.of(texts("a", "A", "Other")).union(fourth)),
        rows(texts("a", "A", "other")),
        SCORES);
  }

  @Test
  void aCollationDoesNotMakeTextANumber() {
    assumeTrue(LocalSpark.session().version().compareTo("4") > 0);
    String[] cells =
        Stream.of("3.1", "3.2", "3.10")
            .map(cell -> "'" + cell + "' COLLATE UTF8_LCASE")
            .toArray(String[]::new);
    assertScores(fit(Groups.of(cells), "categorical", "x"), rows(cells), SCORES);
  }

  @Test
  void booleansAreZeroAndOne() {
    assertScores(fit(Groups.of("false", "false", "true")), rows("0", "1"), 0.35, 0.8);
    assertScores(fit(Groups.of("0", "0", "1")), rows("false", "true"), 0.35, 0.8);
  }

  @Test
  void theUsersMissingWordsAndADecimalCommaHold() {
    TableFit fit =
        fit(Groups.of(texts("0,25", "1,25", "2,25")), "missing", List.of("it's ${99}", "-9"));
    assertScores(fit, rows(texts("2,25", "It's ${99}", "-9,0", "")), 0.8, 0.5, 0.5, 0.5);
    assertScores(fit, rows(texts("0.25", "-9")), 0.2, 0.5);
  }

  @Test
  void aMissingCodeHoldsForFloatsAndForEitherZero() {
    Dataset<Row> floats = Groups.of("1.5F", "2.5F", "-9.9F");
    assertScores(
        fit(floats, "missing", "-9.9", "categorical", "x"), rows("1.5F", "2.5F", "NULL"), SCORES);
    assertScores(fit(floats, "missing", "-9.9", "categorical", "x"), rows("-9.9F"), 0.8);
    Dataset<Row> fromOne = Groups.of("1", "2", "3").selectExpr("x", "label + 1 AS label");
    assertScores(fit(fromOne, "missing", "0"), rows("double('-0.0')"), 0.5);
  }

  @Test
  void theSavedPipelineTakesArraysAndBothKindsOfVector() {
    String[] arrays = {"array(0, 0, 0, 0)", "array(0, 0, 1, 0)", "array(0, 0, 2, 0)"};
    fit(Groups.of(arrays)).save(folder.resolve("arrays").toString(), false);
    PipelineModel saved = PipelineModel.load(folder.resolve("arrays/model").toString());
    Dataset<Row> vectors =
        LocalSpark.session()
            .createDataFrame(
                Stream.of(
                        Vectors.zeros(4).toSparse(),
                        Vectors.dense(0, 0, 1, 0),
                        Vectors.dense(0, 0, 2, 0).toSparse())
                    .map(RowFactory::create)
                    .toList(),
                new StructType().add("x", SQLDataTypes.VectorType()));
    assertThat(Groups.transformed(saved, rows(arrays))).containsExactly(SCORES, within(1e-5));
    assertThat(Groups.transformed(saved, vectors)).containsExactly(SCORES, within(1e-5));
    for (String bad :
        List.of("array(1, 2)", "array(0, 0, double('nan'), 0)", "array(0, NULL, 1, 0)")) {
      assertThatThrownBy(() -> Groups.transformed(saved, rows(bad)))
          .hasMessageContaining("Column 'x': not");
    }
  }

  @Test
  void textIsNoDuration() {
    TableFit fit = fit(Groups.of("INTERVAL 10 DAYS", "INTERVAL 20 DAYS", "INTERVAL 30 DAYS"));
    assertThatThrownBy(() -> Groups.transformed(fit.model(), rows("'864000'")))
        .hasMessageContaining("Column 'x': not a duration");
  }

  @Test
  void whatPredictRefusesThePipelineRefusesByName() {
    TableFit fit = fit(Groups.of("0", "1", "2"));
    for (String cell :
        List.of("'refused'", "'7 mi'", "'7d'", "'1,234'", "double('inf')", "'1e999'")) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> fit.predict(rows(cell)))
          .withMessageContaining("column 'x'");
      assertThatThrownBy(() -> Groups.transformed(fit.model(), rows(cell)))
          .hasMessageContaining("Column 'x': not a finite number");
    }
  }

  @Test
  void aValueThatMayBeALevelInAnotherFormIsNotTakenForUnseen() {
    TableFit fit = fit(Groups.of(texts("Bern", "Lima", "Oslo")));
    assertScores(fit, rows(texts("Zürich", "東京")), 0.2, 0.2);
    assertThat(Groups.predicted(fit, rows(texts("Ｏｓｌｏ"))))
        .containsExactly(new double[] {0.8}, within(1e-5));
    assertThatThrownBy(() -> Groups.transformed(fit.model(), rows(texts("Ｏｓｌｏ"))))
        .hasMessageContaining("Column 'x'")
        .hasMessageContaining("NFKC");
  }

  @Test
  void arraysAndDurationsAreTakenAsInTraining() {
    String[] arrays = {"array(0.0F)", "array(0.1F)", "array(0.2F)"};
    TableFit fit = fit(Groups.of(arrays));
    assertScores(fit, rows(arrays), SCORES);
    assertThat(Groups.transformed(fit.model(), rows(arrays)))
        .containsExactly(Groups.predicted(fit, rows(arrays)), within(1e-12));
    Dataset<Row> vectors =
        new VectorAssembler()
            .setInputCols(new String[] {"v"})
            .setOutputCol("x")
            .transform(rows("0", "0.1", "0.2").toDF("v"));
    assertScores(fit, vectors, SCORES);

    TableFit timed = fit(Groups.of("INTERVAL 10 DAYS", "INTERVAL 20 DAYS", "INTERVAL 30 DAYS"));
    assertScores(timed, rows("INTERVAL 240 HOURS", "INTERVAL 720 HOURS"), 0.2, 0.8);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> timed.predict(rows("10")))
        .withMessageContaining("held durations");
  }

  @Test
  void noWorkingColumnIsLeftBehind() {
    Dataset<Row> rows =
        Groups.of(texts("Bern", "Lima", "Oslo"))
            .withColumn("a.b", functions.lit(1))
            .withMetadata("label", Metadata.fromJson("{\"k\": 1}"));
    TableFit fit = fit(rows);
    fit.save(folder.toString(), false);
    List<String> outputs =
        List.of("features", "rawPrediction", "probability", "prediction", "predictedLabel");
    for (PipelineModel model :
        List.of(fit.model(), PipelineModel.load(folder.resolve("model").toString()))) {
      Dataset<Row> scored = model.transform(rows);
      assertThat(scored.columns()).startsWith("x", "label", "a.b").hasSize(8).containsAll(outputs);
      assertThat(scored.schema().apply("label").metadata().json()).contains("\"k\"");
      assertThat(Groups.transformed(model, scored.drop(outputs.toArray(String[]::new))))
          .isEqualTo(Groups.transformed(model, rows));
    }
    assumeTrue(LocalSpark.session().version().compareTo("4") > 0);
    Dataset<Row> twice = fit.model().transform(fit.model().transform(rows));
    assertThat(
            twice
                .select(rows.col("label"), twice.col("prediction"))
                .where("label = prediction")
                .count())
        .isEqualTo(42);
  }

  @Test
  void aStreamIsScored() throws Exception {
    Dataset<Row> rows = Groups.of(texts("Bern", "Lima", "Oslo"));
    rows.write().parquet(folder.resolve("in").toString());
    Dataset<Row> stream =
        LocalSpark.session()
            .readStream()
            .schema(rows.schema())
            .parquet(folder.resolve("in").toString());
    fit(rows)
        .model()
        .transform(stream)
        .writeStream()
        .format("memory")
        .queryName("streamed")
        .trigger(Trigger.AvailableNow())
        .start()
        .awaitTermination();
    assertThat(LocalSpark.session().table("streamed").where("label = prediction").count())
        .isEqualTo(42);
  }
}
