package io.apbm.rdd.internal.data;

/**
 * The limits of a sparse {@link Tile}.
 *
 * @param entries a tile takes no further block once it has so many
 * @param headColumns the most columns in its head, with one margin
 */
public record TileShape(int entries, int headColumns) {
  /** A row's number takes 16 bits, and the margins of so many rows fill half a megabyte. */
  static final int ROWS = 1 << 16;

  /** The coefficients and the gradient of so many columns fill half of a core's L2 cache. */
  private static final int MOST_HEAD_COLUMNS = 1 << 14;

  // With many margins, smaller tiles and heads than these cost more to begin than they save.
  private static final int FEWEST_ROWS = 1 << 14;
  private static final int FEWEST_HEAD_COLUMNS = 1 << 11;

  /** Each pass copies a head column's coefficient and sum, which pays only if columns repeat. */
  private static final int ENTRIES_PER_HEAD_COLUMN = 8;

  private static final int MOST_ENTRIES = 1 << 22;

  /** Of a sparse entry as it is read. */
  private static final int ENTRY_BYTES = 12;

  /** A tile takes no further block once it has so many rows, if each has these margins. */
  int rows(int margins) {
    return Math.max(FEWEST_ROWS, ROWS / margins);
  }

  int headColumns(int margins) {
    return Math.min(headColumns, Math.max(FEWEST_HEAD_COLUMNS, headColumns / margins));
  }

  /** For tiles of at most about this size. */
  public static TileShape within(long bytes) {
    int entries = (int) Math.max(1, Math.min(MOST_ENTRIES, bytes / ENTRY_BYTES));
    return new TileShape(entries, Math.min(MOST_HEAD_COLUMNS, entries / ENTRIES_PER_HEAD_COLUMN));
  }
}
