package io.apbm.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.apbm.LocalSpark;
import io.apbm.model.TableScorer;
import io.apbm.table.internal.options.Spelling;
import io.apbm.table.internal.options.TableOptions;
import io.apbm.table.internal.score.FramePredictions;
import io.apbm.table.internal.score.RowByRow;
import io.apbm.table.internal.train.TrainedModel;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.sql.Timestamp;
import java.text.Normalizer;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Random tables with untidy cells, scored by predict in batches and row by row, by the stock
 * pipeline, and by the scorer without Spark. test_exports.py has the routes that take typed cells.
 */
@Tag("journey")
class RoutesAgreeTest {
  private static final int DRAWS = Integer.getInteger("apbm.test.tables", 12);

  /** The pipeline's refusal of a form that docs/tables.md says it does not read. */
  private static final String DOCUMENTED =
      "(?s).*(normalize.*Unicode.*[\uff00-\uffef\u0300-\u036f]|form that the pipeline reads: [-(]?\\d{1,3}[.,]\\d{3}\\b).*";

  private static final List<String> PADDING =
      List.of("", "", "", " ", "\t", "\u00a0", "\u200b", "\u001b", "\r\n");
  private static final List<String> GAPS =
      List.of("", "NA", "n/a", "?", "NULL", "\\N", "-9", "Unknown", "-9,0");
  private static final List<List<String>> WORDS =
      List.of(
          List.of(
              "Orléans",
              "São Paulo",
              "Bern",
              "Straße",
              "Αθήνα",
              "東京",
              "it's",
              "a\nb",
              "m²",
              "ΟΔΟΣ"),
          List.of("a", "A", "b", "aB", "Ab", "other", "None", "-"),
          List.of(
              "3.1",
              "3.10",
              "007",
              "7",
              "7.0",
              "41",
              "4.1E1",
              "1e3",
              "+5",
              "0.5",
              "12345678901234567890"),
          List.of("true", "false"),
          List.of("1", "2", "3+", "2.0", "0"));

  @TempDir Path folder;

  /**
   * A column's types in training and in scoring, the option that names it, and its cells in each.
   */
  private record Drawn(
      String type, String laterType, String role, Function<Boolean, Object> cell) {}

  private static <T> T any(Random random, List<T> items) {
    return items.get(random.nextInt(items.size()));
  }

  private static String untidy(Random random, String cell) {
    return random.nextInt(40) == 0
        ? null
        : any(random, PADDING)
            + (random.nextInt(10) == 0 ? any(random, GAPS) : cell)
            + any(random, PADDING);
  }

  private static Drawn amounts(Random random) {
    Locale locale = any(random, List.of(Locale.US, Locale.US, Locale.GERMANY, Locale.FRANCE));
    String form =
        any(
            random,
            List.of("%.2f", "%,.1f", "$%,.2f", "%.0f%%", "%(,.2f", "%.1f €", "%.4e", "%,.0f"));
    boolean typedLater = random.nextInt(4) == 0;
    return new Drawn(
        "STRING",
        typedLater ? "DOUBLE" : "STRING",
        "",
        later -> {
          double value = random.nextGaussian() * 2000;
          return later && typedLater
              ? (Object) value
              : untidy(
                  random, random.nextInt(20) == 0 ? "#DIV/0!" : String.format(locale, form, value));
        });
  }

  private static Drawn words(Random random) {
    List<String> words = any(random, WORDS);
    String role = any(random, List.of("categorical", "categorical", "hash"));
    boolean typedLater = words.contains("007") && random.nextBoolean();
    return new Drawn(
        "STRING",
        typedLater ? "DOUBLE" : "STRING",
        role,
        later -> {
          String word = any(random, words);
          if (later && typedLater) {
            return Double.valueOf(word);
          }
          return untidy(
              random,
              switch (random.nextInt(12)) {
                case 0 -> word.toUpperCase(Locale.ROOT);
                case 1 ->
                    role.equals("hash") ? word : Normalizer.normalize(word, Normalizer.Form.NFD);
                case 2 -> random.nextInt(150) == 0 ? "Ｂｅｒｎ" : "né" + random.nextInt(9);
                default -> word;
              });
        });
  }

