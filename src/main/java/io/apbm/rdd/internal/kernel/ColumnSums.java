package io.apbm.rdd.internal.kernel;

import io.apbm.optim.internal.linalg.Arithmetic;
import io.apbm.optim.internal.linalg.Indices;
import io.apbm.optim.internal.linalg.Rows;
import io.apbm.rdd.internal.aggregate.PackedRows;
import java.util.Arrays;

/**
 * A task's sums for each active column, and last for the intercept. Where its partition uses few of
 * the columns, it has rows for those alone.
 */
final class ColumnSums {
  private final int width;
  private final boolean single;
  private final ColumnMap columns;

  /** The row of each column of the sparse tiles, or a negative number. */
  private final int[] rowOfSparse;

  /** The active number of each row; empty if there is a row for every one. */
  private final int[] listed;

  private final double[] values;

  ColumnSums(ColumnMap columns, int active, double[] ofIntercept, boolean single) {
    this.columns = columns;
    this.single = single;
    width = ofIntercept.length;
    long rowBytes = (long) width * (single ? Float.BYTES : Double.BYTES);
    if (columns.ofDense.length == 0
        && (columns.size + 1L) * (rowBytes + Integer.BYTES) < active * rowBytes) {
      int[] used = Indices.where(columns.size, column -> columns.ofSparse[column] >= 0);
      rowOfSparse = new int[columns.size];
      Arrays.fill(rowOfSparse, -1);
      listed = new int[used.length + 1];
      for (int row = 0; row < used.length; row++) {
        rowOfSparse[used[row]] = row;
        listed[row] = columns.ofSparse[used[row]];
      }
      listed[used.length] = active;
    } else {
      rowOfSparse = columns.ofSparse;
      listed = new int[0];
    }
    values = new double[(listed.length > 0 ? listed.length : active + 1) * width];
    System.arraycopy(ofIntercept, 0, values, values.length - width, width);
  }

  /** Adds so many sums of each of the sparse tiles' first columns, from this place in a row on. */
  void addSparse(double[] sums, int count, int place) {
    int end = Math.min(columns.size, sums.length / count);
    if (count == 1) {
      for (int column = 0; column < end; column++) {
        if (rowOfSparse[column] >= 0) {
          values[rowOfSparse[column] * width + place] += sums[column];
        }
      }
      return;
    }
    for (int column = 0; column < end; column++) {
      if (rowOfSparse[column] >= 0) {
        Arithmetic.BEST.addScaled(
            1, sums, column * count, values, rowOfSparse[column] * width + place, count);
      }
    }
  }

  /** Adds one vector by the input's indices to each place in a row. */
  void addDense(Rows sums) {
    for (int column = 0; column < columns.ofDense.length; column++) {
      int row = columns.ofDense[column];
      for (int c = 0; c < width && row >= 0; c++) {
        values[row * width + c] += sums.values()[sums.offset() + c * sums.stride() + column];
      }
    }
  }

  PackedRows toPackedRows() {
    return listed.length > 0
        ? PackedRows.ofList(width, listed, values, single)
        : PackedRows.ofRun(width, 0, values, single);
  }
}
