package io.apbm.table.internal.batch;

import java.io.Serializable;
import java.util.Collection;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What one read of a table brings.
 *
 * @param spelt the columns whose numbers keep their spellings, however many they are
 * @param unsplit the text files that one task must read whole
 * @param wholeRows whether batches also hold the rows as the source has them
 */
public record ColumnRequest(
    Set<Integer> columns, Set<Integer> spelt, Set<String> unsplit, boolean wholeRows)
    implements Serializable {
  public static ColumnRequest of(Collection<Integer> columns) {
    return new ColumnRequest(Set.copyOf(columns), Set.of(), Set.of(), false);
  }

  public ColumnRequest withSpelt(Collection<Integer> more) {
    return new ColumnRequest(columns, union(spelt, more), unsplit, wholeRows);
  }

  public ColumnRequest withUnsplit(Collection<String> more) {
    return new ColumnRequest(columns, spelt, union(unsplit, more), wholeRows);
  }

  public ColumnRequest withWholeRows() {
    return new ColumnRequest(columns, spelt, unsplit, true);
  }

  /** Of a table that has only so many of the columns. */
  ColumnRequest below(int width) {
    Set<Integer> own = Set.copyOf(columns.stream().filter(column -> column < width).toList());
    return new ColumnRequest(own, spelt, unsplit, wholeRows);
  }

  private static <T> Set<T> union(Set<T> some, Collection<T> more) {
    return Stream.concat(some.stream(), more.stream()).collect(Collectors.toSet());
  }
}
