package io.apbm.table.internal.profile;

import io.apbm.model.internal.cell.MissingValues;
import io.apbm.rdd.internal.aggregate.Serialized;
import io.apbm.rdd.internal.aggregate.Tally;
import io.apbm.rdd.internal.cache.InputChangedException;
import io.apbm.table.internal.batch.Batch;
import io.apbm.table.internal.batch.ColumnRequest;
import io.apbm.table.internal.batch.ReadLog;
import io.apbm.table.internal.batch.Table;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.commons.lang3.tuple.Pair;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.storage.StorageLevel;
import org.jspecify.annotations.Nullable;

/**
 * One read of a table, with its profile. Close it to release the cached batches.
 *
 * @param request what was read in the end
 * @param packed the batches, as {@link Batch#pack} leaves them
 */
public record Scan(
    ColumnRequest request,
    JavaRDD<Object[]> cached,
    JavaRDD<Object[]> packed,
    TableProfile profile,
    RowUses uses)
    implements AutoCloseable {
  /**
   * What a scan is to do.
   *
   * @param label its column, or {@link RowUses#NO_LABEL}
   * @param weights by which the profile counts the rows. It gives those that a profile shows, or
   *     without one a guess at their decimal marks.
   * @param storage where the batches stay
   * @param respelling whether a column's profile shows that it needed its spellings after all
   */
  public record Plan(
      List<ColumnSpec> specs,
      int label,
      Function<@Nullable TableProfile, Weights> weights,
      Holdout holdout,
      StorageLevel storage,
      BiPredicate<Integer, ColumnProfile> respelling,
      Counter counter,
      BadCells bad) {
    public Plan settingAside(BadCells others) {
      return new Plan(specs, label, weights, holdout, storage, respelling, counter, others);
    }

    public ColumnRequest request() {
      Stream<ColumnSpec> worded = specs.stream().filter(ColumnSpec::spelt);
      return ColumnRequest.of(specs.stream().map(ColumnSpec::column).toList())
          .withSpelt(worded.map(ColumnSpec::column).toList());
    }

    Tally.Factory<TableProfile> profiles(Table table, Set<Integer> spelt, RowUses uses) {
      List<ColumnSpec> columns = specs;
      List<DataType> types = table.types();
      Counter own = counter;
      return () -> new TableProfile(columns, types, spelt, uses, own);
    }

    RowUses uses(Weights rowWeights, ReadLog log) {
      Stream<ColumnSpec> own = specs.stream().filter(spec -> spec.column() == label);
      MissingValues missing = own.findFirst().orElse(specs.get(0)).missing();
      return new RowUses(label, rowWeights, missing, holdout, log, bad);
    }
  }

  /** It reads again only if a file was split inside quotes, or a column was not what it seemed. */
  public static Scan of(Table table, Plan plan) {
    ColumnRequest request = plan.request();
    while (true) {
      Set<Integer> spelt = request.spelt();
      boolean dealt = plan.holdout().needsKeys();
      JavaRDD<Batch> batches = table.reader().apply(request);
      JavaRDD<Object[]> cached = RowContent.keyed(batches, spelt, dealt).map(Batch::pack);
      cached.setName("APBM input batches").persist(plan.storage());
      Scan kept = null;
      try {
        // To deal rows by their lines, the pieces must be counted first.
        boolean counts = plan.holdout().share() > 0 || (dealt && table.kind().isTyped());
        ReadLog log = counts ? Tally.of(cached.map(Batch::unpack), ReadLog::new) : new ReadLog();
        JavaRDD<Object[]> packed = log.isOrdered() ? cached : RowContent.apart(cached, spelt);
        Weights weights = plan.weights().apply(null);
        TableProfile profile = profile(table, plan, spelt, plan.uses(weights, log), packed);
        ColumnRequest needed = request.withUnsplit(profile.log().filesToReadWhole());
        if (needed.equals(request)) {
          requireLabelledRows(table, plan, profile);
          Weights shown = plan.weights().apply(profile);
          if (!shown.equals(weights)) {
            weights = shown;
            profile = profile(table, plan, spelt, plan.uses(weights, log), packed);
            requireLabelledRows(table, plan, profile);
          }
          needed = request.withSpelt(profile.columnsWhere(plan.respelling()));
        }
        if (needed.equals(request)) {
          kept = new Scan(request, cached, packed, profile, plan.uses(weights, profile.log()));
          return kept;
        }
        request = needed;
      } finally {
        if (kept == null) {
          cached.unpersist(false);
        }
      }
    }
  }

  /** In one job that reads no column. */
  public static ReadLog logOf(Table table) {
    return Tally.of(
        RowContent.keyed(table.reader().apply(ColumnRequest.of(List.of())), Set.of(), false),
        ReadLog::new);
  }

  /** Rows to predict have no label, and their caller decides whether there must be any. */
  private static void requireLabelledRows(Table table, Plan plan, TableProfile profile) {
    if (plan.label() != RowUses.NO_LABEL) {
      profile.requireRows(table, plan.label());
    }
  }

  private static TableProfile profile(
      Table table, Plan plan, Set<Integer> spelt, RowUses uses, JavaRDD<Object[]> packed) {
    return Tally.of(packed.map(Batch::unpack), plan.profiles(table, spelt, uses));
  }

  /**
   * The same rows with the profile that another plan asks for, in one more job. Only the original
   * is closed.
   */
  public Scan profiledBy(Table table, Plan other) {
    return new Scan(
        request, cached, packed, profile(table, other, request.spelt(), uses, packed), uses);
  }

  /** In one more job. */
  public double[][] count(Counter other) {
    RowUses own = uses;
    return Tally.of(
            packed.map(Batch::unpack),
            () -> new TableProfile(List.of(), List.of(), Set.of(), own, other))
        .counts();
  }

  /**
   * The batches again. Lost ones are read anew, and a source that then differs would mix held-out
   * rows into training. So each task checks its own partition against the profile, which no retry
   * or second attempt can upset.
   */
  public JavaRDD<Object[]> checked() {
    if (uses.holdout().share() == 0) {
      return packed;
    }
    // Every pass ships this lineage, and the log grows with the files.
    byte[] bytes = Serialized.bytes(Pair.of(uses, profile.fingerprints()));
    var shipped = JavaSparkContext.fromSparkContext(packed.context()).broadcast(bytes);
    return packed.mapPartitionsWithIndex(
        (partition, part) -> {
          Pair<RowUses, Map<Integer, Long>> first = Serialized.read(shipped.value());
          long[] unseen = {first.getRight().getOrDefault(partition, 0L)};
          Runnable atTheEnd =
              () -> {
                if (!part.hasNext() && unseen[0] != 0) {
                  throw new InputChangedException();
                }
              };
          atTheEnd.run();
          return IteratorUtils.transformedIterator(
              part,
              batch -> {
                unseen[0] -= first.getLeft().fingerprint(Batch.unpack(batch));
                atTheEnd.run();
                return batch;
              });
        },
        false);
  }

  @Override
  public void close() {
    cached.unpersist(false);
  }
}
