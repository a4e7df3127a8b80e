package io.apbm.rdd.internal.cache;

import io.apbm.plan.internal.Resources;
import io.apbm.rdd.internal.aggregate.Aggregation;
import io.apbm.rdd.internal.aggregate.Range;
import io.apbm.rdd.internal.aggregate.TreeAggregate;
import io.apbm.rdd.internal.data.Block;
import io.apbm.rdd.internal.data.Shear;
import io.apbm.rdd.internal.data.Subset;
import io.apbm.rdd.internal.data.TileShape;
import io.apbm.rdd.internal.data.Tiler;
import io.apbm.rdd.internal.data.Untiler;
import io.apbm.rdd.internal.statistics.Census;
import io.apbm.rdd.internal.statistics.CensusPass;
import io.apbm.rdd.internal.statistics.Statistics;
import io.apbm.rdd.internal.statistics.StatisticsPass;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.function.FlatMapFunction;
import org.apache.spark.storage.StorageLevel;
import org.jspecify.annotations.Nullable;

/**
 * An input as packed {@link Tile}s, cached on the executors until this is closed. Whatever the
 * input's partitions, the tiles lie in about one for each slot, since each task of a pass fills and
 * sends a sum of its own. Several fits may use it at once.
 */
public final class CachedTiles implements AutoCloseable {
  static final StorageLevel STORAGE = StorageLevel.MEMORY_AND_DISK();

  /**
   * The expected size of a task's statistics, enough for half a million columns. Larger ones cost a
   * second job.
   */
  private static final long STATISTICS_BYTES = 32L << 20;

  private static final long CENSUS_BYTES = 100;

  /** The multiple of its slots by which a cluster must grow before the rows may move again. */
  private static final int GROWTH = 2;

  private final JavaRDD<Object[]> input;
  private final long tileBytes;
  private final TreeAggregate tree;

  /** All that has been persisted, oldest first. The last is the present tiles. */
  private final List<JavaRDD<Object[]>> cached = new ArrayList<>();

  /** Of the input's partitions; empty if each has a slot to itself. */
  private List<Grouping.Group> groups = List.of();

  private @Nullable JavaRDD<Object[]> tiles;

  /** Of the present tiles, once a job has computed them. */
  private @Nullable Census census;

  /** The number of slots when a shuffle by {@link Spreading} was last considered; 0 for never. */
  private int slotsConsidered;

  private int rereads;

  private int shears;

  /** Of the rows and their split keys, as the first pass saw them. */
  private @Nullable Long fingerprint;

  /**
   * Runs no job.
   *
   * @param input packed {@link Block}s, which are read once
   * @param tileBytes the user's limit on a tile's size
   * @param keysByContent whether copies of a row in several partitions share a split key, which
   *     they should not
   */
  public CachedTiles(
      JavaRDD<Object[]> input, long tileBytes, int aggregationDepth, boolean keysByContent) {
    if (keysByContent && input.getNumPartitions() > 1) {
      cached.add(input.setName("APBM rows with shared keys").persist(STORAGE));
      this.input =
          Copies.apart(
              input,
              block -> Block.unpack(block).tags().hashes(),
              (block, rows, partition) ->
                  Block.unpack(block).withKeysApart(rows, partition).pack());
    } else {
      this.input = input;
    }
    this.tileBytes = tileBytes;
    tree = TreeAggregate.of(input.context(), aggregationDepth);
  }

  public SparkContext context() {
    return input.context();
  }

  /** One job, or two if the statistics are large. The first call also reads the input. */
  public Statistics measure(Subset subset) {
    StatisticsPass pass = new StatisticsPass(subset);
    Statistics statistics =
        aggregate(
                pass,
                STATISTICS_BYTES,
                "APBM: measure the columns",
                () -> pass.newTotal(Range.WHOLE))
            .toPartial();
    computed(statistics.census());
    statistics.columns().includeZeros(statistics.totals().rows(), statistics.totals().weight());
    return statistics;
  }

  /**
   * As {@link TreeAggregate#run}, over the packed tiles and into a new total.
   *
   * @throws InputChangedException if they are not the rows of the first pass, each in its fold
   */
  public <P extends Record, T extends Aggregation.Total<P>> T aggregate(
      Aggregation<Object[], P> pass, long bytes, String description, Supplier<T> newTotal) {
    Fingerprinting<P> watched = new Fingerprinting<>(pass);
    int seen = rereads();
    for (boolean mayRetry = true; ; mayRetry = false) {
      T total = newTotal.get();
      Fingerprinting<P>.Sum sum = watched.new Sum(total);
      tree.run(tiles(), watched, bytes, description, sum);
      if (isAsAtFirst(sum.fingerprint())) {
        return total;
      }
      if (!mayRetry || !reread(seen)) {
        throw new InputChangedException();
      }
    }
  }

  private synchronized boolean isAsAtFirst(long found) {
    if (fingerprint == null) {
      fingerprint = found;
    }
    return fingerprint == found;
  }

  /** Of the rows with their split keys. Call {@link #measure} first. */
  public synchronized long fingerprint() {
    return Objects.requireNonNull(fingerprint);
  }

  private synchronized int rereads() {
    return rereads;
  }

