package io.apbm.table.internal.profile;

import io.apbm.rdd.internal.aggregate.Tally;
import io.apbm.table.internal.batch.Batch;
import io.apbm.table.internal.batch.ColumnRequest;
import io.apbm.table.internal.batch.MissingValues;
import io.apbm.table.internal.batch.ReadLog;
import io.apbm.table.internal.batch.Table;
import java.util.List;
import java.util.function.Function;
import org.apache.spark.api.java.JavaRDD;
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
    ColumnRequest request, JavaRDD<Object[]> packed, TableProfile profile, RowUses uses)
    implements AutoCloseable {
  /**
   * What a scan is to do.
   *
   * @param label its column, or {@link RowUses#NO_LABEL}
   * @param weights by which the profile counts the rows. It gives those that a profile shows, or
   *     without one a guess at their decimal marks.
   * @param storage where the batches stay
   * @param respelling the columns whose profile shows that they needed their spellings after all
   */
  public record Plan(
      List<ColumnSpec> specs,
      int label,
      Function<@Nullable TableProfile, Weights> weights,
      MissingValues missing,
      Holdout holdout,
      StorageLevel storage,
      Function<TableProfile, List<Integer>> respelling) {}

  /** It reads again only if a file was split inside quotes, or a column was not what it seemed. */
  public static Scan of(Table table, Plan plan) {
    ColumnRequest request =
        ColumnRequest.of(plan.specs().stream().map(ColumnSpec::column).toList())
            .withSpelt(
                plan.specs().stream().filter(ColumnSpec::spelt).map(ColumnSpec::column).toList());
    while (true) {
      JavaRDD<Object[]> packed =
          read(table, plan, request)
              .map(Batch::pack)
              .setName("APBM input batches")
              .persist(plan.storage());
      Scan kept = null;
      try {
        JavaRDD<Batch> batches = packed.map(Batch::unpack);
        Weights weights = plan.weights().apply(null);
        TableProfile profile = profile(table, plan, request, weights, batches);
        ColumnRequest needed = request.withUnsplit(profile.log().filesToReadWhole());
        if (needed.equals(request)) {
          requireLabelledRows(table, plan, profile);
          Weights shown = plan.weights().apply(profile);
          if (!shown.equals(weights)) {
            weights = shown;
            profile = profile(table, plan, request, weights, batches);
            requireLabelledRows(table, plan, profile);
          }
          needed = request.withSpelt(plan.respelling().apply(profile));
        }
        if (needed.equals(request)) {
          kept =
              new Scan(
                  request,
                  packed,
                  profile,
                  new RowUses(
                      plan.label(), weights, plan.missing(), plan.holdout(), profile.log()));
          return kept;
        }
        request = needed;
      } finally {
        if (kept == null) {
          packed.unpersist(false);
        }
      }
    }
  }

  /** Rows to predict have no label, and their caller decides whether there must be any. */
  private static void requireLabelledRows(Table table, Plan plan, TableProfile profile) {
    if (plan.label() != RowUses.NO_LABEL) {
      profile.requireRows(table, plan.label());
    }
  }

  private static JavaRDD<Batch> read(Table table, Plan plan, ColumnRequest request) {
    JavaRDD<Batch> batches = table.reader().apply(request);
    return plan.holdout().needsKeys()
        ? batches.mapPartitionsWithIndex(
            (partition, part) -> RowContent.keyed(partition, part, request.spelt()), false)
        : batches;
  }

  private static TableProfile profile(
      Table table, Plan plan, ColumnRequest request, Weights weights, JavaRDD<Batch> batches) {
    // Rows are held out by their lines, so then the pieces are counted first.
    ReadLog log = plan.holdout().share() > 0 ? Tally.of(batches, ReadLog::new) : new ReadLog();
    RowUses uses = new RowUses(plan.label(), weights, plan.missing(), plan.holdout(), log);
    List<ColumnSpec> specs = plan.specs();
    List<DataType> types = table.types();
    return Tally.of(batches, () -> new TableProfile(specs, types, request.spelt(), uses));
  }

  @Override
  public void close() {
    packed.unpersist(false);
  }
}
