package io.apbm.table.internal.profile;

import io.apbm.table.internal.schema.Baseline;
import io.apbm.table.internal.schema.Feature;
import io.apbm.table.internal.schema.Levels;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * What is asked about a column.
 *
 * @param spelt whether its numbers may be categories, and so must keep their spellings
 * @param countsValues whether to count how often each value comes
 * @param known the values that a model has, if others are to be noted
 * @param vectorEnd of a vector, the first index that a model lacks
 */
public record ColumnSpec(
    int column, boolean spelt, boolean countsValues, @Nullable Known known, int vectorEnd)
    implements Serializable {
  /** Tells a model's values from others. */
  public interface Known extends Serializable {
    boolean has(String value, boolean typed);
  }

  /** A column whose kind is still to be found. */
  public static ColumnSpec learning(int column, boolean spelt) {
    return new ColumnSpec(column, spelt, true, null, Integer.MAX_VALUE);
  }

  public static ColumnSpec of(int column, Levels levels) {
    return new ColumnSpec(
        column, true, false, (value, typed) -> levels.indexOf(value, typed) != Levels.UNKNOWN, 0);
  }

  /** A column that needs no more than its cells checked. */
  public static ColumnSpec checking(int column, boolean spelt) {
    return new ColumnSpec(column, spelt, false, null, 0);
  }

  /** Of the column that has this name among those of the feature. */
  public static ColumnSpec of(
      int column, Feature trained, String name, @Nullable Baseline baseline) {
    if (trained instanceof Feature.Categorical categorical) {
      return of(column, categorical.lookup());
    }
    if (trained instanceof Feature.Hashed hashed && baseline != null) {
      return new ColumnSpec(
          column,
          true,
          false,
          (value, typed) -> baseline.isCommon(hashed.spelling(name, value, typed)),
          0);
    }
    return trained instanceof Feature.Vectorial vector
        ? new ColumnSpec(column, false, false, null, vector.firstIndex() + vector.size())
        : checking(column, trained instanceof Feature.Hashed);
  }

  boolean knows(String value, boolean typed) {
    return known == null || known.has(value, typed);
  }
}
