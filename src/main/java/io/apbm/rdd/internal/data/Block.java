package io.apbm.rdd.internal.data;

import io.apbm.optim.internal.linalg.Arithmetic;
import io.apbm.rdd.internal.aggregate.Codec;
import java.util.Arrays;

/**
 * Some rows as they were read: one after another, with the input's own column indices. A block
 * needs no other, and so can go to any partition.
 *
 * @param features the size of the input's vectors
 * @param rowStarts empty in a dense block, whose values are its rows one after another
 * @param columns of each entry of a sparse block
 * @param values empty in a sparse block if all are 1
 * @param fault what is wrong with the row that ended the partition, or empty
 */
public record Block(
    int features, RowTags tags, int[] rowStarts, int[] columns, double[] values, String fault) {

  public static Block faulty(String fault) {
    return new Block(0, RowTags.NONE, new int[0], new int[0], new double[0], fault);
  }

  public int rows() {
    return tags.rows();
  }

  public boolean isDense() {
    return rowStarts.length == 0;
  }

  public int label(int row) {
    return tags.labels()[row];
  }

  /** The position of the row's first entry, and so the end of the row before. */
  public int start(int row) {
    return isDense() ? row * features : rowStarts[row];
  }

  /** The numbers that it stores for its rows, with the zeros of a dense block. */
  public int entries() {
    return start(rows());
  }

  /** The column of an entry, in the row that begins at {@code start}. */
  public int column(int entry, int start) {
    return isDense() ? entry - start : columns[entry];
  }

  public double value(int entry) {
    return values.length == 0 ? 1 : values[entry];
  }

  /** With the split keys of these rows of the partition set {@link SplitKeys#apart}. */
  public Block withKeysApart(int[] rows, int partition) {
    int[] keys = tags.splitKeys().clone();
    Arrays.stream(rows).forEach(row -> keys[row] = SplitKeys.apart(keys[row], partition));
    return new Block(
        features,
        new RowTags(tags.labels(), tags.weights(), keys, tags.hashes()),
        rowStarts,
        columns,
        values,
        fault);
  }

  /** A copy of these rows. */
  public Block select(int[] rows) {
    int[] starts = new int[rows.length + 1];
    for (int i = 0; i < rows.length; i++) {
      starts[i + 1] = starts[i] + start(rows[i] + 1) - start(rows[i]);
    }
    int entries = starts[rows.length];
    int[] theirColumns = new int[isDense() ? 0 : entries];
    double[] theirValues =
        new double[isDense() ? entries + Arithmetic.PAD : values.length == 0 ? 0 : entries];
    for (int i = 0; i < rows.length; i++) {
      int length = starts[i + 1] - starts[i];
      if (theirColumns.length > 0) {
        System.arraycopy(columns, start(rows[i]), theirColumns, starts[i], length);
      }
      if (theirValues.length > 0) {
        System.arraycopy(values, start(rows[i]), theirValues, starts[i], length);
      }
    }
    return new Block(
        features,
        tags.select(rows),
        isDense() ? rowStarts : starts,
        theirColumns,
        theirValues,
        fault);
  }

  /** The form in which Spark caches it. */
  public Object[] pack() {
    return Codec.pack(this);
  }

  public static Block unpack(Object[] parts) {
    return Codec.unpack(Block.class, parts);
  }
}
