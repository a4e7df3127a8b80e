package io.apbm.table;

import io.apbm.LocalSpark;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;

/** Tables whose true log-odds are known. */
final class Simulated {
  private Simulated() {}

  /** The cells of a row, and last its log-odds of the label 1. */
  interface Truth extends Function<Random, Object[]> {}

  static Object[] row(Object... cells) {
    return cells;
  }

  static double chance(double logOdds) {
    return 1 / (1 + Math.exp(-logOdds));
  }

  static Dataset<Row> table(String columns, int rows, long seed, Truth truth) {
    Random random = new Random(new SplittableRandom(seed).nextLong());
    List<Row> drawn =
        Stream.generate(
                () -> {
                  Object[] cells = truth.apply(random);
                  cells[cells.length - 1] =
                      random.nextDouble() < chance((Double) cells[cells.length - 1]) ? 1 : 0;
                  return RowFactory.create(cells);
                })
            .limit(rows)
            .toList();
    return LocalSpark.session()
        .createDataFrame(
            JavaSparkContext.fromSparkContext(LocalSpark.session().sparkContext())
                .parallelize(drawn, 2),
            StructType.fromDDL(columns + ", label INT"));
  }

  /** With curves, and these other options by name and value. */
  static TableFit curved(Dataset<Row> rows, Object... options) {
    return fit(rows, ArrayUtils.addAll(row("curves", "auto"), options));
  }

  static TableFit fit(Dataset<Row> rows, Object... options) {
    TableLogisticRegression estimator = new TableLogisticRegression();
    for (int at = 0; at < options.length; at += 2) {
      estimator.option((String) options[at], options[at + 1]);
    }
    return TableFit.of(estimator.fit(rows));
  }

  static List<Row> nodes(TableFit fit, String effect) {
    return fit.effects().collectAsList().stream()
        .filter(row -> row.getString(0).equals(effect))
        .toList();
  }

  static List<String> effects(TableFit fit) {
    return fit.importance().collectAsList().stream()
        .filter(row -> row.getString(1).equals("effect"))
        .map(row -> row.getString(0))
        .toList();
  }

  static double[] logOdds(TableFit fit, Dataset<Row> rows) {
    return fit
        .predict(rows)
        .selectExpr("ln(probability_1) - ln(probability_0)")
        .collectAsList()
        .stream()
        .mapToDouble(row -> row.getDouble(0))
        .toArray();
  }
}
