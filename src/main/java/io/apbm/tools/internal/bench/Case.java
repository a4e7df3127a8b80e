package io.apbm.tools.internal.bench;

import io.apbm.model.internal.message.UsageException;
import io.apbm.table.internal.store.Location;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.spark.ml.classification.LogisticRegression;

/**
 * One fit to measure.
 *
 * @param data the name of its rows
 * @param optimum NaN if it is not known
 */
record Case(
    String data, double regParam, double elasticNetParam, boolean standardization, double optimum) {
  private static final List<String> REQUIRED =
      List.of("data", "regParam", "elasticNetParam", "standardization");

  private static final double PATH_RANGE = 200;

  String name() {
    return "%s regParam=%s".formatted(data, regParam)
        + (elasticNetParam > 0 ? " elasticNet=" + elasticNetParam : "")
        + (standardization ? "" : " raw");
  }

  /** So many values of a path that ends at this regParam, evenly spaced in the logarithm. */
  double[] path(int values) {
    return IntStream.range(0, values)
        .mapToDouble(at -> regParam * Math.pow(PATH_RANGE, 1 - at / (values - 1.0)))
        .toArray();
  }

  <T extends LogisticRegression> T configure(T estimator) {
    estimator
        .setRegParam(regParam)
        .setElasticNetParam(elasticNetParam)
        .setStandardization(standardization);
    return estimator;
  }

  /** The rows of a tab-separated table with a header. */
  static List<Case> readTable(Location table) throws IOException {
    if (!table.exists() || table.isFolder()) {
      throw new UsageException("The table " + table + " is not a file.");
    }
    List<String> lines;
    try (InputStream in = table.open()) {
      lines =
          new String(in.readAllBytes(), StandardCharsets.UTF_8)
              .replace("\uFEFF", "")
              .lines()
              .toList();
    }
    List<Case> cases = new ArrayList<>();
    List<String> header = List.of();
    for (int line = 0; line < lines.size(); line++) {
      if (lines.get(line).isBlank()) {
        continue;
      }
      List<String> cells = List.of(lines.get(line).strip().split(" *\t *", -1));
      if (header.isEmpty()) {
        header = cells;
        if (!header.containsAll(REQUIRED)) {
          throw new UsageException(
              table
                  + " must be UTF-8 text whose first line names, between tabs, the columns "
                  + REQUIRED
                  + ".");
        }
      } else {
        cases.add(parse(header, cells, table + ", line " + (line + 1)));
      }
    }
    return cases;
  }

  private static Case parse(List<String> header, List<String> cells, String place) {
    Function<String, String> cell =
        name ->
            header.contains(name) && header.indexOf(name) < cells.size()
                ? cells.get(header.indexOf(name))
                : "";
    String standardization = cell.apply("standardization");
    if (!standardization.matches("(?i)true|false")) {
      throw new UsageException(
          place + ": standardization is '" + standardization + "', not true or false.");
    }
    try {
      return new Case(
          cell.apply("data"),
          Double.parseDouble(cell.apply("regParam")),
          Double.parseDouble(cell.apply("elasticNetParam")),
          Boolean.parseBoolean(standardization),
          cell.apply("optimum").isEmpty() ? Double.NaN : Double.parseDouble(cell.apply("optimum")));
    } catch (NumberFormatException e) {
      throw new UsageException(place + ": a cell is not a number. " + e.getMessage(), e);
    }
  }
}
