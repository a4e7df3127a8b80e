package io.apbm.rdd.internal.data;

import io.apbm.rdd.internal.aggregate.Codec;

/**
 * Some rows as a pass takes them. A dense tile holds them one after another. A sparse one is laid
 * out for the processor's cache, in a {@link Head} and a {@link Tail}. The sparse tiles of a
 * partition share one numbering of the columns, so that a task's work follows the columns in use.
 *
 * @param features the size of the input's vectors
 * @param fingerprint of the rows and their split keys, which no reordering changes
 * @param fault what is wrong with a row of the input, or empty
 * @param cells of a dense tile, by the input's indices and with padding; else empty
 * @param newColumns the input's indices of the columns that this tile adds to the numbering
 */
public record Tile(
    int features,
    RowTags tags,
    long fingerprint,
    String fault,
    double[] cells,
    int[] newColumns,
    Head head,
    Tail tail) {

  /**
   * The entries of the tile's commonest columns, by row. The columns are few enough for their
   * coefficients and sums to stay in the cache.
   *
   * @param columns their numbers
   * @param places of each entry's column among those
   * @param values empty if all of the tile's are 1
   */
  public record Head(int[] columns, int[] rowStarts, char[] places, double[] values) {
    public static final Head NONE = new Head(new int[0], new int[0], new char[0], new double[0]);

    public double value(int entry) {
      return values.length == 0 ? 1 : values[entry];
    }
  }

  /**
   * All other entries, sorted by column. Their coefficients are then read in order, and it is the
   * rows' margins that stay in the cache.
   *
   * @param values empty if all of the tile's are 1
   */
  public record Tail(int[] columns, char[] rows, double[] values) {
    public static final Tail NONE = new Tail(new int[0], new char[0], new double[0]);

    public double value(int entry) {
      return values.length == 0 ? 1 : values[entry];
    }
  }

  /** Takes one entry. */
  @FunctionalInterface
  public interface EntryVisitor {
    void visit(int row, int column, double value);
  }

  /** A dense block as it is, or what a block without rows has to say. */
  public static Tile of(Block block) {
    return new Tile(
        block.features(),
        block.tags(),
        block.tags().fingerprintWithKeys() + (block.fault().isEmpty() ? 0 : 1),
        block.fault(),
        block.values(),
        new int[0],
        Head.NONE,
        Tail.NONE);
  }

  public int rows() {
    return tags.rows();
  }

  public boolean isDense() {
    return head.rowStarts().length == 0;
  }

  /** The numbers that it stores for its rows, with the zeros of a dense tile. */
  public int entries() {
    return isDense() ? rows() * features : head.places().length + tail.rows().length;
  }

  /** Whether it is sparse and stores no values. */
  public boolean hasOnlyOnes() {
    return !isDense() && head.values().length + tail.values().length == 0;
  }

  /**
   * Visits what it stores, each column's entries in the order of the rows. A dense tile gives the
   * input's indices, and a sparse one the partition's numbers.
   */
  public void forEachEntry(EntryVisitor visitor) {
    for (int row = 0; row < rows(); row++) {
      if (isDense()) {
        for (int column = 0; column < features; column++) {
          visitor.visit(row, column, cells[row * features + column]);
        }
      } else {
        for (int entry = head.rowStarts()[row]; entry < head.rowStarts()[row + 1]; entry++) {
          visitor.visit(row, head.columns()[head.places()[entry]], head.value(entry));
        }
      }
    }
    for (int entry = 0; entry < tail.rows().length; entry++) {
      visitor.visit(tail.rows()[entry], tail.columns()[entry], tail.value(entry));
    }
  }

  public Tile withValues(double[] ofCells, double[] ofHead, double[] ofTail) {
    return new Tile(
        features,
        tags,
        fingerprint,
        fault,
        ofCells,
        newColumns,
        new Head(head.columns(), head.rowStarts(), head.places(), ofHead),
        new Tail(tail.columns(), tail.rows(), ofTail));
  }

  /** The form in which Spark caches it. */
  public Object[] pack() {
    return Codec.pack(this);
  }

  public static Tile unpack(Object[] parts) {
    return Codec.unpack(Tile.class, parts);
  }
}
