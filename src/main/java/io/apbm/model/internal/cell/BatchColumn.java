package io.apbm.model.internal.cell;

/** The cells of one column in a batch of rows. */
public sealed interface BatchColumn permits ScalarColumn, VectorColumn {

  /** Gathers the cells of one column, batch after batch. */
  interface Builder {
    /** The column of the cells since the last call. */
    BatchColumn seal(int rows);
  }
}
