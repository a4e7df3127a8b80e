package io.apbm.table.internal.score;

import io.apbm.rdd.internal.cache.GroupCoalescer;
import io.apbm.table.internal.batch.Batch;
import io.apbm.table.internal.batch.ReadLog;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;

/** Puts the partitions of a Spark source in the order of its files' names, without a shuffle. */
final class FileOrder {
  /** Small files are joined up to this many rows, or to a core's share of all. */
  private static final long ROWS_OF_A_TASK = 1_000_000;

  private FileOrder() {}

  /** The log is that of an earlier read with the same partitions. */
  static JavaRDD<Batch> restore(JavaRDD<Batch> batches, ReadLog log) {
    int partitions = batches.getNumPartitions();
    Map<Integer, Long> rows = log.partitionsInOrder();
    if (rows.isEmpty() || !log.isOrdered() || Collections.max(rows.keySet()) >= partitions) {
      return batches;
    }
    IntStream.range(0, partitions).forEach(partition -> rows.putIfAbsent(partition, 0L));
    long all = rows.values().stream().mapToLong(Long::longValue).sum();
    long most = Math.min(ROWS_OF_A_TASK, all / batches.context().defaultParallelism());
    List<List<Integer>> groups = new ArrayList<>();
    long held = 0;
    for (Map.Entry<Integer, Long> partition : rows.entrySet()) {
      if (groups.isEmpty()
          || (partition.getValue() > 0 && held + partition.getValue() / 2 > most)) {
        groups.add(new ArrayList<>());
        held = 0;
      }
      groups.get(groups.size() - 1).add(partition.getKey());
      held += partition.getValue();
    }
    Stream<int[]> members = groups.stream().map(of -> of.stream().mapToInt(at -> at).toArray());
    return GroupCoalescer.join(
        batches, members.map(of -> new GroupCoalescer.Group(null, of)).toList());
  }
}
