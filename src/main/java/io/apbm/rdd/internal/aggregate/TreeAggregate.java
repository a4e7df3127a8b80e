package io.apbm.rdd.internal.aggregate;

import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.HashPartitioner;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import scala.Tuple2;
import scala.reflect.ClassTag;
import scala.reflect.ClassTag$;

/**
 * Runs an {@link Aggregation} as one Spark job. Unlike Spark's treeAggregate it ships no zero
 * value, and adds a stage only where that pays. That stage is a reduce-scatter: each reducer adds
 * up one {@link Range} of all partial sums, so the driver receives every number once.
 *
 * @param depth the levels of the tree where it has reducers
 * @param driverBytes the most that a job sends to the driver, unless one sum is larger
 */
public record TreeAggregate(int depth, long driverBytes) {
  private static final String DESCRIPTION = "spark.job.description";
  private static final long MOST_DRIVER_BYTES = 256L << 20;

  /** Up to this many partial sums, the driver adds them faster than a shuffle would. */
  public static final int FEW_PARTITIONS = 4;

  /** So it does up to this many bytes in all. A reducer gets about as many. */
  private static final long FEW_BYTES = 8L << 20;

  /** A smaller block of a shuffle costs more to handle than to send. */
  private static final long LEAST_RANGE_BYTES = 64L << 10;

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
   *     driver, the tasks send only their sizes, and a second job runs with reducers.
   * @param description what the Spark UI shows
   */
  public <T, P extends Record> void run(
      JavaRDD<T> items,
      Aggregation<T, P> aggregation,
      long bytes,
      String description,
      Aggregation.Total<P> total) {
    SparkContext context = items.context();
    String callers = context.getLocalProperty(DESCRIPTION);
    context.setLocalProperty(
        DESCRIPTION, callers == null ? description : callers + ": " + description);
    try {
      for (FinalTask.Delivery delivery : collect(items, aggregation, bytes)) {
        total.add(Codec.unpack(aggregation.partialType(), delivery.partial()));
      }
    } finally {
      context.setLocalProperty(DESCRIPTION, callers);
    }
  }

  private <T, P extends Record> List<FinalTask.Delivery> collect(
      JavaRDD<T> items, Aggregation<T, P> aggregation, long bytes) {
    int leaves = items.getNumPartitions();
    if (leaves <= 1) {
      return runJob(items, aggregation, Long.MAX_VALUE);
    }
    if (leaves * bytes > driverBytes || (leaves > FEW_PARTITIONS && leaves * bytes > FEW_BYTES)) {
      return reduceScatter(items, aggregation, bytes);
    }
    List<FinalTask.Delivery> direct = runJob(items, aggregation, driverBytes / leaves);
    if (direct.stream().noneMatch(FinalTask.Delivery::isWithheld)) {
      return direct;
    }
    long largest = direct.stream().mapToLong(FinalTask.Delivery::bytes).max().orElseThrow();
    return reduceScatter(items, aggregation, largest);
  }

  /** A partial sum's key in a shuffle is the partition that it goes to: node * ranges + range. */
  private <T, P extends Record> List<FinalTask.Delivery> reduceScatter(
      JavaRDD<T> items, Aggregation<T, P> aggregation, long bytes) {
    int leaves = items.getNumPartitions();
    long wanted = Math.min(leaves * bytes / FEW_BYTES, bytes / LEAST_RANGE_BYTES);
    int ranges = (int) Math.max(1, Math.min(leaves, wanted));
    int fanIn = (int) Math.max(2, Math.ceil(Math.pow(leaves, 1.0 / Math.max(1, depth - 1))));
    Merge<P> merge = new Merge<>(aggregation, ranges);
    JavaRDD<Tuple2<Integer, Object[]>> level =
        items.mapPartitionsWithIndex(
            (leaf, rows) -> {
              List<P> parts = aggregation.split(aggregation.summarise(leaf, rows), ranges);
              return IntStream.range(0, parts.size())
                  .mapToObj(range -> keyed(leaf / fanIn * ranges + range, parts.get(range)))
                  .iterator();
            },
            false);
    int nodes = leaves;
    while (true) {
      nodes = (nodes + fanIn - 1) / fanIn;
      JavaRDD<Object[]> received =
          JavaPairRDD.fromJavaRDD(level).partitionBy(new HashPartitioner(nodes * ranges)).values();
      if (nodes == 1) {
        return runJob(received, merge, Long.MAX_VALUE);
      }
      level =
          received.mapPartitionsWithIndex(
              (key, partials) -> {
                int next = key / ranges / fanIn * ranges + key % ranges;
                return List.of(keyed(next, merge.summarise(key, partials))).iterator();
              },
              false);
    }
  }

  private static Tuple2<Integer, Object[]> keyed(int key, Record partial) {
    return new Tuple2<>(key, Codec.forTransit(Codec.pack(partial)));
  }

  private static <T> List<FinalTask.Delivery> runJob(
      JavaRDD<T> items, Aggregation<T, ?> aggregation, long mostBytes) {
    Object[][] results =
        (Object[][])
            items.context().runJob(items.rdd(), new FinalTask<>(aggregation, mostBytes), PARTIAL);
    return Arrays.stream(results)
        .map(result -> Codec.unpack(FinalTask.Delivery.class, result))
        .toList();
  }

  /** An inner level of the tree, whose items are packed parts of partial sums. */
  private record Merge<P extends Record>(Aggregation<?, P> parts, int ranges)
      implements Aggregation<Object[], P> {
    @Override
    public Class<P> partialType() {
      return parts.partialType();
    }

    @Override
    public P summarise(int partition, Iterator<Object[]> partials) {
      Total<P> total = newTotal(new Range(partition % ranges, ranges));
      partials.forEachRemaining(partial -> total.add(Codec.unpack(partialType(), partial)));
      return total.toPartial();
    }

    @Override
    public Total<P> newTotal(Range range) {
      return parts.newTotal(range);
    }
  }
}
