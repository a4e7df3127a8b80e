package io.apbm.table;

import static io.apbm.table.Simulated.curved;
import static io.apbm.table.Simulated.effects;
import static io.apbm.table.Simulated.fit;
import static io.apbm.table.Simulated.logOdds;
import static io.apbm.table.Simulated.nodes;
import static io.apbm.table.Simulated.row;
import static io.apbm.table.Simulated.table;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.apbm.LocalSpark;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Curves and pairs on tables whose truth is known. */
@Tag("journey")
class CurvesTest {
  @TempDir Path folder;

  private static Dataset<Row> sql(String query) {
    return LocalSpark.session().sql(query);
  }

  private static Dataset<Row> mixed(int rows) {
    return table(
        "x DOUBLE, z DOUBLE, g STRING",
        rows,
        1,
        random -> {
          double x = random.nextGaussian();
          double z = random.nextGaussian();
          int g = random.nextInt(3);
          boolean gap = random.nextInt(10) == 0;
          return row(gap ? null : x, z, "g" + g, (gap ? 1.5 : x * x - 1) + z * (g - 1));
        });
  }

  private static double figure(Row row, String name) {
    return row.<Double>getAs(name);
  }

  @Test
  void aCurveAndAPairAreFoundAndProven() {
    TableFit fit = curved(mixed(6000), "pairs", "auto", "holdout", 0.2);
    assertThat(fit.report()).containsEntry("proven", true);
    assertThat(effects(fit)).containsExactlyInAnyOrder("x", "z", "g", "z x g");
    Dataset<Row> rows =
        sql(
            "SELECT IF(id % 10 = 0, NULL, randn(1)) AS x, randn(2) AS z, concat('g', id % 3) AS g FROM range(0, 300, 1, 1)");
    List<Row> truth =
        rows.selectExpr("coalesce(x * x - 1, 1.5D) + z * (int(right(g, 1)) - 1)").collectAsList();
    double[] scores = logOdds(fit, rows);
    assertThat(
            IntStream.range(0, scores.length)
                .mapToDouble(at -> Math.abs(scores[at] - truth.get(at).getDouble(0)))
                .average()
                .orElseThrow())
        .isLessThan(0.3);
    assertThat(Groups.transformed(fit.model(), rows))
        .containsExactly(Groups.predicted(fit, rows), within(1e-12));
    assertThat(fit.html())
        .containsSubsequence(
            "Quality", "What drives it", "degrees of freedom", "Convergence", "proven within");
    // The stock model's summary scores the training rows from the summed effects.
    assertThat(
            ((LogisticRegressionModel) fit.model().stages()[fit.model().stages().length - 2])
                .summary()
                .accuracy())
        .isCloseTo(
            (Double) ((Map<?, ?>) fit.report().get("training")).get("accuracy"), within(1e-9));
  }

  @Test
  void aSharpBendInOneColumnLeavesTheOthersStraight() {
    Dataset<Row> rows =
        table(
            "bent DOUBLE, line DOUBLE, noise DOUBLE",
            8000,
            3,
            random -> {
              double[] x = {random.nextGaussian(), random.nextGaussian(), random.nextGaussian()};
              return row(x[0], x[1], x[2], 1.5 * Math.sin(3 * x[0]) + 0.5 * x[1]);
            });
    List<Row> ranked = curved(rows).importance().takeAsList(3);
    assertThat(ranked).map(row -> row.getString(0)).containsExactly("bent", "line", "noise");
    assertThat(ranked)
        .map(row -> figure(row, "degrees_of_freedom") < 5)
        .containsExactly(false, true, true);
  }

