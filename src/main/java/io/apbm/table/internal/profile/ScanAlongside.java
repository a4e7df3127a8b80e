package io.apbm.table.internal.profile;

import io.apbm.rdd.internal.aggregate.Serialized;
import io.apbm.rdd.internal.aggregate.Tally;
import io.apbm.table.internal.batch.Batch;
import io.apbm.table.internal.batch.ReadLog;
import io.apbm.table.internal.batch.Table;
import java.util.Map;
import java.util.TreeMap;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.commons.lang3.tuple.Pair;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.util.CollectionAccumulator;

/** Takes a profile of unlabelled rows while the last stage of another job reads them. */
public final class ScanAlongside {
  /** Columns times tasks. The driver holds a kilobyte or two for each. */
  private static final long MOST_COLUMN_PROFILES = 50_000;

  private final Scan.Plan plan;
  private final JavaRDD<Batch> source;
  private final RowUses uses;
  private final Tally.Factory<TableProfile> empty;
  private final CollectionAccumulator<Pair<Integer, byte[]>> parts = new CollectionAccumulator<>();

  public static boolean suits(JavaRDD<Batch> batches, Scan.Plan plan) {
    return (long) batches.getNumPartitions() * plan.specs().size() <= MOST_COLUMN_PROFILES;
  }

  public ScanAlongside(Table table, Scan.Plan plan, JavaRDD<Batch> source) {
    this.plan = plan;
    this.source = source;
    uses = plan.uses(Weights.NONE, new ReadLog());
    empty = plan.profiles(table, plan.request().spelt(), uses);
    source.context().register(parts);
  }

  /** For that job. */
  public JavaRDD<Batch> batches() {
    Tally.Factory<TableProfile> profiles = empty;
    CollectionAccumulator<Pair<Integer, byte[]>> sent = parts;
    return source.mapPartitionsWithIndex(
        (partition, part) -> {
          TableProfile profile = profiles.get();
          return IteratorUtils.transformedIterator(
              part,
              batch -> {
                profile.add(batch);
                if (!part.hasNext()) {
                  sent.add(Pair.of(partition, Serialized.bytes(profile)));
                }
                return batch;
              });
        },
        false);
  }

  /** Once that job has ended. A partition that was read twice counts once. */
  public Scan finished() {
    Map<Integer, byte[]> ordered = new TreeMap<>();
    parts.value().forEach(part -> ordered.put(part.getKey(), part.getValue()));
    TableProfile total = empty.get();
    ordered.values().forEach(bytes -> total.merge(Serialized.read(bytes)));
    JavaRDD<Object[]> packed = source.map(Batch::pack);
    return new Scan(plan.request(), packed, packed, total, uses);
  }
}
