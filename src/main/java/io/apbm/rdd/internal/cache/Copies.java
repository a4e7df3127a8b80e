package io.apbm.rdd.internal.cache;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.spark.HashPartitioner;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import scala.Tuple2;

/**
 * Finds the rows of a partition whose content an earlier partition has too. Only hashes are
 * shuffled.
 */
public final class Copies {
  /** Bounds the pieces of the shuffle, of which each partition sends one to each task. */
  private static final int MOST_TASKS = 64;

  /** The hash of each row's content, of a packed run of rows. */
  public interface Hashes extends Function<Object[], long[]>, Serializable {}

  /** The run with new keys for the rows that have these places in it. */
  public interface Rekeying extends Serializable {
    Object[] apply(Object[] run, int[] rows, int partition);
  }

  private Copies() {}

  /**
   * The same rows, which should be cached. Those of the first partition that has their content stay
   * as they are.
   */
  public static JavaRDD<Object[]> apart(JavaRDD<Object[]> runs, Hashes hashes, Rekeying rekeying) {
    int partitions = runs.getNumPartitions();
    if (partitions < 2) {
      return runs;
    }
    int tasks = Math.min(partitions, MOST_TASKS);
    JavaPairRDD<Integer, long[]> held =
        JavaPairRDD.fromJavaRDD(
            runs.mapPartitionsWithIndex(
                (partition, part) -> byTask(partition, part, hashes, tasks), false));
    JavaRDD<Tuple2<Integer, long[]>> repeated =
        held.partitionBy(new HashPartitioner(tasks))
            .values()
            .mapPartitionsToPair(Copies::afterTheirFirst)
            .partitionBy(new HashPartitioner(partitions))
            .map(pair -> pair);
    return runs.zipPartitions(
        repeated,
        (part, found) -> {
          List<Tuple2<Integer, long[]>> own = IteratorUtils.toList(found);
          long[] sorted =
              own.stream().flatMapToLong(pair -> Arrays.stream(pair._2())).sorted().toArray();
          return own.isEmpty()
              ? part
              : IteratorUtils.transformedIterator(
                  part,
                  run -> {
                    long[] all = hashes.apply(run);
                    return rekeying.apply(
                        run,
                        IntStream.range(0, all.length)
                            .filter(row -> Arrays.binarySearch(sorted, all[row]) >= 0)
                            .toArray(),
                        own.get(0)._1());
                  });
        });
  }

  /** For each task, the partition's number and then its hashes that fall to that task. */
  private static Iterator<Tuple2<Integer, long[]>> byTask(
      int partition, Iterator<Object[]> runs, Hashes hashes, int tasks) {
    List<LongStream.Builder> pieces =
        Stream.generate(() -> LongStream.builder().add(partition)).limit(tasks).toList();
    runs.forEachRemaining(
        run ->
            Arrays.stream(hashes.apply(run))
                .forEach(hash -> pieces.get(Math.floorMod(hash, tasks)).add(hash)));
    return IntStream.range(0, tasks)
        .mapToObj(task -> new Tuple2<>(task, pieces.get(task).build().toArray()))
        .iterator();
  }

  private static Iterator<Tuple2<Integer, long[]>> afterTheirFirst(Iterator<long[]> received) {
    List<long[]> pieces = IteratorUtils.toList(received);
    pieces.sort(Comparator.comparingLong(piece -> piece[0]));
    long[] all =
        pieces.stream().flatMapToLong(piece -> Arrays.stream(piece).skip(1)).sorted().toArray();
    long[] repeats =
        IntStream.range(1, all.length)
            .filter(at -> all[at] == all[at - 1] && (at == 1 || all[at] != all[at - 2]))
            .mapToLong(at -> all[at])
            .toArray();
    BitSet seen = new BitSet();
    List<Tuple2<Integer, long[]>> later = new ArrayList<>();
    for (long[] piece : pieces) {
      int[] own =
          Arrays.stream(piece)
              .skip(1)
              .mapToInt(hash -> Arrays.binarySearch(repeats, hash))
              .filter(at -> at >= 0)
              .distinct()
              .toArray();
      long[] again = Arrays.stream(own).filter(seen::get).mapToLong(at -> repeats[at]).toArray();
      Arrays.stream(own).forEach(seen::set);
      if (again.length > 0) {
        later.add(new Tuple2<>((int) piece[0], again));
      }
    }
    return later.iterator();
  }
}
