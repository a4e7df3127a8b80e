package io.apbm.table.internal.batch;

/** What is wrong with the row being read. It ends the piece, and the driver adds its place. */
public final class RowFault extends RuntimeException {

  public RowFault(String problem) {
    super(problem);
  }
}
