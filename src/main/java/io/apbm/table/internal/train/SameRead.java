package io.apbm.table.internal.train;

import io.apbm.rdd.internal.aggregate.Serialized;
import io.apbm.rdd.internal.cache.InputChangedException;
import io.apbm.table.internal.batch.Batch;
import io.apbm.table.internal.batch.Iterators;
import io.apbm.table.internal.profile.RowUses;
import io.apbm.table.internal.profile.Scan;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.util.CollectionAccumulator;

/**
 * Checks that batches are those of the profile, with each row on its side of the holdout. Lost
 * batches are read again, and a source that then differs would mix held-out rows into training.
 */
final class SameRead {
  private final RowUses uses;
  private final long expected;

  /**
   * For each RDD that is watched, a partition and its fingerprint from each time it was computed.
   */
  private final List<CollectionAccumulator<long[]>> reads = new ArrayList<>();

  SameRead(Scan scan) {
    uses = scan.uses();
    expected = scan.profile().fingerprint();
  }

  /** The same packed batches, for one use that takes them all. */
  JavaRDD<Object[]> watch(JavaRDD<Object[]> batches) {
    if (uses.holdout().share() == 0) {
      return batches;
    }
    CollectionAccumulator<long[]> read = batches.context().collectionAccumulator();
    reads.add(read);
    // Every pass ships this lineage, and the log grows with the files.
    Broadcast<byte[]> shipped =
        JavaSparkContext.fromSparkContext(batches.context()).broadcast(Serialized.bytes(uses));
    return batches.mapPartitionsWithIndex(
        (partition, part) -> {
          RowUses sides = Serialized.read(shipped.value());
          long[] found = {partition, 0};
          read.add(found);
          return Iterators.map(
              part,
              batch -> {
                found[1] += sides.fingerprint(Batch.unpack(batch));
                return batch;
              });
        },
        false);
  }

  /** Once all that is watched has been computed. */
  void require() {
    for (CollectionAccumulator<long[]> read : reads) {
      Map<Long, Long> latest = new HashMap<>();
      read.value().forEach(found -> latest.put(found[0], found[1]));
      if (latest.values().stream().mapToLong(Long::longValue).sum() != expected) {
        throw new InputChangedException();
      }
    }
  }
}
