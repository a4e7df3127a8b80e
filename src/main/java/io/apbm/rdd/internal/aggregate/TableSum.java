package io.apbm.rdd.internal.aggregate;

/** Adds up the {@link PackedRows}s of one range of a table. */
public final class TableSum {
  private final int width;
  private final int first;
  private final boolean single;
  private final double[] values;

  /** The precision is that in which the sum travels on; it is added up in double precision. */
  public TableSum(int rows, int width, boolean single, Range range) {
    this.width = width;
    this.single = single;
    first = range.first(rows);
    values = new double[(range.end(rows) - first) * width];
  }

  public void add(PackedRows packed) {
    packed.addTo(values, first);
  }

  /** Row by row. */
  public double[] values() {
    return values;
  }

  public PackedRows toPackedRows() {
    return PackedRows.ofRun(width, first, values, single);
  }
}
