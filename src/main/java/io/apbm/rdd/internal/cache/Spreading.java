package io.apbm.rdd.internal.cache;

import io.apbm.rdd.internal.aggregate.Codec;
import io.apbm.rdd.internal.data.Block;
import io.apbm.rdd.internal.statistics.Census;
import java.io.Serializable;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.Optional;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.apache.spark.HashPartitioner;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import scala.Tuple2;

/**
 * Shuffles rows once into partitions of equal work, where the present ones leave slots idle. A
 * row's new partition follows from its old one and its content, and not from its place, so a
 * partition that is read again in another order still gives each the same rows.
 *
 * @param edges old partition i spreads its rows over the new ones from {@code edges[i]} to {@code
 *     edges[i + 1]}
 */
record Spreading(double[] edges, int partitions) implements Serializable {
  /**
   * The passes over which a shuffle must pay, with one that brings curvature counted as several.
   */
  private static final int TYPICAL_PASSES = 40;

  // Seconds: to start the shuffle's job, and to write a byte, read it and tile it again.
  private static final double JOB = 0.08;
  private static final double BYTE = 6e-9;

  /** Empty if the passes would save less than the shuffle costs. */
  static Optional<Spreading> ifItPays(Census census, Cluster cluster) {
    int slots = Grouping.slotsFor(census, cluster);
    double slowest = slowestSlot(census, cluster);
    double saving = TYPICAL_PASSES * (slowest - census.work() / slots);
    // The slowest slot also takes the longest to write its rows.
    if (!(saving > JOB + BYTE * census.bytes() * slowest / census.work())) {
      return Optional.empty();
    }
    return Optional.of(
        over(slots * Grouping.groupsFor(census.bytes() / slots, census, cluster), census));
  }

  private static double slowestSlot(Census census, Cluster cluster) {
    Map<String, Double> perSlot = new HashMap<>();
    double slowest = 0;
    for (Census.Holding holding : census.partitions()) {
      String executor = holding.executor();
      double shared =
          perSlot.merge(executor, holding.work() / cluster.slotsOf(executor), Double::sum);
      slowest = Math.max(slowest, Math.max(shared, holding.work()));
    }
    return slowest;
  }

  static Spreading over(int partitions, Census census) {
    double[] edges = new double[census.partitions().length + 1];
    double scale = partitions / census.work();
    for (Census.Holding holding : census.partitions()) {
      edges[holding.partition() + 1] = scale * holding.work();
    }
    for (int i = 1; i < edges.length; i++) {
      edges[i] += edges[i - 1];
    }
    return new Spreading(edges, partitions);
  }

  /** Of packed blocks. */
  JavaRDD<Object[]> apply(JavaRDD<Object[]> blocks) {
    JavaRDD<Tuple2<Integer, Object[]>> pieces = blocks.mapPartitionsWithIndex(this::cutAll, false);
    return JavaPairRDD.fromJavaRDD(pieces).partitionBy(new HashPartitioner(partitions)).values();
  }

  private Iterator<Tuple2<Integer, Object[]>> cutAll(int source, Iterator<Object[]> blocks) {
    return StreamSupport.stream(
            Spliterators.spliteratorUnknownSize(blocks, Spliterator.ORDERED), false)
        .flatMap(block -> cut(source, Block.unpack(block)))
        .iterator();
  }

  private Stream<Tuple2<Integer, Object[]>> cut(int source, Block block) {
    Map<Integer, IntStream.Builder> rows = new TreeMap<>();
    for (int row = 0; row < block.rows(); row++) {
      double share = new SplittableRandom(block.tags().hashes()[row]).nextDouble();
      int target = (int) (edges[source] + share * (edges[source + 1] - edges[source]));
      rows.computeIfAbsent(Math.min(target, partitions - 1), unused -> IntStream.builder())
          .add(row);
    }
    return rows.entrySet().stream()
        .map(
            piece ->
                new Tuple2<>(
                    piece.getKey(),
                    Codec.forTransit(block.select(piece.getValue().build().toArray()).pack())));
  }
}
