package io.apbm.optim.internal.linalg;

/** A triangle with all its entries, which stand in an array from a first place on. */
public record DenseTriangle(int rows, double[] values, int first) implements Triangle {
  /** The entries in so many rows. */
  public static long entriesOf(int rows) {
    return (long) rows * (rows - 1) / 2;
  }

  @Override
  public int entries() {
    return (int) entriesOf(rows);
  }

  @Override
  public boolean isSparse() {
    return false;
  }

  @Override
  public double dot(int row, double[] vector, int offset) {
    return Arithmetic.BEST.dot(values, first + (int) entriesOf(row), vector, offset, row);
  }

  @Override
  public void addRow(int row, double factor, double[] vector, int offset) {
    Arithmetic.BEST.addScaled(factor, values, first + (int) entriesOf(row), vector, offset, row);
  }
}