  private static Drawn typed(Random random) {
    List<String> types = List.of("INT", "DOUBLE", "FLOAT", "DECIMAL(9, 3)", "BOOLEAN", "STRING");
    String type = any(random, types.subList(0, 5));
    String laterType = any(random, types);
    return new Drawn(
        type,
        laterType,
        any(random, List.of("", "", "categorical", "hash")),
        later -> {
          int value = any(random, List.of(0, 1, 1, 2, 7, -9));
          return random.nextInt(15) == 0
              ? null
              : switch (later ? laterType : type) {
                case "INT" -> value;
                case "DOUBLE" -> value == 2 ? Double.NaN : value == 7 ? 0.1 : (double) value;
                case "FLOAT" -> value == 7 ? 0.1f : (float) value;
                case "BOOLEAN" -> value > 0;
                case "STRING" -> value + ".0";
                default -> BigDecimal.valueOf(value == 7 ? 100 : 1000L * value, 3);
              };
        });
  }

  private static Drawn times(Random random) {
    String form =
        any(
            random,
            List.of(
                "yyyy-MM-dd",
                "yyyy-MM-dd'T'HH:mm:ssXXX",
                "dd.MM.yyyy HH:mm",
                "M/d/yyyy H:mm:ss.SSS",
                "HH:mm"));
    boolean typedLater = random.nextBoolean();
    return new Drawn(
        "STRING",
        typedLater ? "TIMESTAMP" : "STRING",
        "",
        later -> {
          Instant time =
              Instant.ofEpochMilli(random.nextLong(1_600_000_000_000L, 1_700_000_000_000L));
          return later && typedLater
              ? Timestamp.from(time)
              : untidy(
                  random,
                  DateTimeFormatter.ofPattern(form, Locale.ROOT)
                      .format(time.atOffset(ZoneOffset.ofHours(-5))));
        });
  }

  /**
   * Curves with slopes, steps and codes, lines beside them, cycles, and pairs of every two kinds.
   */
  private static void askForEffects(TableLogisticRegression estimator, Random random) {
    estimator
        .option("regParam", null)
        .option("hash", null)
        .option("timeZone", any(random, List.of("UTC", "Europe/Berlin")))
        .option("curves", any(random, List.of("auto", "c.0")))
        .option("steps", random.nextBoolean() ? "c.3" : null)
        .option("specialCodes", random.nextBoolean() ? "c.0=0,1000" : null)
        .option("trend", random.nextBoolean() ? "c.6" : null)
        .option("pairs", "c.0:c.3,c.1:c.4,c.2:c.0,c.6:c.1");
  }

  private static Dataset<Row> table(Random random, List<Drawn> columns, boolean later) {
    String ddl =
        IntStream.range(0, columns.size())
            .mapToObj(
                at ->
                    "`c." + at + "` " + (later ? columns.get(at).laterType : columns.get(at).type))
            .collect(Collectors.joining(", ", "label INT, ", ""));
    int classes = 2 + random.nextInt(4) / 3;
    List<Row> rows =
        IntStream.range(0, later ? 40 : 150)
            .mapToObj(
                row ->
                    RowFactory.create(
                        Stream.concat(
                                Stream.of(random.nextInt(classes)),
                                columns.stream().map(column -> column.cell.apply(later)))
                            .toArray()))
            .toList();
    return LocalSpark.session().createDataFrame(rows, StructType.fromDDL(ddl));
  }

