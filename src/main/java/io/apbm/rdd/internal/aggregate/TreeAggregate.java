package io.apbm.rdd.internal.aggregate;

import java.io.Serializable;
import java.util.Collections;
import java.util.Iterator;
import org.apache.spark.HashPartitioner;
import org.apache.spark.SparkContext;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import scala.Tuple2;
import scala.reflect.ClassTag;
import scala.reflect.ClassTag$;
import scala.runtime.AbstractFunction2;

/**
 * Runs an {@link Aggregation} as one Spark job. Unlike Spark's treeAggregate it ships no zero
 * value, adds a stage only where that pays, and bounds the bytes that reach the driver.
 *
 * @param depth the levels of the tree where there are many partitions
 */
public record TreeAggregate(int depth) {
  private static final String DESCRIPTION = "spark.job.description";
  private static final long MOST_DRIVER_BYTES = 256L << 20;

  /** Up to either of these, the driver adds partial sums faster than a shuffle would. */
  private static final int FEW_PARTITIONS = 16;

  private static final long FEW_BYTES = 8L << 20;

  private static final ClassTag<Object[]> PARTIAL = ClassTag$.MODULE$.apply(Object[].class);

  /**
   * Adds the whole RDD to the total.
   *
   * @param bytes the size of one partial sum at most
   * @param description what the Spark UI shows
   */
  public <T> void run(
      JavaRDD<T> items,
      Aggregation<T> aggregation,
      long bytes,
      String description,
      Aggregation.Total total) {
    SparkContext context = items.context();
    String callers = context.getLocalProperty(DESCRIPTION);
    context.setLocalProperty(
        DESCRIPTION, callers == null ? description : callers + ": " + description);
    try {
      for (Object[] partial : collect(items, aggregation, bytes)) {
        total.add(partial);
      }
    } finally {
      context.setLocalProperty(DESCRIPTION, callers);
    }
  }

  private <T> Object[][] collect(JavaRDD<T> items, Aggregation<T> aggregation, long bytes) {
    int partitions = items.getNumPartitions();
    int fanIn = (int) Math.max(2, Math.ceil(Math.pow(partitions, 1.0 / depth)));
    int mostAtDriver = (int) Math.max(2, MOST_DRIVER_BYTES / Math.max(1, bytes));
    boolean few = partitions <= FEW_PARTITIONS || partitions * bytes <= FEW_BYTES;
    int target = Math.min(mostAtDriver, few ? partitions : fanIn);
    if (partitions <= target) {
      return runJob(items, aggregation);
    }
    JavaRDD<Object[]> level =
        items.mapPartitionsWithIndex(
            (index, rows) -> Collections.singleton(aggregation.summarise(index, rows)).iterator(),
            false);
    Aggregation<Object[]> merge = new Merge(aggregation);
    while (true) {
      int groups = Math.max(target, (level.getNumPartitions() + fanIn - 1) / fanIn);
      JavaRDD<Object[]> grouped =
          level
              .mapToPair(partial -> new Tuple2<>(TaskContext.getPartitionId(), partial))
              .partitionBy(new HashPartitioner(groups))
              .values();
      if (groups == target) {
        return runJob(grouped, merge);
      }
      level =
          grouped.mapPartitions(
              partials -> Collections.singleton(merge.summarise(0, partials)).iterator());
    }
  }

  private static <T> Object[][] runJob(JavaRDD<T> items, Aggregation<T> aggregation) {
    return (Object[][]) items.context().runJob(items.rdd(), new Task<>(aggregation), PARTIAL);
  }

  private record Merge(Aggregation<?> parts) implements Aggregation<Object[]> {
    @Override
    public Object[] summarise(int partition, Iterator<Object[]> partials) {
      Total total = newTotal();
      partials.forEachRemaining(total::add);
      return total.pack();
    }

    @Override
    public Total newTotal() {
      return parts.newTotal();
    }
  }

  /** A class and not a lambda, whose bytecode Spark would inspect anew for every job. */
  private static final class Task<T>
      extends AbstractFunction2<TaskContext, scala.collection.Iterator<T>, Object[]>
      implements Serializable {
    private static final long serialVersionUID = 1L;

    private final Aggregation<T> aggregation;

    Task(Aggregation<T> aggregation) {
      this.aggregation = aggregation;
    }

    @Override
    public Object[] apply(TaskContext task, scala.collection.Iterator<T> items) {
      return aggregation.summarise(
          task.partitionId(),
          new Iterator<>() {
            @Override
            public boolean hasNext() {
              return items.hasNext();
            }

            @Override
            public T next() {
              return items.next();
            }
          });
    }
  }
}
