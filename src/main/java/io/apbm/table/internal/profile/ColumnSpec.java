package io.apbm.table.internal.profile;

import io.apbm.model.internal.cell.Input;
import io.apbm.model.internal.cell.Levels;
import io.apbm.model.internal.cell.MissingValues;
import io.apbm.model.internal.effect.Baseline;
import io.apbm.table.internal.batch.Table;
import java.io.Serializable;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/**
 * What is asked about a column.
 *
 * @param spelt whether its numbers may be categories, and so must keep their spellings
 * @param countsValues whether to count how often each value comes
 * @param known the values that a model has, if others are to be noted
 * @param vectorEnd of a vector, the first index that a model lacks
 * @param readsTimes whether to check its cells as dates or times
 * @param measures whether to take the mean and the spread of its numbers
 */
public record ColumnSpec(
    int column,
    MissingValues missing,
    boolean spelt,
    boolean countsValues,
    @Nullable Known known,
    int vectorEnd,
    boolean readsTimes,
    boolean measures)
    implements Serializable {
  /** Tells a model's values from others. */
  public interface Known extends BiPredicate<String, Boolean>, Serializable {}

  /** A column whose kind is still to be found. */
  public static ColumnSpec learning(int column, MissingValues missing, boolean spelt) {
    return new ColumnSpec(column, missing, spelt, true, null, Integer.MAX_VALUE, false, true);
  }

  /** The same where dates are of use. */
  public ColumnSpec withTimes() {
    return new ColumnSpec(column, missing, spelt, countsValues, known, vectorEnd, true, measures);
  }

  /** A column that needs no more than its cells checked. */
  public static ColumnSpec checking(int column, MissingValues missing, boolean spelt) {
    return new ColumnSpec(column, missing, spelt, false, null, 0, false, false);
  }

  /** A column that names each row's cluster or segment. */
  public static ColumnSpec ofGroups(Table table, int column, MissingValues missing) {
    if (!Table.isTime(table.types().get(column))) {
      table.requireScalar(column);
    }
    return checking(column, missing, true);
  }

  public static ColumnSpec of(int column, MissingValues missing, Levels levels) {
    Known known = (value, typed) -> levels.indexOf(value, typed) != Levels.UNKNOWN;
    return new ColumnSpec(column, missing, true, false, known, 0, false, false);
  }

  public static ColumnSpec of(
      int column, MissingValues missing, Input trained, @Nullable Baseline baseline) {
    if (trained instanceof Input.Categories categories) {
      return of(column, trained.missing(missing), categories.lookup());
    }
    Known common =
        trained instanceof Input.Words words && baseline != null
            ? (value, typed) -> baseline.isCommon(words.spelling(value, typed))
            : null;
    int end = trained instanceof Input.Vectors vector ? vector.firstIndex() + vector.size() : 0;
    return new ColumnSpec(
        column,
        missing,
        trained.needsSpellings(),
        false,
        common,
        end,
        trained instanceof Input.Times,
        baseline != null && baseline.bins() == null);
  }
}
