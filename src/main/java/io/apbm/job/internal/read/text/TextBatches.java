package io.apbm.job.internal.read.text;

import io.apbm.job.internal.terminal.Failures;
import io.apbm.table.internal.batch.Batch;
import io.apbm.table.internal.batch.BatchBuilder;
import io.apbm.table.internal.batch.Piece;
import io.apbm.table.internal.batch.Remarks;
import io.apbm.table.internal.batch.RowFault;
import java.io.UncheckedIOException;
import java.util.Iterator;
import java.util.NoSuchElementException;

/** The batches of one piece of a text file. The last may have no rows, and only remarks. */
final class TextBatches implements Iterator<Batch> {
  private final Piece piece;
  private final Lines lines;
  private final LineParser parser;
  private final BatchBuilder batch;
  private boolean ended;

  TextBatches(Piece piece, Lines lines, LineParser parser, BatchBuilder batch) {
    this.piece = piece;
    this.lines = lines;
    this.parser = parser;
    this.batch = batch;
  }

  @Override
  public boolean hasNext() {
    return !ended;
  }

  @Override
  public Batch next() {
    if (ended) {
      throw new NoSuchElementException();
    }
    try {
      while (!ended && !batch.isFull()) {
        ended = !lines.advance() || !parse();
      }
      if (ended) {
        batch.remarks().footerLines = lines.footerLines();
        lines.close();
      }
    } catch (UncheckedIOException failure) {
      throw Failures.unreadable(piece.file(), failure);
    }
    batch.remarks().lines = lines.number();
    return batch.seal(piece);
  }

  /** Says whether the row was sound. */
  private boolean parse() {
    long line = lines.number();
    Remarks remarks = batch.remarks();
    try {
      parser.parse(lines, batch);
    } catch (RowFault fault) {
      remarks.fault = String.valueOf(fault.getMessage());
      remarks.faultLine = line;
      return false;
    }
    if (lines.takeRecoded() && remarks.recoded++ == 0) {
      remarks.firstRecoded = line;
    }
    return true;
  }
}