  @Test
  void theTableOfEffectsAddsUpToTheScoreAndSurvivesSaving() {
    TableFit trained = curved(mixed(2000), "pairs", List.of(List.of("z", "g")));
    trained.save(folder.resolve("fit").toString(), false);
    TableFit fit = TableFit.load(folder.resolve("fit").toString());
    assertThat(fit.effects().collectAsList()).isEqualTo(trained.effects().collectAsList());
    Row x = nodes(fit, "x").get(2);
    double base = figure(nodes(fit, "(intercept)").get(0), "log_odds") + figure(x, "log_odds");
    List<Row> cells =
        nodes(fit, "z x g").stream().filter(cell -> cell.getAs("value") != null).toList();
    double[] expected = new double[cells.size()];
    for (int at = 0; at < expected.length; at++) {
      Row cell = cells.get(at);
      expected[at] =
          base
              + figure(cell, "log_odds")
              + nodes(fit, "z").stream()
                  .filter(knot -> knot.getAs("level").equals(cell.getAs("level")))
                  .mapToDouble(knot -> figure(knot, "log_odds"))
                  .sum()
              + nodes(fit, "g").stream()
                  .filter(level -> level.getAs("level").equals(cell.getAs("level_2")))
                  .mapToDouble(level -> figure(level, "log_odds"))
                  .sum();
      if (cell.getAs("level_2").equals("(average)")) {
        assertThat(figure(cell, "log_odds")).isZero();
      }
    }
    Dataset<Row> rows =
        LocalSpark.session()
            .createDataFrame(
                cells.stream()
                    .map(
                        cell ->
                            RowFactory.create(
                                x.getAs("value"),
                                cell.getAs("value"),
                                cell.<String>getAs("level_2").replace("(average)", "new")))
                    .toList(),
                StructType.fromDDL("x DOUBLE, z DOUBLE, g STRING"));
    assertThat(logOdds(fit, rows)).hasSizeGreaterThan(30).containsExactly(expected, within(1e-9));
    assertThat(nodes(fit, "g").stream().mapToDouble(level -> figure(level, "rows")).sum())
        .isEqualTo(2000);
  }

  @Test
  void aCurveIsFlatBeyondItsKnotsOnEveryRoute() throws Exception {
    Dataset<Row> training =
        table(
            "x INT",
            3000,
            2,
            random -> {
              int x = 10 + random.nextInt(11);
              return random.nextInt(5) == 0 ? row(null, -2.0) : row(x, (x - 10) / 10.0);
            });
    TableFit fit = curved(training, "knots", Map.of("x", List.of(20, 10)));
    double[] at =
        nodes(fit, "x").stream()
            .mapToDouble(
                node ->
                    figure(node, "log_odds") + figure(nodes(fit, "(intercept)").get(0), "log_odds"))
            .toArray();
    assertThat(at).containsExactly(new double[] {0, 1, -2}, within(0.25));
    double[] expected =
        DoubleStream.of(at[0], at[0], (at[0] + at[1]) / 2, at[1], at[1], at[2], at[2])
            .map(Simulated::chance)
            .toArray();
    Dataset<Row> rows = Groups.rows("-1e300D", "10", "15", "20", "1e300D", "NULL", "double('NaN')");
    assertThat(Groups.predicted(fit, rows)).containsExactly(expected, within(1e-12));
    assertThat(Groups.transformed(fit.model(), rows)).containsExactly(expected, within(1e-12));
    assertThat(Groups.transformed(fit.model(), Groups.rows("15")))
        .containsExactly(new double[] {expected[2]}, within(1e-12));

    fit.save(folder.resolve("fit").toString(), false);
    Path file = folder.resolve("fit/model/apbm-schema.json");
    Files.writeString(file, Files.readString(file).replace("[ 10.0, 20.0 ]", "[ 20.0, 10.0 ]"));
    assertThatThrownBy(() -> TableFit.load(folder.resolve("fit").toString()))
        .hasMessageContaining("knots must be finite, and rise");
  }

  @Test
  void tiesLeaveKnotsThatRiseWhateverThePartitions() {
    Dataset<Row> rows =
        LocalSpark.session()
            .range(0, 10_000, 1, 1)
            .selectExpr(
                "id % 2 AS two",
                "7 AS same",
                "IF(id < 5, id + 1, 0) AS rare",
                "1.7e9 + sqrt(id) AS large",
                "IF(id % 3 = 0, 0, ln(id)) AS spike",
                "pmod(hash(id), 2) AS label");
    Function<TableFit, List<Object>> knots =
        fit ->
            fit.effects().sort("effect", "level").select("effect", "level").collectAsList().stream()
                .<Object>map(Row::toString)
                .toList();
    TableFit fit = curved(rows);
    assertThat(fit.report()).containsEntry("proven", true);
    assertThat(nodes(fit, "rare"))
        .map(node -> node.getString(1))
        .containsExactly("0", "1", "2", "3", "4", "5", "(missing)");
    assertThat(nodes(fit, "same")).map(node -> node.getString(1)).containsExactly("7", "(missing)");
    assertThat(nodes(fit, "spike")).map(node -> node.getString(1)).contains("exactly 0");
    assertThat(nodes(fit, "large")).hasSize(25);
    assertThat(knots.apply(curved(rows.repartition(23)))).isEqualTo(knots.apply(fit));
  }

