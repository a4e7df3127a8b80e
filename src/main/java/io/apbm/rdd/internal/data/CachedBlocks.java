package io.apbm.rdd.internal.data;

import io.apbm.rdd.internal.aggregate.TreeAggregate;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.storage.StorageLevel;

/** The packed {@link Block}s of an input, cached on the executors until this is closed. */
public record CachedBlocks(JavaRDD<Object[]> rdd, TreeAggregate tree) implements AutoCloseable {
  /** Unknown before the first job, so this allows for most of a million columns. */
  private static final long STATISTICS_BYTES = 32L << 20;

  public static CachedBlocks of(JavaRDD<Object[]> blocks, int aggregationDepth) {
    blocks.setName("APBM training blocks").persist(StorageLevel.MEMORY_AND_DISK());
    return new CachedBlocks(blocks, new TreeAggregate(aggregationDepth));
  }

  /** One job. The first also reads the input and fills the cache. */
  public Statistics measure(Subset subset) {
    Census census = new Census(subset);
    Census.Sum sum = census.newTotal();
    tree.run(rdd, census, STATISTICS_BYTES, "APBM: read the rows and measure the columns", sum);
    Statistics statistics = sum.statistics;
    statistics.columns().includeZeros(statistics.totals().rows(), statistics.totals().weight());
    return statistics;
  }

  @Override
  public void close() {
    if (!rdd.context().isStopped()) {
      rdd.unpersist(false);
    }
  }
}
