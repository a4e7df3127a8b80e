package io.apbm.table.internal.batch;

import java.io.Serializable;
import java.util.Comparator;

/**
 * A run of a file's lines or rows that one task reads. Its lines are numbered from 1, since how
 * many come before it is known only when the whole file is read.
 *
 * @param unit what is numbered, such as "line" or "row"
 * @param salt tells the files of one input apart, wherever the input is stored
 * @param start orders the pieces of a file
 * @param isOrdered whether every read gives its rows in the same order, as a file does
 */
public record Piece(String file, String unit, int salt, long start, boolean isOrdered)
    implements Serializable, Comparable<Piece> {
  private static final Comparator<Piece> ORDER =
      Comparator.comparing(Piece::file).thenComparingLong(Piece::start);

  @Override
  public int compareTo(Piece other) {
    return ORDER.compare(this, other);
  }
}
