package io.apbm.optim.internal.linalg;

/** The entries below the diagonal of a symmetric matrix, row by row. */
public interface Triangle {
  int rows();

  /** How many numbers it stores. */
  int entries();

  boolean isSparse();

  /** A row times the vector that begins at the offset. */
  double dot(int row, double[] vector, int offset);

  /** Adds a multiple of a row to the vector that begins at the offset. */
  void addRow(int row, double factor, double[] vector, int offset);
}
