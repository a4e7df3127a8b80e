package io.apbm.table.internal.score;

import static io.apbm.model.internal.message.UsageException.refuseIf;

import io.apbm.model.internal.Model;
import io.apbm.model.internal.cell.DecimalMark;
import io.apbm.model.internal.message.Message;
import io.apbm.model.internal.message.Text;
import io.apbm.model.internal.message.UsageException;
import io.apbm.table.internal.batch.Batch;
import io.apbm.table.internal.batch.ColumnRequest;
import io.apbm.table.internal.batch.ReadLog;
import io.apbm.table.internal.batch.Table;
import io.apbm.table.internal.batch.TableSource;
import io.apbm.table.internal.encode.RowEncoder;
import io.apbm.table.internal.frame.Session;
import io.apbm.table.internal.options.TableOption;
import io.apbm.table.internal.options.TableOptions;
import io.apbm.table.internal.profile.BadCells;
import io.apbm.table.internal.profile.Occurrences;
import io.apbm.table.internal.profile.RowUses;
import io.apbm.table.internal.profile.Scan;
import io.apbm.table.internal.profile.ScanAlongside;
import io.apbm.table.internal.profile.TableProfile;
import io.apbm.table.internal.rules.Notes;
import io.apbm.table.internal.rules.SchemaMatcher;
import io.apbm.table.internal.screen.Stability;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/**
 * A table's rows with their scores, and what was noticed in checking them.
 *
 * @param count of the rows that got a score
 * @param setAside the others, which have a bad cell
 * @param marks the decimal mark of each column of numbers
 */
public record Predictions(
    ScoredRows scored,
    long count,
    long setAside,
    Map<String, DecimalMark> marks,
    List<Stability> stability,
    Notes notes) {
  /** Writes all rows, in one job. */
  public interface Writer {
    void write(Dataset<Row> rows, List<String> partitions) throws IOException;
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
        job.matcher.table().kind() == Table.Kind.TYPED && !options.has(TableOption.MAX_BAD_SHARE)
            ? job.inOneRead(writer)
            : null;
    if (found == null) {
      found = job.checked();
      writer.write(found.scored().rows(), job.columns.partitions());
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
    private final ScoredColumns columns;

    Job(Session session, Model model, TableSource source, TableOptions options) throws IOException {
      this.session = session;
      this.model = model;
      this.source = source;
      this.options = options;
      matcher = new SchemaMatcher(source, model, options.cellFormat(), true);
      table = matcher.table();
      plan = matcher.planOfPrediction();
      columns = new ScoredColumns(model, table, options);
    }

    /** Only a table that has bad cells is read once more, without their rows. */
    Predictions checked() {
      try (Scan scan = Scan.of(table, plan)) {
        if (!options.has(TableOption.MAX_BAD_SHARE)) {
          return of(scan);
        }
        var marks = matcher.marksIn(scan.profile(), options.real(TableOption.MAX_BAD_SHARE));
        try {
          Predictions all = of(scan);
          if (all.marks().equals(marks)) {
            return all;
          }
        } catch (UsageException badCell) {
          // Any other fault is met again.
        }
        try (Scan rest = Scan.of(table, plan.settingAside(matcher.badCells(marks)))) {
          return of(rest);
        }
      }
    }

    private Predictions of(Scan scan) {
      TableProfile profile = scan.profile();
      if (!source.mayBeEmpty()) {
        profile.requireRows(table, RowUses.NO_LABEL);
      }
      Notes notes = new Notes(profile.notices(table));
      checkSetAside(profile, notes);
      SchemaMatcher.Match match = matcher.match(scan, notes);
      Function<Boolean, JavaRDD<Batch>> batches =
          whole -> inOrder(whole ? scan.request().withWholeRows() : scan.request(), profile.log());
      return new Predictions(
          rows(batches, match.encoder(), scan.uses().bad()),
          profile.rows(),
          profile.setAside().count(),
          matcher.marksIn(profile),
          match.stability(),
          notes);
    }

    private void checkSetAside(TableProfile profile, Notes notes) {
      Occurrences bad = profile.setAside();
      if (bad.count() > 0) {
        long all = profile.rows() + bad.count();
        Message rows =
            Message.of(
                "{} of {} (first: {}, where {})",
                Text.whole(bad.count()),
                Text.count(all, "row"),
                bad.place(profile.log()),
                bad.text());
        double most = options.real(TableOption.MAX_BAD_SHARE);
        refuseIf(
            (double) bad.count() / (double) all > most,
            "A bad cell is in {}. That is over --max-bad-share {}.",
            rows,
            most);
        notes.notice(
            "Set aside {}. They have no prediction, and the column '{}' says why.",
            rows,
            columns.added().names().get(columns.added().all().size() - 1));
      }
    }

    private ScoredRows rows(
        Function<Boolean, JavaRDD<Batch>> batches, RowEncoder encoder, BadCells bad) {
      return new ScoredRows(session.sql(), model.classifier(), columns, batches, encoder, bad);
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
      Dataset<Row> scored = rows(whole -> scan.batches(), encoder, BadCells.NONE).rows();
      try {
        writer.write(scored, columns.partitions());
      } catch (Exception failure) {
        // A bad cell may be the cause, and only the check can name its place.
        checked();
        throw failure;
      }
      return of(scan.finished());
    }
  }
}
