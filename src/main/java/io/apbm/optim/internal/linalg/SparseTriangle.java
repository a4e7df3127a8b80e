package io.apbm.optim.internal.linalg;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;

/**
 * A triangle that stores only its nonzero entries, in no order within a row. The first rows of such
 * a triangle are the triangle of the first coordinates, so it can be cut after any row.
 *
 * @param starts where each row begins, and then where the last one ends
 */
public record SparseTriangle(int[] starts, int[] columns, double[] values) implements Triangle {
  public static SparseTriangle zero(int rows) {
    return new SparseTriangle(new int[rows + 1], new int[0], new double[0]);
  }

  @Override
  public int rows() {
    return starts.length - 1;
  }

  @Override
  public int entries() {
    return starts[rows()];
  }

  @Override
  public boolean isSparse() {
    return true;
  }

  @Override
  public double dot(int row, double[] vector, int offset) {
    // Two sums, so that each addition need not wait for the one before.
    double even = 0;
    double odd = 0;
    int entry = starts[row];
    int end = starts[row + 1];
    for (; entry < end - 1; entry += 2) {
      even += values[entry] * vector[offset + columns[entry]];
      odd += values[entry + 1] * vector[offset + columns[entry + 1]];
    }
    return even + odd + (entry < end ? values[entry] * vector[offset + columns[entry]] : 0);
  }

  @Override
  public void addRow(int row, double factor, double[] vector, int offset) {
    for (int entry = starts[row], end = starts[row + 1]; entry < end; entry++) {
      vector[offset + columns[entry]] += values[entry] * factor;
    }
  }

  public int length(int row) {
    return starts[row + 1] - starts[row];
  }

  /** The rows {@code first}, {@code first + step} and so on. */
  public SparseTriangle everyNth(int first, int step) {
    int count = Math.max(0, rows() - first + step - 1) / step;
    return of(count, row -> this, row -> first + row * step);
  }

  /**
   * The inverse of {@link #everyNth}, given all parts in order. It ends before the first row that
   * its part lacks, or that would pass the cap.
   */
  public static SparseTriangle interleave(List<SparseTriangle> parts, int cap) {
    int step = parts.size();
    if (step == 1 && parts.get(0).columns.length <= cap) {
      return parts.get(0);
    }
    int count = 0;
    for (long entries = 0; count / step < parts.get(count % step).rows(); count++) {
      entries += parts.get(count % step).length(count / step);
      if (entries > cap) {
        break;
      }
    }
    return of(count, row -> parts.get(row % step), row -> row / step);
  }

  /** Each row is a copy of some row of some triangle. */
  private static SparseTriangle of(
      int rows, IntFunction<SparseTriangle> source, IntUnaryOperator sourceRow) {
    int[] starts = new int[rows + 1];
    for (int row = 0; row < rows; row++) {
      starts[row + 1] = starts[row] + source.apply(row).length(sourceRow.applyAsInt(row));
    }
    SparseTriangle copy =
        new SparseTriangle(starts, new int[starts[rows]], new double[starts[rows]]);
    for (int row = 0; row < rows; row++) {
      SparseTriangle from = source.apply(row);
      int at = from.starts[sourceRow.applyAsInt(row)];
      System.arraycopy(from.columns, at, copy.columns, starts[row], copy.length(row));
      System.arraycopy(from.values, at, copy.values, starts[row], copy.length(row));
    }
    return copy;
  }

  /**
   * The sum on the rows that both have, cut after the last row that leaves it within the cap. Both
   * are what {@link #everyNth} gave for this first row and step.
   */
  public SparseTriangle plus(SparseTriangle other, int first, int step, int cap) {
    int rows = Math.min(rows(), other.rows());
    Builder sum = new Builder(first + rows * step, cap, Math.max(starts[rows], other.starts[rows]));
    for (int row = 0; row < rows; row++) {
      sum.beginRow(first + row * step, (long) length(row) + other.length(row));
      sum.add(this, row);
      sum.add(other, row);
      if (!sum.endRow()) {
        break;
      }
    }
    return sum.build();
  }

  /** Sums up one row after another in a dense array, as in Gustavson's sparse matrix product. */
  public static final class Builder {
    private final int cap;
    private final int[] starts;
    private final double[] sums;

    /**
     * The columns of the row's terms, with repeats. Not kept where a scan of the row is cheaper.
     */
    private final int[] touched;

    private int[] columns;
    private double[] values;
    private int rows;
    private int width;
    private int terms;
    private boolean scans;

    /** For at most so many entries, of a triangle that has at most so many rows. */
    public Builder(int mostRows, int cap, int expectedEntries) {
      this.cap = cap;
      starts = new int[mostRows + 1];
      sums = new double[mostRows];
      touched = new int[mostRows];
      columns = new int[expectedEntries + expectedEntries / 2];
      values = new double[columns.length];
    }

    /** Begins the next row, which has so many columns and is the sum of at most so many terms. */
    public void beginRow(int rowWidth, long mostTerms) {
      width = rowWidth;
      scans = 3 * mostTerms > width;
      terms = 0;
    }

    public void add(SparseTriangle triangle, int row) {
      add(1, triangle.columns, triangle.values, triangle.starts[row], triangle.starts[row + 1]);
    }

    /** Adds a multiple of a stretch of sparse entries. */
    public void add(double factor, int[] places, double[] entries, int from, int to) {
      double[] row = sums;
      for (int at = from; at < to; at++) {
        row[places[at]] += factor * entries[at];
      }
      if (!scans) {
        System.arraycopy(places, from, touched, terms, to - from);
        terms += to - from;
      }
    }

    /** False if the row does not fit. It is then left out, and no other may follow. */
    public boolean endRow() {
      int end = starts[rows];
      int candidates = scans ? width : terms;
      if (end + candidates > columns.length) {
        columns =
            Arrays.copyOf(
                columns, Math.max(end + candidates, Math.min(cap, 2 * end) + starts.length));
        values = Arrays.copyOf(values, columns.length);
      }
      for (int i = 0; i < candidates; i++) {
        int column = scans ? i : touched[i];
        columns[end] = column;
        values[end] = sums[column];
        // One for a sum that is not zero, without a branch that no processor could predict.
        end += (int) (-(Double.doubleToRawLongBits(sums[column]) & Long.MAX_VALUE) >>> 63);
        sums[column] = 0;
      }
      if (end > cap) {
        return false;
      }
      starts[++rows] = end;
      return true;
    }

    public SparseTriangle build() {
      int entries = starts[rows];
      return new SparseTriangle(
          Arrays.copyOf(starts, rows + 1),
          Arrays.copyOf(columns, entries),
          Arrays.copyOf(values, entries));
    }
  }
}
