package io.apbm.job.internal.prepare;

import io.apbm.job.internal.read.DecimalMark;
import io.apbm.job.internal.read.SourceRow;
import io.apbm.job.internal.read.Table;
import io.apbm.job.internal.support.Tally;
import io.apbm.job.internal.support.Text;
import io.apbm.job.internal.support.UsageException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The profiles of the columns in use, and the counts of rows. */
final class TableProfile implements Tally<SourceRow, TableProfile> {
  private static final long serialVersionUID = 1;

  private final HashMap<Integer, ColumnProfile> columns = new HashMap<>();
  private final int label;
  private final MissingValues missing;
  private final Holdout holdout;
  private final Sighting unlabelled = new Sighting();
  private final Sighting recoded = new Sighting();
  private long skipped;
  long rows;
  long heldOut;

  private TableProfile(
      List<ColumnProfile.Spec> specs, int label, MissingValues missing, Holdout holdout) {
    specs.forEach(spec -> columns.put(spec.column(), new ColumnProfile(spec)));
    this.label = label;
    this.missing = missing;
    this.holdout = holdout;
  }

  /** Reads the table once. Unless {@code label} is none, rows without one are only counted. */
  static TableProfile of(
      Table table,
      List<ColumnProfile.Spec> specs,
      int label,
      MissingValues missing,
      Holdout holdout) {
    TableProfile profile =
        Tally.of(table.rows(), () -> new TableProfile(specs, label, missing, holdout));
    if (profile.rows == 0) {
      throw new UsageException(
          profile.unlabelled.count == 0
              ? "The input has no rows of data (read as " + table.layout() + ")."
              : "No row has a value in the label column "
                  + Text.quote(table.names().get(label))
                  + ".");
    }
    return profile;
  }

  @Override
  public void add(SourceRow row) {
    if (row.skipped()) {
      skipped++;
    } else if (label != Roles.NONE && missing.covers(row.cells()[label])) {
      unlabelled.add(row, "");
    } else {
      boolean training = !holdout.takes(row);
      rows++;
      heldOut += training ? 0 : 1;
      if (row.recoded()) {
        recoded.add(row, "");
      }
      for (ColumnProfile column : columns.values()) {
        column.add(row, training, missing);
      }
    }
  }

  @Override
  public void merge(TableProfile later) {
    columns.forEach((index, column) -> column.merge(later.column(index)));
    unlabelled.merge(later.unlabelled);
    recoded.merge(later.recoded);
    skipped += later.skipped;
    rows += later.rows;
    heldOut += later.heldOut;
  }

  ColumnProfile column(int index) {
    return Objects.requireNonNull(columns.get(index));
  }

  /** The mark that the file's number columns agree on, if any of them shows one. */
  @Nullable DecimalMark shownMark() {
    boolean point = false;
    boolean comma = false;
    for (ColumnProfile column : columns.values()) {
      if (column.words.count == 0) {
        point |= column.withComma.rejected.count > 0;
        comma |= column.withPoint.rejected.count > 0;
      }
    }
    if (point == comma) {
      return null;
    }
    return point ? DecimalMark.POINT : DecimalMark.COMMA;
  }

  List<String> notices(Table table) {
    List<String> notices = new ArrayList<>(table.notices());
    if (skipped > 0) {
      notices.add(
          "Passed over "
              + Text.count(skipped, "line")
              + " with no data: blank, a comment or the header again.");
    }
    if (unlabelled.count > 0) {
      notices.add(
          "Dropped "
              + Text.count(unlabelled.count, "row")
              + " with no label (first: "
              + unlabelled.place()
              + ").");
    }
    if (recoded.count > 0) {
      notices.add(
          "Read "
              + Text.count(recoded.count, "row")
              + " as windows-1252, not being UTF-8 (first: "
              + recoded.place()
              + "). If the letters look wrong, give --encoding.");
    }
    return notices;
  }
}
