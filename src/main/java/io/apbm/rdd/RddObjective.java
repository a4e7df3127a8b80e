package io.apbm.rdd;

import io.apbm.optim.ConvexFunction;
import io.apbm.optim.internal.linalg.Vec;
import io.apbm.rdd.internal.aggregate.Aggregation;
import io.apbm.rdd.internal.aggregate.PackedRows;
import io.apbm.rdd.internal.aggregate.Range;
import io.apbm.rdd.internal.aggregate.Shipped;
import io.apbm.rdd.internal.aggregate.TableSum;
import io.apbm.rdd.internal.aggregate.TreeAggregate;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;

/** Objectives whose rows stay on the executors. Each evaluation is one Spark job. */
public final class RddObjective {

  private RddObjective() {}

  /** The sum of the loss over the rows. Cache them: every evaluation reads them all. */
  public static <T> ConvexFunction sum(JavaRDD<T> rows, RowLoss<T> loss) {
    TreeAggregate tree = TreeAggregate.of(rows.context(), 2);
    return (x, gradient) -> {
      long bytes = (long) Double.BYTES * x.length;
      try (Shipped<Point> point = Shipped.forOneJob(rows.context(), Point.class, new Point(x))) {
        LossSum<T> sum = new LossSum<>(loss, point, x.length);
        RunningSum total = sum.newTotal(Range.WHOLE);
        tree.run(rows, sum, bytes, "APBM: loss and gradient", total);
        Vec.addTo(gradient, 1, total.gradient.values());
        return total.value;
      }
    };
  }

  private record Point(double[] x) {}

  private record LossSum<T>(RowLoss<T> loss, Shipped<Point> point, int dimension)
      implements Aggregation<T, ValueAndGradient> {
    @Override
    public Class<ValueAndGradient> partialType() {
      return ValueAndGradient.class;
    }

    @Override
    public ValueAndGradient summarise(int partition, Iterator<T> rows) {
      double[] x = point.value().x();
      double[] gradient = new double[dimension];
      double sum = 0;
      // Kahan's summation: the descent test compares values that differ in their last digits.
      double carry = 0;
      while (rows.hasNext()) {
        double term = loss.add(rows.next(), x, gradient) + carry;
        double next = sum + term;
        carry = term - (next - sum);
        sum = next;
      }
      return new ValueAndGradient(sum, PackedRows.ofRun(1, 0, gradient, false));
    }

    @Override
    public List<ValueAndGradient> split(ValueAndGradient partial, int ranges) {
      List<PackedRows> parts = partial.gradient().split(dimension, ranges);
      return IntStream.range(0, ranges)
          .mapToObj(
              range -> new ValueAndGradient(range == 0 ? partial.value() : 0, parts.get(range)))
          .toList();
    }

    @Override
    public RunningSum newTotal(Range range) {
      return new RunningSum(new TableSum(dimension, 1, false, range));
    }
  }

  private record ValueAndGradient(double value, PackedRows gradient) {}

  private static final class RunningSum implements Aggregation.Total<ValueAndGradient> {
    private final TableSum gradient;
    private double value;

    RunningSum(TableSum gradient) {
      this.gradient = gradient;
    }

    @Override
    public void add(ValueAndGradient partial) {
      value += partial.value();
      gradient.add(partial.gradient());
    }

    @Override
    public ValueAndGradient toPartial() {
      return new ValueAndGradient(value, gradient.toPackedRows());
    }
  }
}
