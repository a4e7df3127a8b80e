package io.apbm.tools.internal.bench;

import io.apbm.table.internal.store.Location;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** One kind of measurement, which gives one row of a table for each case. */
interface Measure {
  /** The accuracy at which contenders are compared, relative to the optimum. */
  double TARGET = 1e-6;

  /**
   * The figures by column name, in order. The column "speedup", if any, is the headline.
   *
   * @param rows cached
   * @param folder for plots
   */
  Map<String, Object> run(Case fit, Dataset<Row> rows, Location folder) throws IOException;

  static double median(double[] values) {
    double[] sorted = Arrays.stream(values).sorted().toArray();
    return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
  }

  static double medianSeconds(int repeats, Runnable work) {
    double[] seconds = new double[repeats];
    for (int repeat = 0; repeat < repeats; repeat++) {
      long began = System.nanoTime();
      work.run();
      seconds[repeat] = (System.nanoTime() - began) / 1e9;
    }
    return median(seconds);
  }

  static String tsv(List<Map<String, Object>> table) {
    StringBuilder text = new StringBuilder(String.join("\t", table.get(0).keySet())).append('\n');
    for (Map<String, Object> row : table) {
      text.append(String.join("\t", row.values().stream().map(Measure::cell).toList()))
          .append('\n');
    }
    return text.toString();
  }

  /** A row for the terminal, without the figures that few will want there. */
  static String inWords(Map<String, Object> row) {
    return row.entrySet().stream()
        .filter(
            entry ->
                !entry
                    .getKey()
                    .matches(".*((Driver|Cached)Bytes|SetUpSeconds|Tasks)|metric|plans|optimum"))
        .map(
            entry ->
                (entry.getKey().equals("case") ? "" : entry.getKey() + " ")
                    + cell(entry.getValue()))
        .collect(Collectors.joining(", "));
  }

  static String cell(Object value) {
    return value instanceof Double number
        ? String.format(Locale.ROOT, "%.4g", number)
        : value.toString();
  }
}