  @Test
  void allRoutesAgree() throws Exception {
    int scored = 0;
    for (int seed = 0; seed < DRAWS; seed++) {
      try {
        scored += agree(seed) ? 1 : 0;
      } catch (Exception | AssertionError failure) {
        throw new AssertionError("Seed " + seed + ": " + failure.getMessage(), failure);
      }
    }
    System.out.println("The pipeline scored " + scored + " of " + DRAWS + " tables.");
    assertThat((double) scored).isGreaterThanOrEqualTo(0.9 * DRAWS);
  }

  /** Says whether the pipeline scored the table. */
  private boolean agree(int seed) throws Exception {
    Random random = new Random(new SplittableRandom(seed).nextLong());
    List<Drawn> columns =
        new ArrayList<>(
            List.of(
                amounts(random),
                words(random),
                typed(random),
                amounts(random),
                words(random),
                typed(random)));
    boolean hasEffects = seed % 3 == 2;
    if (hasEffects) {
      columns.add(times(random));
    }
    TableLogisticRegression estimator =
        new TableLogisticRegression()
            .option("regParam", 0.01)
            .option("hashSize", any(random, List.of(32, 20_000)))
            .option("minCount", any(random, List.of(1, 4)))
            .option("missing", List.of("unknown", "-9"));
    for (String role : List.of("categorical", "hash")) {
      estimator.option(
          role,
          IntStream.range(0, columns.size())
              .filter(
                  at ->
                      columns.get(at).role.equals(role)
                          || (hasEffects && !columns.get(at).role.isEmpty()))
              .mapToObj(at -> "c." + at)
              .toList());
    }
    if (hasEffects) {
      askForEffects(estimator, random);
    }
    TableFit fit;
    try {
      fit = TableFit.of(estimator.fit(table(random, columns, false)));
    } catch (IllegalArgumentException refused) {
      // Nothing in a column of whole thousands shows its mark.
      assertThat(refused).hasMessageContaining("decimals or thousands");
      return agree(seed + 1_200_000);
    }
    Path saved = folder.resolve("model" + seed);
    fit.save(saved.toString(), false);
    Dataset<Row> rows = table(random, columns, true);
    List<Row> predicted = fit.predict(rows).collectAsList();
    FramePredictions checked =
        TrainedModel.behind(fit.model()).predict(rows, Map.of(), Spelling.PARAMS);
    assertThat(
            RowByRow.scored(
                    checked.model(),
                    rows,
                    TableOptions.NONE,
                    checked.checked().marks(),
                    Spelling.PARAMS)
                .collectAsList())
        .isEqualTo(predicted);
    int first = columns.size() + 3;
    double[][] expected =
        predicted.stream()
            .map(row -> IntStream.range(first, row.size()).mapToDouble(row::getDouble).toArray())
            .toArray(double[][]::new);

    List<Map<String, Object>> cells = new ArrayList<>();
    for (Row row : predicted) {
      cells.add(new HashMap<>());
      IntStream.range(0, columns.size())
          .forEach(at -> cells.get(cells.size() - 1).put("c." + at, row.get(at + 1)));
    }
    assertClose(
        TableScorer.load(saved).score(cells).stream()
            .map(
                score ->
                    score.probabilities().values().stream().mapToDouble(chance -> chance).toArray())
            .toArray(double[][]::new),
        expected);

    PipelineModel pipeline =
        seed % 4 == 0 ? PipelineModel.load(saved.resolve("model").toString()) : fit.model();
    List<Row> stock;
    try {
      stock = pipeline.transform(rows).select("probability").collectAsList();
    } catch (Exception refused) {
      assertThat(refused.getMessage()).matches(DOCUMENTED);
      return false;
    }
    assertClose(
        stock.stream().map(row -> row.<Vector>getAs(0).toArray()).toArray(double[][]::new),
        expected);
    return true;
  }

  private static void assertClose(double[][] actual, double[][] expected) {
    assertThat(actual).hasNumberOfRows(expected.length);
    for (int row = 0; row < expected.length; row++) {
      assertThat(actual[row]).as("row " + row).containsExactly(expected[row], within(1e-9));
    }
  }
}
