package io.apbm.rdd.internal.data;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * A change of basis that replaces some columns by their residuals: each plus a constant and a
 * combination of columns that are not replaced. It may also drop some.
 *
 * @param replaced indices of the input, ascending
 * @param others likewise, of the columns that they may depend on
 * @param weights for each replaced column, one for each of the others
 * @param dropped likewise, of columns whose residual would be rounding
 */
public record Shear(
    int[] replaced, int[] others, double[][] weights, double[] constants, int[] dropped)
    implements Serializable {
  public static final Shear NONE =
      new Shear(new int[0], new int[0], new double[0][], new double[0], new int[0]);

  /** A row's entries, in any order. */
  public record Entries(int[] columns, double[] values) {}

  public boolean isNone() {
    return replaced.length + dropped.length == 0;
  }

  public Shear droppingNone() {
    return new Shear(replaced, others, weights, constants, new int[0]);
  }

  /** The row in the new basis. The replaced columns come last. */
  public Entries apply(Entries row) {
    int[] columns = new int[row.columns().length + replaced.length];
    double[] values = new double[columns.length];
    double[] residuals = constants.clone();
    int count = 0;
    for (int entry = 0; entry < row.columns().length; entry++) {
      int own = Arrays.binarySearch(replaced, row.columns()[entry]);
      if (own >= 0) {
        residuals[own] += row.values()[entry];
        continue;
      }
      if (Arrays.binarySearch(dropped, row.columns()[entry]) >= 0) {
        continue;
      }
      columns[count] = row.columns()[entry];
      values[count++] = row.values()[entry];
      int other = Arrays.binarySearch(others, row.columns()[entry]);
      for (int i = 0; other >= 0 && i < residuals.length; i++) {
        residuals[i] += weights[i][other] * row.values()[entry];
      }
    }
    System.arraycopy(replaced, 0, columns, count, replaced.length);
    System.arraycopy(residuals, 0, values, count, replaced.length);
    return new Entries(
        Arrays.copyOf(columns, count + replaced.length),
        Arrays.copyOf(values, count + replaced.length));
  }

  public Block apply(Block block) {
    int[] starts = new int[block.rows() + 1];
    int[] columns = new int[block.isDense() ? 0 : block.entries() + block.rows() * replaced.length];
    double[] values = new double[block.isDense() ? block.values().length : columns.length];
    for (int row = 0; row < block.rows(); row++) {
      int start = block.start(row);
      int[] entries = IntStream.range(start, block.start(row + 1)).toArray();
      Entries next =
          apply(
              new Entries(
                  Arrays.stream(entries).map(entry -> block.column(entry, start)).toArray(),
                  Arrays.stream(entries).mapToDouble(block::value).toArray()));
      starts[row + 1] = starts[row] + next.columns().length;
      for (int entry = 0; entry < next.columns().length; entry++) {
        values[block.isDense() ? start + next.columns()[entry] : starts[row] + entry] =
            next.values()[entry];
      }
      if (!block.isDense()) {
        System.arraycopy(next.columns(), 0, columns, starts[row], next.columns().length);
      }
    }
    int size = block.isDense() ? values.length : starts[block.rows()];
    return new Block(
        block.features(),
        block.tags(),
        block.isDense() ? block.rowStarts() : starts,
        Arrays.copyOf(columns, Math.min(size, columns.length)),
        Arrays.copyOf(values, size),
        block.fault());
  }

  /** What the residual of this number adds to a column of the input, or for -1 to the constant. */
  public double weight(int residual, int column) {
    int other = Arrays.binarySearch(others, column);
    return column < 0 ? constants[residual] : other < 0 ? 0 : weights[residual][other];
  }
}
