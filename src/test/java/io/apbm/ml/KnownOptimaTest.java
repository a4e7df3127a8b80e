package io.apbm.ml;

import static org.assertj.core.api.Assertions.assertThat;

import io.apbm.LocalSpark;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/**
 * Default fits on public data with known optima, from the tables that apbm.test.cases names between
 * commas. With apbm.test.cases.step = n it takes every n-th fit of each.
 */
@EnabledIfSystemProperty(
    named = "apbm.test.cases",
    matches = ".+",
    disabledReason = "apbm.test.cases names no table of known optima")
class KnownOptimaTest {
  /** The least geometric mean of MLlib's Spark jobs over ours. */
  private static final Map<String, Double> FEWER_JOBS =
      Map.of(
          "narrow",
          3.0,
          "narrow-l1",
          6.0,
          "multi",
          5.0,
          "multi-l1",
          4.0,
          "wide-raw",
          4.0,
          "wide-scaled",
          1.5,
          "wide-l1",
          4.0,
          "wide-multi",
          2.0);

  /**
   * Of a table without MLlib's jobs, whose optima are only this near. Its fits must all be proven.
   */
  private static final double LOOSE_OPTIMUM = 2e-7;

  /** The table's optima have 13 digits. */
  private static final double TABLE_ROUNDING = 1e-11;

  private static final int STEP = Integer.getInteger("apbm.test.cases.step", 1);

  private final Map<String, Dataset<Row>> data = new TreeMap<>();

  @Test
  void everyCaseEndsAtItsOptimumInFewerJobsAndNearlyAllProveIt() throws IOException {
    Map<String, List<Double>> savings = new TreeMap<>();
    List<String> estimated = new ArrayList<>();
    for (String name : System.getProperty("apbm.test.cases").split(",", -1)) {
      Path table = Path.of(name);
      List<String> lines = Files.readAllLines(table);
      for (int at = 1; at < lines.size(); at += STEP) {
        String line = lines.get(at);
        String[] cells = line.split("\t", -1);
        FitReport report = fit(table, cells);
        double optimum = Double.parseDouble(cells[5]);
        boolean hasPeer = cells.length > 6;

        assertThat(report.warnings()).as(line).isEmpty();
        assertThat(report.objective() / optimum - 1)
            .as(line)
            .isBetween(hasPeer ? -1e-9 : -LOOSE_OPTIMUM, 1e-6);
        assertThat(report.history())
            .as(line)
            .allMatch(pass -> pass.value() - pass.gapBound() <= optimum * (1 + TABLE_ROUNDING));
        assertThat(report.proven() || (hasPeer && !cells[1].startsWith("narrow")))
            .as(line)
            .isTrue();
        if (!report.proven()) {
          estimated.add(line);
        }
        if (hasPeer) {
          savings
              .computeIfAbsent(cells[1], group -> new ArrayList<>())
              .add(Math.log(Double.parseDouble(cells[6]) / (1 + report.passes())));
        }
      }
    }
    assertThat(estimated).hasSizeLessThanOrEqualTo(5);

    // A sample has too few fits of a group to judge it, so there all groups are judged together.
    Map<String, List<Double>> margins = new TreeMap<>();
    savings.forEach(
        (group, logs) ->
            logs.forEach(
                log ->
                    margins
                        .computeIfAbsent(STEP == 1 ? group : "all", unused -> new ArrayList<>())
                        .add(log - Math.log(FEWER_JOBS.get(group)))));
    margins.forEach(
        (group, logs) ->
            assertThat(logs.stream().mapToDouble(log -> log).average().orElseThrow())
                .as(group + " in " + savings)
                .isNotNegative());
  }

  private FitReport fit(Path table, String[] cells) {
    Dataset<Row> rows =
        data.computeIfAbsent(
            cells[0], name -> read(table.resolveSibling("data").resolve(name + ".libsvm.gz")));
    return FitReport.of(
        new ApbmLogisticRegression()
            .setRegParam(Double.parseDouble(cells[2]))
            .setElasticNetParam(Double.parseDouble(cells[3]))
            .setStandardization(Boolean.parseBoolean(cells[4]))
            .fit(rows));
  }

  private static Dataset<Row> read(Path file) {
    return LocalSpark.session()
        .read()
        .format("libsvm")
        .load(file.toString())
        .repartition(2)
        .localCheckpoint();
  }
}
