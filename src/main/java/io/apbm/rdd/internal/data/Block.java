package io.apbm.rdd.internal.data;

/**
 * Some rows of a partition in primitive arrays. Columns are numbered within the partition, in the
 * order of their first use, so that work follows the columns in use and common ones sit together.
 *
 * @param features the size of the input's vectors
 * @param labels one a row; the bitwise complement marks a held-out row
 * @param weights empty if all are 1
 * @param rowStarts empty in a dense block, whose values are its rows one after another
 * @param columns of each entry of a sparse block
 * @param values empty in a sparse block if all are 1
 * @param newColumns the input's indices of the columns that this block adds to the numbering
 * @param fingerprint the sum of the hashes of the rows, which no reordering changes
 * @param fault what is wrong with the row that ended the partition, or empty
 */
public record Block(
    int features,
    int[] labels,
    double[] weights,
    int[] rowStarts,
    int[] columns,
    double[] values,
    int[] newColumns,
    long fingerprint,
    String fault) {
  public static Block faulty(String fault) {
    int[] none = {};
    return new Block(0, none, new double[0], none, none, new double[0], none, 1, fault);
  }

  public int rows() {
    return labels.length;
  }

  public boolean isDense() {
    return rowStarts.length == 0;
  }

  public int label(int row) {
    return labels[row] < 0 ? ~labels[row] : labels[row];
  }

  /** The row's weight, or 0 if it is outside the subset. */
  public double weight(int row, Subset subset) {
    if (subset != Subset.ALL && (labels[row] < 0) != (subset == Subset.HELD_OUT)) {
      return 0;
    }
    return weights.length == 0 ? 1 : weights[row];
  }

  /** The position of the row's first entry, and so the end of the row before. */
  public int start(int row) {
    return isDense() ? row * features : rowStarts[row];
  }

  /** The column of an entry, in the row that begins at {@code start}. */
  public int column(int entry, int start) {
    return isDense() ? entry - start : columns[entry];
  }

  public double value(int entry) {
    return values.length == 0 ? 1 : values[entry];
  }

  public Block withValues(double[] replaced) {
    return new Block(
        features, labels, weights, rowStarts, columns, replaced, newColumns, fingerprint, fault);
  }

  /** The form in which Spark caches it: no class of ours, so Kryo needs no registration. */
  public Object[] pack() {
    long[] numbers = {features, fingerprint};
    return new Object[] {numbers, labels, weights, rowStarts, columns, values, newColumns, fault};
  }

  public static Block unpack(Object[] parts) {
    long[] numbers = (long[]) parts[0];
    return new Block(
        (int) numbers[0],
        (int[]) parts[1],
        (double[]) parts[2],
        (int[]) parts[3],
        (int[]) parts[4],
        (double[]) parts[5],
        (int[]) parts[6],
        numbers[1],
        (String) parts[7]);
  }
}
