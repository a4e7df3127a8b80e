package io.apbm.table.internal.frame;

import io.apbm.table.internal.batch.Batch;
import io.apbm.table.internal.batch.BatchBuilder;
import io.apbm.table.internal.batch.Piece;
import io.apbm.table.internal.batch.RowFault;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.Objects;
import org.apache.spark.rdd.InputFileBlockHolder;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/** The batches of one partition of a Spark source. Its pieces are parts of files, if any. */
final class SparkBatches implements Iterator<Batch> {
  private final Iterator<RowRun> runs;
  private final int partition;
  private final Origin origin;
  private final StoredCells cells;
  private final BatchBuilder batch;

  /** Spark reuses it as soon as it is asked for another. */
  private @Nullable RowRun run;

  private int taken;
  private @Nullable Piece piece;
  private UTF8String file = UTF8String.EMPTY_UTF8;
  private long start;
  private long count;
  private boolean failed;

  SparkBatches(
      Iterator<RowRun> runs, int partition, Origin origin, StoredCells cells, BatchBuilder batch) {
    this.runs = runs;
    this.partition = partition;
    this.origin = origin;
    this.cells = cells;
    this.batch = batch;
  }

  @Override
  public boolean hasNext() {
    while ((run == null || taken == run.size()) && runs.hasNext()) {
      run = runs.next();
      taken = 0;
    }
    return run != null && taken < run.size();
  }

  @Override
  public Batch next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    if (piece == null || !isInPiece()) {
      file = InputFileBlockHolder.getInputFilePath();
      start = InputFileBlockHolder.getStartOffset();
      piece = origin.piece(file.toString(), start, partition);
      count = 0;
      failed = false;
    }
    Piece present = piece;
    do {
      take(Objects.requireNonNull(run));
    } while (!batch.isFull() && hasNext() && isInPiece());
    batch.remarks().lines = count;

    return batch.seal(present);
  }

  /** By what Spark's {@code input_file_name} and {@code input_file_block_start} would say. */
  @SuppressWarnings("ReferenceEquality")
  private boolean isInPiece() {
    if (!origin.followsFiles()) {
      return true;
    }
    UTF8String present = InputFileBlockHolder.getInputFilePath();
    return (present == file || present.equals(file))
        && InputFileBlockHolder.getStartOffset() == start;
  }

  /** As many of the run's rows as fit. After a fault they are only counted. */
  private void take(RowRun from) {
    int rows = Math.min(from.size() - taken, batch.room());
    try {
      long bytes = failed ? 0 : cells.addTo(batch, from, taken, taken + rows);
      for (int row = 0; row < rows && !failed; row++) {
        int index = taken + row;
        batch.endRow(count + row + 1, bytes / rows, () -> from.copyOf(index));
      }
    } catch (RowFault fault) {
      failed = true;
      batch.remarks().fault = String.valueOf(fault.getMessage());
      batch.remarks().faultLine = count + cells.lastRow() - taken + 1;
    }
    taken += rows;
    count += rows;
  }
}