  @Test
  void aSpikeAndTheKnotBesideItAreListedApart() {
    TableFit fit =
        curved(
            table(
                "x DOUBLE",
                3000,
                5,
                random -> {
                  double x = random.nextBoolean() ? 0 : random.nextDouble();
                  return row(x, x == 0 ? 1.0 : -x);
                }));
    List<Row> listed = nodes(fit, "x");
    assertThat(listed).map(node -> node.getString(1)).contains("exactly 0", "near 0");
    double base = figure(nodes(fit, "(intercept)").get(0), "log_odds");
    assertThat(logOdds(fit, fit.effects().where("effect = 'x'").selectExpr("value AS x")))
        .containsExactly(
            listed.stream().mapToDouble(node -> base + figure(node, "log_odds")).toArray(),
            within(1e-9));
  }

  @ParameterizedTest
  @ValueSource(strings = {"curves", "steps"})
  void aPairKeepsACodeApartFromTheKnotOnIt(String shape) {
    Dataset<Row> rows =
        table(
            "x DOUBLE, g STRING",
            6000,
            6,
            random -> {
              double x = random.nextInt(4) == 0 ? 0 : 2 * random.nextDouble();
              int sign = random.nextBoolean() ? 1 : -1;
              return row(x, "g" + sign, sign * (x == 0 ? 1.0 : -1.0));
            });
    TableFit fit = fit(rows, shape, "x", "pairs", "x:g", "knots", "x=0,1,2", "specialCodes", "x=0");
    assertThat(logOdds(fit, sql("SELECT explode(array(0D, 0.1D, 1.5D)) AS x, 'g1' AS g")))
        .containsExactly(new double[] {1, -1, -1}, within(0.3));
  }

  @Test
  void whatTrainingNeverHadScoresAsTheAverageAndSlipsAreNamed() {
    Dataset<Row> rows =
        table(
            "x DOUBLE, c FLOAT, z DOUBLE",
            2000,
            8,
            random -> {
              double x = random.nextDouble(10);
              float c = random.nextInt(4) == 0 ? -999.9f : random.nextFloat();
              double z = random.nextGaussian();
              return row(x, c, z, (Math.abs(x - 5) < 1 ? 3 : -1) - 2 * z);
            });
    TableFit fit = curved(rows, "specialCodes", Map.of("c", -999.9, "x", -1), "increasing", "z");
    assertThat(nodes(fit, "x"))
        .filteredOn(node -> figure(node, "rows") == 0)
        .hasSize(2)
        .allSatisfy(node -> assertThat(figure(node, "log_odds")).isCloseTo(0, within(1e-9)));
    String flat = "`increasing` leaves 'z' flat: the odds of '1'";
    assertThat(fit.toString())
        .contains(flat, "no training row has -1 in 'x'")
        .doesNotContain("in 'c'");
    assertThat(fit(rows, "increasing", "z").toString()).contains(flat);
  }

  @Test
  void specialCodesAreLevelsOutsideAMonotoneCurve() {
    Dataset<Row> rows =
        table(
            "months INT, other INT",
            6000,
            3,
            random -> {
              int months = random.nextInt(3) == 0 ? -9 + random.nextInt(2) : random.nextInt(101);
              return row(
                  months,
                  random.nextInt(20) - 9,
                  months == -9 ? Math.log(1.5) : months == -8 ? -Math.log(9) : months / 50.0 - 2);
            });
    TableFit fit = curved(rows, "specialCodes", "months=-9,-8", "increasing", "months");
    assertThat(Groups.predicted(fit, sql("SELECT explode(array(-9, -8)) AS months, 0 AS other")))
        .containsExactly(new double[] {0.6, 0.1}, within(0.04));
    assertThat(nodes(fit, "months").get(0).getString(1)).isEqualTo("0");
    assertThat(nodes(fit, "other").get(0).getString(1)).isEqualTo("-9");
  }

