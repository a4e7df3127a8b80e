package io.apbm.rdd.internal.aggregate;

import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import org.apache.spark.HashPartitioner;
import org.apache.spark.SparkContext;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import scala.Tuple2;
import scala.reflect.ClassTag;
import scala.reflect.ClassTag$;

/**
 * Runs an {@link Aggregation} as one Spark job. Unlike Spark's treeAggregate it ships no zero
 * value, adds a stage only where that pays, and bounds the bytes that reach the driver.
 *
 * @param depth the levels of the tree where there are many partitions
 * @param driverBytes the most that a job sends to the driver, unless one partial sum is larger
 */
public record TreeAggregate(int depth, long driverBytes) {
  private static final String DESCRIPTION = "spark.job.description";
  private static final long MOST_DRIVER_BYTES = 256L << 20;

  /** Up to either of these, the driver adds partial sums faster than a shuffle would. */
  private static final int FEW_PARTITIONS = 16;

  private static final long FEW_BYTES = 8L << 20;

  private static final ClassTag<Object[]> PARTIAL = ClassTag$.MODULE$.apply(Object[].class);

  /** A tree that also keeps well within {@code spark.driver.maxResultSize}. */
  public static TreeAggregate of(SparkContext context, int depth) {
    long limit = context.getConf().getSizeAsBytes("spark.driver.maxResultSize", "1g");
    return new TreeAggregate(
        depth, limit > 0 ? Math.min(MOST_DRIVER_BYTES, limit / 2) : MOST_DRIVER_BYTES);
  }

  /**
   * Adds the whole RDD to the total.
   *
   * @param bytes the expected size of one partial sum. If the real ones are too large for the
   *     driver, the tasks send only their sizes, and a second job runs with a tree that fits them.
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
      Object[][] partials = collect(items, aggregation, bytes, false);
      if (Arrays.stream(partials).anyMatch(FinalTask::isWithheld)) {
        // No merge of the parts is larger than all of them together.
        partials =
            collect(
                items,
                aggregation,
                Arrays.stream(partials).mapToLong(FinalTask::bytesOf).sum(),
                true);
      }
      for (Object[] partial : partials) {
        total.add(Payload.decode(partial));
      }
    } finally {
      context.setLocalProperty(DESCRIPTION, callers);
    }
  }

  private <T> Object[][] collect(
      JavaRDD<T> items, Aggregation<T> aggregation, long bytes, boolean measured) {
    int partitions = items.getNumPartitions();
    int fanIn = (int) Math.max(2, Math.ceil(Math.pow(partitions, 1.0 / depth)));
    int mostAtDriver = (int) Math.max(1, Math.min(partitions, driverBytes / Math.max(1, bytes)));
    boolean few = partitions <= FEW_PARTITIONS || partitions * bytes <= FEW_BYTES;
    int target = Math.min(mostAtDriver, few ? partitions : fanIn);
    long share = measured || target <= 1 ? Long.MAX_VALUE : driverBytes / target;
    if (partitions <= target) {
      return runJob(items, aggregation, share);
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
              .mapToPair(
                  partial -> new Tuple2<>(TaskContext.getPartitionId(), Payload.encode(partial)))
              .partitionBy(new HashPartitioner(groups))
              .values();
      if (groups == target) {
        return runJob(grouped, merge, share);
      }
      level =
          grouped.mapPartitions(
              partials -> Collections.singleton(merge.summarise(0, partials)).iterator());
    }
  }

  private static <T> Object[][] runJob(
      JavaRDD<T> items, Aggregation<T> aggregation, long mostBytes) {
    return (Object[][])
        items.context().runJob(items.rdd(), new FinalTask<>(aggregation, mostBytes), PARTIAL);
  }

  private record Merge(Aggregation<?> parts) implements Aggregation<Object[]> {
    @Override
    public Object[] summarise(int partition, Iterator<Object[]> partials) {
      Total total = newTotal();
      partials.forEachRemaining(partial -> total.add(Payload.decode(partial)));
      return total.pack();
    }

    @Override
    public Total newTotal() {
      return parts.newTotal();
    }
  }
}
