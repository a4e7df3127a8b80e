package io.apbm.ml.internal.inference;

import io.apbm.ml.internal.input.Example;
import io.apbm.rdd.internal.aggregate.Aggregation;
import io.apbm.rdd.internal.aggregate.PackedRows;
import io.apbm.rdd.internal.aggregate.Range;
import io.apbm.rdd.internal.aggregate.TableSum;
import io.apbm.rdd.internal.aggregate.TreeAggregate;
import java.util.Iterator;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import scala.Tuple2;

/**
 * The middle of a sandwich estimate: the sum of the outer products of the scores of independent
 * units, which are rows or clusters.
 */
record Meat(double[][] matrix, long units, long rows) {
  /** One job. Clusters are summed by their whole ids, in a shuffle. */
  static Meat of(JavaRDD<Example> rows, boolean clustered, RowScores scores) {
    JavaRDD<double[]> units =
        clustered
            ? rows.mapToPair(row -> new Tuple2<>(row.group(), scores.of(row)))
                .reduceByKey(RowScores::plus)
                .values()
            : rows.map(scores::of);
    int size = scores.dimension();
    OuterSum sum = new OuterSum(size);
    Running total = new Running(new TableSum(sum.length(), 1, false, Range.WHOLE));
    TreeAggregate.of(rows.context(), 2)
        .run(units, sum, (long) Double.BYTES * sum.length(), "APBM sandwich errors", total);
    double[] packed = total.sum().values();
    double[][] matrix = new double[size][size];
    for (int i = 0, at = 0; i < size; i++) {
      for (int j = 0; j <= i; j++, at++) {
        matrix[i][j] = packed[at];
        matrix[j][i] = packed[at];
      }
    }
    return new Meat(matrix, (long) packed[packed.length - 2], (long) packed[packed.length - 1]);
  }

  /** The lower triangle row by row, and then the counts of units and of rows. */
  private record OuterSum(int size) implements Aggregation<double[], PackedRows> {
    int length() {
      return size * (size + 1) / 2 + 2;
    }

    @Override
    public Class<PackedRows> partialType() {
      return PackedRows.class;
    }

    @Override
    public PackedRows summarise(int partition, Iterator<double[]> scores) {
      double[] sums = new double[length()];
      scores.forEachRemaining(
          score -> {
            for (int a = 0; a < score.length - 2; a += 2) {
              int start = (int) (score[a] * (score[a] + 1) / 2);
              for (int b = 0; b <= a; b += 2) {
                sums[start + (int) score[b]] += score[a + 1] * score[b + 1];
              }
            }
            sums[sums.length - 2]++;
            sums[sums.length - 1] += score[score.length - 1];
          });
      return PackedRows.ofRun(1, 0, sums, false);
    }

    @Override
    public List<PackedRows> split(PackedRows partial, int ranges) {
      return partial.split(length(), ranges);
    }

    @Override
    public Total<PackedRows> newTotal(Range range) {
      return new Running(new TableSum(length(), 1, false, range));
    }
  }

  private record Running(TableSum sum) implements Aggregation.Total<PackedRows> {
    @Override
    public void add(PackedRows partial) {
      sum.add(partial);
    }

    @Override
    public PackedRows toPartial() {
      return sum.toPackedRows();
    }
  }
}