  /**
   * Reads the input anew, unless that was done since the caller last asked for {@link #rereads}.
   * Spark computes a lost group in one task, so an input whose rows follow the number of their
   * task, as from a generator seeded by {@code TaskContext}, comes back with other rows. This
   * restores them.
   *
   * @return false if it cannot help, since no partitions were grouped
   */
  private synchronized boolean reread(int seen) {
    if (rereads == seen && !groups.isEmpty()) {
      rereads++;
      release(cached.size());
      census = null;
      slotsConsidered = 0;
      tiles = tile(grouped());
      computed(count(tiles, true, "APBM: group the rows"));
    }
    return rereads > seen;
  }

  /** The same rows in another basis, cached beside these until the caller closes them. */
  public CachedTiles sheared(Shear shear) {
    CachedTiles copy =
        new CachedTiles(
            blocks().map(block -> shear.apply(Block.unpack(block)).pack()),
            tileBytes,
            tree.depth(),
            false);
    copy.shears = shears + 1;
    return copy;
  }

  /** How many the rows have gone through. */
  public int shears() {
    return shears;
  }

  /** The rows as packed blocks again. */
  public JavaRDD<Object[]> blocks() {
    return tiles().mapPartitions(Untiler::new);
  }

  /** Joins the partitions of another RDD, which match the input's, as those were joined. */
  public synchronized JavaRDD<Object[]> groupedAlike(JavaRDD<Object[]> sibling) {
    return groups.isEmpty()
        ? sibling
        : GroupCoalescer.join(sibling, groups.stream().map(Grouping.Group::placed).toList());
  }

  /** The tasks of a pass. */
  public int tasks() {
    return tiles().getNumPartitions();
  }

  /** What a plan needs to know of the cluster. Call {@link #measure} first. */
  public Resources resources() {
    return new Resources(tasks(), taskBytes(), context().isLocal());
  }

  private synchronized long taskBytes() {
    Cluster cluster = Cluster.of(context());
    return Arrays.stream(Objects.requireNonNull(census).partitions())
        .mapToLong(holding -> holding.heap() / cluster.slotsOf(holding.executor()))
        .reduce(Runtime.getRuntime().maxMemory(), Math::min);
  }

  /** The RDD for the next job. It may first run one, to read the input or to spread the rows. */
  private synchronized JavaRDD<Object[]> tiles() {
    Cluster cluster = Cluster.of(context());
    if (tiles == null) {
      tiles = tile(input.getNumPartitions() > cluster.slots() ? grouped() : input);
    } else if (census != null && cluster.slots() >= GROWTH * slotsConsidered) {
      slotsConsidered = cluster.slots();
      Optional<Spreading> spreading = Spreading.ifItPays(census, cluster);
      if (spreading.isPresent()) {
        tiles = tile(spreading.get().apply(tiles.mapPartitions(Untiler::new)));
        census = null;
        computed(count(tiles, true, "APBM: spread the rows over the slots"));
      }
    }
    return Objects.requireNonNull(tiles);
  }

  /** Reads the input in its own partitions, which tells their sizes and where they then lie. */
  private JavaRDD<Object[]> grouped() {
    cached.add(input.setName("APBM rows as read").persist(STORAGE));
    Census read = count(input, false, "APBM: read the rows");
    // Under dynamic allocation, the read itself may have brought the executors.
    groups = Grouping.of(read, Cluster.of(context()));
    return groupedAlike(LocalCopies.droppingWhatIsRead(input));
  }

  private JavaRDD<Object[]> tile(JavaRDD<Object[]> blocks) {
    Tiling tiling = new Tiling(tileBytes, Cluster.of(context()).mostSlots());
    JavaRDD<Object[]> tiled =
        blocks.mapPartitions(tiling).setName("APBM training tiles").persist(STORAGE);
    cached.add(tiled);
    return LocalCopies.keepingWhatIsFetched(tiled);
  }

  private Census count(JavaRDD<Object[]> items, boolean ofTiles, String description) {
    CensusPass pass = new CensusPass(ofTiles);
    Aggregation.Total<Census> total = pass.newTotal(Range.WHOLE);
    tree.run(items, pass, CENSUS_BYTES, description, total);
    return total.toPartial();
  }

  /** Once a job has cached the present tiles, what they were made from is dropped. */
  private synchronized void computed(Census counted) {
    if (census == null) {
      census = counted;
      release(cached.size() - 1);
    }
  }

  private void release(int oldest) {
    List<JavaRDD<Object[]>> dropped = cached.subList(0, oldest);
    if (!context().isStopped()) {
      dropped.forEach(rdd -> rdd.unpersist(false));
    }
    dropped.clear();
  }

  @Override
  public synchronized void close() {
    release(cached.size());
  }

  /**
   * Builds the tiles of a partition. Building one takes three times its size, so a tile gets only a
   * small share of the heap.
   */
  private record Tiling(long tileBytes, int slots)
      implements FlatMapFunction<Iterator<Object[]>, Object[]> {
    private static final int HEAP_OVER_TILE = 32;

    @Override
    public Iterator<Object[]> call(Iterator<Object[]> blocks) {
      long affordable = Runtime.getRuntime().maxMemory() / slots / HEAP_OVER_TILE;
      return new Tiler(blocks, TileShape.within(Math.min(tileBytes, affordable)));
    }
  }
}
