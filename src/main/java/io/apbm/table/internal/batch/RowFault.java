package io.apbm.table.internal.batch;

/**
 * What is wrong with the row being read. It ends the piece, and the driver adds the row's place.
 */
public final class RowFault extends RuntimeException {
  private static final long serialVersionUID = 1;

  public RowFault(String problem) {
    super(problem);
  }
}
