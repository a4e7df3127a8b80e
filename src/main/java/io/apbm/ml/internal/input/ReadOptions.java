package io.apbm.ml.internal.input;

import io.apbm.rdd.internal.cache.CachedTiles;
import io.apbm.rdd.internal.data.BlockBuilder;
import io.apbm.rdd.internal.data.SplitKeys;
import java.io.Serializable;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.classification.LogisticRegressionParams;

/**
 * How an input is read and cached.
 *
 * @param blockMegabytes the user's limit on the size of a block or a tile; 0 for none
 * @param groupColumn whose values the split keys are drawn from, if they go by group
 */
public record ReadOptions(
    InputColumns columns,
    double blockMegabytes,
    int aggregationDepth,
    SplitKeys.Basis split,
    String groupColumn,
    long seed)
    implements Serializable {
  /** Under half of the smallest region of the G1 collector, which gives a larger array its own. */
  private static final long BLOCK_BYTES = 384 << 10;

  /** For blocks that no estimator's params shape. */
  public static final ReadOptions PLAIN = of(new LogisticRegression());

  public static ReadOptions of(LogisticRegressionParams params) {
    return new ReadOptions(
        InputColumns.of(params),
        params.getMaxBlockSizeInMB(),
        params.getAggregationDepth(),
        SplitKeys.Basis.NONE,
        "",
        0);
  }

  private long mostBytes() {
    return blockMegabytes == 0 ? Long.MAX_VALUE : (long) (blockMegabytes * (1 << 20));
  }

  public ReadOptions withColumns(InputColumns others) {
    return new ReadOptions(others, blockMegabytes, aggregationDepth, split, groupColumn, seed);
  }

  /** With keys by which rows can be held out. The column is empty unless they go by its groups. */
  public ReadOptions withSplitKeys(SplitKeys.Basis basis, String groups, long drawnFrom) {
    return new ReadOptions(columns, blockMegabytes, aggregationDepth, basis, groups, drawnFrom);
  }

  /** The partition is the input's, which after a loss need not be that of the running task. */
  public BlockBuilder newBuilder(int features, int partition) {
    return new BlockBuilder(
        features, Math.min(mostBytes(), BLOCK_BYTES), new SplitKeys(split, seed, partition));
  }

  /** Of packed blocks that were built so. Runs no job. */
  public CachedTiles cache(JavaRDD<Object[]> blocks) {
    return new CachedTiles(blocks, mostBytes(), aggregationDepth, split == SplitKeys.Basis.CONTENT);
  }
}