  @ParameterizedTest
  @CsvSource({
    "increasing, 1, curves",
    "decreasing, -1, curves",
    "increasing, 1, pairs",
    "decreasing, -1, tol"
  })
  void aMonotoneScoreNeverGoesTheWrongWay(String direction, int sign, String model) {
    Dataset<Row> rows =
        table(
            "x DOUBLE, z DOUBLE, g STRING",
            3000,
            4,
            random -> {
              double x = random.nextInt(5) == 0 ? 0 : random.nextGaussian();
              boolean inA = random.nextInt(3) == 0;
              return row(
                  x,
                  random.nextGaussian(),
                  inA ? "A" : "B",
                  sign * (inA ? x : -x) + Math.sin(3 * x));
            });
    TableFit fit =
        model.equals("tol")
            ? fit(rows, direction, "x")
            : fit(rows, direction, "x", model, "auto", "pairs", "auto");
    assertThat(fit.report()).containsEntry("converged", true);
    double[] scores =
        logOdds(
            fit,
            sql(
                "SELECT id % 100 / 12D - 4 AS x, floor(id / 300) - 2 AS z, array('A', 'B', 'new')[int(id / 100) % 3] AS g FROM range(0, 1500, 1, 1)"));
    for (int at = 1; at < scores.length; at++) {
      assertThat(at % 100 == 0 ? 0 : sign * (scores[at] - scores[at - 1])).isGreaterThan(-1e-12);
    }
  }

  @Test
  void stepsSayWhichEndTheyInclude() {
    Dataset<Row> rows =
        table(
            "x DOUBLE",
            3000,
            5,
            random -> {
              double x = 0.007 + 0.009 * random.nextDouble();
              return row(x, x < 0.0101 ? -1.0 : x < 0.0129 ? 1.0 : 0.0);
            });
    TableFit fit = curved(rows, "steps", "x", "knots", "x=0.0101,0.0129");
    assertThat(nodes(fit, "x"))
        .map(node -> node.getString(1))
        .containsExactly("(-inf, 0.0101)", "[0.0101, 0.0129)", "[0.0129, inf)", "(missing)");
    Dataset<Row> edges =
        Groups.rows(
            DoubleStream.of(Math.nextDown(0.0101), 0.0101, Math.nextDown(0.0129), 0.0129)
                .mapToObj(x -> x + "D")
                .toArray(String[]::new));
    assertThat(logOdds(fit, edges)).containsExactly(new double[] {-1, 1, 1, 0}, within(0.2));
    assertThat(Groups.transformed(fit.model(), edges))
        .containsExactly(Groups.predicted(fit, edges), within(1e-12));
  }

  @Test
  void weightsTrialsAndCopiesGiveOneModelAndTheOffsetCounts() {
    Dataset<Row> grouped =
        sql(
            "SELECT id % 20 AS x, concat('g', id % 3) AS g, id % 7 / 7D AS o, 1 + pmod(hash(id), 4) AS events FROM range(300)");
    Dataset<Row> copies =
        grouped.selectExpr(
            "x", "g", "o", "explode(transform(sequence(1, 5), k -> int(k <= events))) AS label");
    double[] expected = logOdds(curved(copies, "offset", "o", "tol", 1e-10), grouped);
    Dataset<Row> weighted =
        grouped.selectExpr(
            "x",
            "g",
            "o",
            "inline(array(struct(1 AS label, events AS w), struct(0 AS label, 5 - events AS w)))");
    assertThat(logOdds(curved(weighted, "offset", "o", "weight", "w", "tol", 1e-10), grouped))
        .containsExactly(expected, within(1e-5));
    TableFit trials =
        curved(
            grouped.selectExpr("x", "g", "o", "events / 5 AS label", "5 AS n"),
            "offset",
            "o",
            "trials",
            "n",
            "tol",
            1e-10);
    assertThat(logOdds(trials, grouped)).containsExactly(expected, within(1e-5));
    assertThat(logOdds(trials, grouped.selectExpr("x", "g", "o + 1 AS o"))[0])
        .isCloseTo(expected[0] + 1, within(1e-5));
  }

