package io.apbm.table.internal.score;

import io.apbm.model.internal.Model;
import io.apbm.table.internal.batch.Batch;
import io.apbm.table.internal.batch.ColumnRequest;
import io.apbm.table.internal.batch.ReadLog;
import io.apbm.table.internal.batch.Table;
import io.apbm.table.internal.batch.TableSource;
import io.apbm.table.internal.encode.RowEncoder;
import io.apbm.table.internal.frame.Session;
import io.apbm.table.internal.options.TableOptions;
import io.apbm.table.internal.profile.RowUses;
import io.apbm.table.internal.profile.Scan;
import io.apbm.table.internal.profile.ScanAlongside;
import io.apbm.table.internal.profile.Weights;
import io.apbm.table.internal.rules.Notes;
import io.apbm.table.internal.rules.SchemaMatcher;
import io.apbm.table.internal.screen.Stability;
import java.io.IOException;
import java.util.List;
import java.util.function.Function;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.storage.StorageLevel;
import org.jspecify.annotations.Nullable;

/** A table's rows with their scores, and what was noticed in checking them. */
public record Predictions(ScoredRows scored, long count, List<Stability> stability, Notes notes) {
  /** Writes all rows, in one job. */
  public interface Writer {
    void write(Dataset<Row> rows) throws IOException;
  }

  /** Checks the rows in one read. They are scored when they are used. */
  public static Predictions of(
      Session session, Model model, TableSource source, TableOptions options) throws IOException {
    return new Job(session, model, source, options).checked();
  }

  /**
   * For a writer whose output is dropped if this throws, so that the rows can be checked as they
   * are written.
   */
  public static Predictions written(
      Session session, Model model, TableSource source, TableOptions options, Writer writer)
      throws IOException {
    Job job = new Job(session, model, source, options);
    Predictions found =
        job.matcher.table().kind() == Table.Kind.TYPED ? job.inOneRead(writer) : null;
    if (found == null) {
      found = job.checked();
      writer.write(found.scored().rows());
    }
    return found;
  }

  private static final class Job {
    private final Session session;
    private final Model model;
    private final TableSource source;
    private final TableOptions options;
    private final SchemaMatcher matcher;
    private final Table table;
    private final Scan.Plan plan;

    Job(Session session, Model model, TableSource source, TableOptions options) throws IOException {
      this.session = session;
      this.model = model;
      this.source = source;
      this.options = options;
      matcher = new SchemaMatcher(source, model, options.cellFormat(), true);
      table = matcher.table();
      plan =
          matcher.plan(List.of(), RowUses.NO_LABEL, profile -> Weights.NONE, StorageLevel.NONE());
    }

    Predictions checked() {
      try (Scan scan = Scan.of(table, plan)) {
        return of(scan);
      }
    }

    private Predictions of(Scan scan) {
      if (!source.mayBeEmpty()) {
        scan.profile().requireRows(table, RowUses.NO_LABEL);
      }
      Notes notes = new Notes(scan.profile().notices(table));
      SchemaMatcher.Match match = matcher.match(scan, notes);
      ScoredRows scored =
          rows(
              whole ->
                  inOrder(
                      whole ? scan.request().withWholeRows() : scan.request(),
                      scan.profile().log()),
              match.encoder());
      return new Predictions(scored, scan.profile().rows(), match.stability(), notes);
    }

    private ScoredRows rows(Function<Boolean, JavaRDD<Batch>> batches, RowEncoder encoder) {
      return new ScoredRows(
          session.sql(), model, table, options, new ScoredRows.Read(batches, encoder));
    }

    /** Spark reads the largest files first. */
    private JavaRDD<Batch> inOrder(ColumnRequest request, ReadLog log) {
      JavaRDD<Batch> read = table.reader().apply(request);
      return table.kind() == Table.Kind.TYPED ? FileOrder.restore(read, log) : read;
    }

    /** Null if the rows must be checked first after all. */
    @Nullable Predictions inOneRead(Writer writer) throws IOException {
      // Text that holds numbers has a decimal mark, which only all its cells can show.
      RowEncoder encoder = matcher.encoderIfCertain();
      if (encoder == null) {
        return null;
      }
      ReadLog log = Scan.logOf(table);
      JavaRDD<Batch> batches = inOrder(plan.request().withWholeRows(), log);
      if (!ScanAlongside.suits(batches, plan)) {
        return null;
      }
      ScanAlongside scan = new ScanAlongside(table, plan, batches);
      Dataset<Row> scored = rows(whole -> scan.batches(), encoder).rows();
      try {
        writer.write(scored);
      } catch (Exception failure) {
        // A bad cell may be the cause, and only the check can name its place.
        checked();
        throw failure;
      }
      return of(scan.finished());
    }
  }
}
