package io.apbm.table.internal.batch;

import io.apbm.model.internal.cell.BatchColumn;
import io.apbm.model.internal.cell.ScalarBuilder;
import io.apbm.model.internal.cell.VectorColumn;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.sql.types.DataType;
import org.jspecify.annotations.Nullable;

/** Gathers the rows of one task into batches. A reader adds a row's cells, and then ends it. */
public final class BatchBuilder {
  /** Enough that a batch's dictionary costs little beside its cells, and within a char's range. */
  private static final int MOST_ROWS = 16_000;

  private static final int LEAST_ROWS = 100;
  private static final int MOST_CELLS = 1 << 20;
  private static final int MOST_BYTES = 8 << 20;

  /** A batch with whole rows is used at once, and is fastest while it stays in the cache. */
  private static final int MOST_CELLS_BESIDE_ROWS = 1 << 16;

  private final BatchColumn.@Nullable Builder[] builders;
  private final @Nullable ScalarBuilder[] scalars;
  private final boolean keepsRows;
  private final long[] lines;
  private List<InternalRow> wholeRows = new ArrayList<>();
  private Remarks remarks = new Remarks();

  private int rows;
  private long bytes;

  public BatchBuilder(List<DataType> types, ColumnRequest request) {
    this(types, request, capacityFor(request));
  }

  private static int capacityFor(ColumnRequest request) {
    int mostRows =
        (request.wholeRows() ? MOST_CELLS_BESIDE_ROWS : MOST_CELLS)
            / Math.max(1, request.columns().size());
    return Math.max(LEAST_ROWS, Math.min(MOST_ROWS, mostRows));
  }

  /** With room for so many rows. */
  public BatchBuilder(List<DataType> types, ColumnRequest request, int capacity) {
    lines = new long[capacity];
    keepsRows = request.wholeRows();
    builders = new BatchColumn.Builder[types.size()];
    scalars = new ScalarBuilder[types.size()];
    for (int column : request.columns()) {
      if (Table.isVector(types.get(column))) {
        builders[column] = new VectorColumn.Builder(lines.length);
      } else {
        scalars[column] = new ScalarBuilder(lines.length, request.spelt().contains(column));
        builders[column] = scalars[column];
      }
    }
  }

  /** The number of the row being added, within the batch. */
  public int row() {
    return rows;
  }

  /** Null if the column was not asked for. */
  public @Nullable ScalarBuilder scalars(int column) {
    return scalars[column];
  }

  public VectorColumn.@Nullable Builder vectors(int column) {
    return builders[column] instanceof VectorColumn.Builder vectors ? vectors : null;
  }

  public Remarks remarks() {
    return remarks;
  }

  /** Ends a row of about so many bytes. */
  public void endRow(long line, long size, Supplier<InternalRow> wholeRow) {
    if (keepsRows) {
      InternalRow kept = wholeRow.get();
      wholeRows.add(kept);
      bytes += kept instanceof UnsafeRow whole ? Math.max(0, whole.getSizeInBytes() - size) : 0;
    }
    lines[rows++] = line;
    bytes += size;
  }

  /** For how many more rows. */
  public int room() {
    return lines.length - rows;
  }

  public boolean isFull() {
    return rows == lines.length || bytes >= MOST_BYTES;
  }

  /** The batch of the rows that were ended since the last one. */
  public Batch seal(Piece piece) {
    BatchColumn[] columns = new BatchColumn[builders.length];
    for (int at = 0; at < columns.length; at++) {
      BatchColumn.Builder builder = builders[at];
      columns[at] = builder == null ? null : builder.seal(rows);
    }
    Batch batch =
        new Batch(piece, remarks, Arrays.copyOf(lines, rows), new long[0], columns, wholeRows);
    remarks = new Remarks();

    wholeRows = new ArrayList<>();
    rows = 0;
    bytes = 0;
    return batch;
  }
}