  @Test
  void foldsOnlyMeasureAndACheckpointResumes() throws Exception {
    Dataset<Row> rows = mixed(1500);
    TableFit plain = curved(rows, "pairs", "auto", "checkpointDir", folder.toString());
    TableFit folded = curved(rows, "pairs", "auto", "folds", 3);
    assertThat(logOdds(folded, rows)).containsExactly(logOdds(plain, rows), within(1e-9));
    JsonNode report = new ObjectMapper().valueToTree(folded.report());
    double training = report.at("/training/logLoss").asDouble();
    assertThat(report.at("/path/0/validationLoss").asDouble()).isBetween(training, training + 0.05);

    TableFit resumed = curved(rows, "pairs", "auto", "checkpointDir", folder.toString());
    assertThat((Integer) resumed.report().get("passes"))
        .isLessThan((Integer) plain.report().get("passes") / 2);
    assertThat(logOdds(resumed, rows)).containsExactly(logOdds(plain, rows), within(0.1));
    assertThatThrownBy(() -> curved(rows, "checkpointDir", folder.toString()))
        .hasMessageContaining("other data or params");
  }

  @Test
  void aFactorStrengthensOneEffectAndAColumnCanStayOutOfPairs() {
    TableFit fit =
        curved(mixed(1500), "pairs", "auto", "unpaired", "g", "penaltyFactor", Map.of("x", 1e7));
    assertThat(effects(fit)).containsExactlyInAnyOrder("x", "z", "g");
    assertThat(nodes(fit, "x"))
        .allSatisfy(node -> assertThat(figure(node, "log_odds")).isCloseTo(0, within(1e-3)));
  }

  @Test
  void aLinearFitSaysWhatCurvesWouldAddAndRanksInLogOdds() {
    TableFit fit =
        fit(
            mixed(4000)
                .selectExpr(
                    "x", "z", "label", "1e9 * (label + 6 * pmod(hash(z), 1000) / 1000) AS large"));
    assertThat(fit.toString())
        .contains("Clearly curved: 'x'", "Being missing tells something in 'x'. `curves='auto'`")
        .doesNotContain(" 1 to 1 ");
    assertThat(effects(fit).get(0)).isEqualTo("large");
    Dataset<Row> straight =
        table(
            "x DOUBLE",
            4000,
            7,
            random -> {
              double x = random.nextGaussian();
              return row(x, 2 * x);
            });
    TableFit line = fit(straight);
    assertThat(line.toString()).doesNotContain("curves");
    // The mean absolute value of a normal number is the root of 2 / pi.
    assertThat(figure(line.importance().head(), "importance"))
        .isCloseTo(2 * Math.sqrt(2 / Math.PI), within(0.1));
    assertThat(figure(curved(straight).importance().head(), "degrees_of_freedom")).isLessThan(5);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "curves auto regParam 0.1|`regParam` does not go with `curves`",
        "pairs auto elasticNetParam 1|`elasticNetParam` does not go with",
        "curves auto balanceClasses true|`balanceClasses` does not go with",
        "curves auto hash g|`hash` does not go with",
        "steps x|`steps` needs `curves`",
        "pairs x:g increasing x|`pairs` names 'x', which is in `increasing`",
        "pairs x|two different columns",
        "pairs x:y|there is no column 'y'",
        "curves g|`curves` names 'g', which is not among the features that were read as numbers or dates",
        "increasing g|`increasing` names 'g'",
        "increasing x decreasing x|cannot be in both",
        "increasing x family multinomial|for a binomial model",
        "curves auto knots x=1|two knots or more",
        "curves auto specialCodes x=a|takes a column and its numbers",
        "curves auto timeZone Mars|`timeZone` takes a zone"
      })
  void whatCannotBeDoneIsRefusedByName(String options, String cause) {
    assertThatThrownBy(() -> fit(mixed(50), (Object[]) options.split(" ")))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(cause);
  }
}
