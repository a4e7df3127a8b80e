package io.apbm.table;

import static io.apbm.table.Simulated.curved;
import static io.apbm.table.Simulated.effects;
import static io.apbm.table.Simulated.fit;
import static io.apbm.table.Simulated.nodes;
import static io.apbm.table.Simulated.row;
import static io.apbm.table.Simulated.table;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.interpolation.LinearInterpolator;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * How the bands, the search for pairs and the shrinking of an id behave over many simulated tables.
 */
@Tag("slow")
class EffectStudiesTest {
  private static final List<DoubleUnaryOperator> CURVES =
      List.of(x -> Math.sin(2 * x), x -> 0.4 * x * x, x -> 0.5 * x, x -> 0);

  private static Dataset<Row> correlated(long seed, double ofPair) {
    return table(
        "x0 DOUBLE, x1 DOUBLE, x2 DOUBLE, x3 DOUBLE, g STRING",
        4000,
        seed,
        random -> {
          double common = random.nextGaussian();
          double[] x =
              DoubleStream.generate(() -> 0.75 * common + 0.66 * random.nextGaussian())
                  .limit(4)
                  .toArray();
          int g = common + random.nextGaussian() > 0 ? random.nextInt(2) : 2;
          double sum =
              IntStream.range(0, 4).mapToDouble(at -> CURVES.get(at).applyAsDouble(x[at])).sum();
          return row(x[0], x[1], x[2], x[3], "g" + g, sum + 0.3 * g - 1 + ofPair * x[2] * x[3]);
        });
  }

  @Test
  void theBandsCoverTheCentredCurves() {
    double[] covered = new double[CURVES.size()];
    for (int seed = 0; seed < 50; seed++) {
      Dataset<Row> rows = correlated(seed, 0);
      List<Row> cells = rows.collectAsList();
      TableFit fit = curved(rows);
      for (int column = 0; column < covered.length; column++) {
        int own = column;
        double[] x = cells.stream().mapToDouble(row -> row.getDouble(own)).toArray();
        double mean = Arrays.stream(x).map(CURVES.get(column)).average().orElseThrow();
        List<Row> knots =
            nodes(fit, "x" + column).stream().filter(node -> node.getAs("value") != null).toList();
        DoubleUnaryOperator lower = along(knots, "lower");
        DoubleUnaryOperator upper = along(knots, "upper");
        covered[column] +=
            Arrays.stream(x)
                    .map(
                        at -> {
                          double truth = CURVES.get(own).applyAsDouble(at) - mean;
                          return lower.applyAsDouble(at) <= truth
                                  && truth <= upper.applyAsDouble(at)
                              ? 1
                              : 0;
                        })
                    .average()
                    .orElseThrow()
                / 50;
      }
    }
    System.out.println("The bands cover " + Arrays.toString(covered));
    assertThat(Arrays.stream(covered).average().orElseThrow()).isBetween(0.9, 0.99);
    assertThat(Arrays.stream(covered).min().orElseThrow()).isGreaterThan(0.9);
  }

  private static DoubleUnaryOperator along(List<Row> knots, String figure) {
    double[] at = knots.stream().mapToDouble(knot -> knot.<Double>getAs("value")).toArray();
    var line =
        new LinearInterpolator()
            .interpolate(
                at, knots.stream().mapToDouble(knot -> knot.<Double>getAs(figure)).toArray());
    return x -> line.value(Math.max(at[0], Math.min(at[at.length - 1], x)));
  }

  @Test
  void aPairIsFoundOnlyWhereThereIsOne() {
    long spurious =
        IntStream.range(0, 20)
            .filter(seed -> effects(curved(correlated(seed, 0), "pairs", "auto")).size() > 5)
            .count();
    long found =
        IntStream.range(0, 20)
            .filter(
                seed -> effects(curved(correlated(seed, 0.5), "pairs", "auto")).contains("x2 x x3"))
            .count();
    System.out.println(
        "Of 20 draws each, " + spurious + " had a false pair and " + found + " the planted one.");
    assertThat(spurious).isLessThanOrEqualTo(2);
    assertThat(found).isGreaterThanOrEqualTo(18);
  }

  @ParameterizedTest
  @CsvSource({"1, -0.02", "0, 0.001"})
  void anIdHelpsIfItMattersAndElseDoesNoHarm(double spread, double mostChange) {
    Simulated.Truth truth =
        random -> {
          int id = random.nextInt(100_000);
          double x = random.nextGaussian();
          return row(id, x, Math.sin(x) + spread * new SplittableRandom(id).nextGaussian());
        };
    Dataset<Row> training = table("shop INT, x DOUBLE", 400_000, 1, truth);
    Dataset<Row> test = table("shop INT, x DOUBLE", 50_000, 2, truth);
    TableFit with = curved(training, "categorical", "shop");
    double change =
        (Double) with.evaluate(test).get("logLoss")
            - (Double) curved(training, "exclude", "shop").evaluate(test).get("logLoss");
    System.out.println(
        "The id changes the test log loss by "
            + change
            + " after "
            + with.report().get("passes")
            + " passes.");
    assertThat(with.report()).containsEntry("proven", true);
    assertThat(change).isLessThan(mostChange);
    assertThat(Groups.transformed(with.model(), test.limit(100)))
        .containsExactly(Groups.predicted(with, test.limit(100)), within(1e-12));
  }
}
