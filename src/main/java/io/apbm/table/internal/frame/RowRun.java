package io.apbm.table.internal.frame;

import java.util.Objects;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.vectorized.ColumnarBatch;
import org.jspecify.annotations.Nullable;

/** Rows that a source hands over together: one, or a batch of its columns. */
record RowRun(@Nullable InternalRow only, @Nullable ColumnarBatch columns) {
  static RowRun of(InternalRow row) {
    return new RowRun(row, null);
  }

  static RowRun of(ColumnarBatch columns) {
    return new RowRun(null, columns);
  }

  int size() {
    return columns == null ? 1 : columns.numRows();
  }

  /** One of a batch is in an object that is reused, and cannot be copied. */
  InternalRow row(int index) {
    return columns == null ? Objects.requireNonNull(only) : columns.getRow(index);
  }

  /**
   * A range of a batch's column of doubles that has no nulls; otherwise null. Each comes from a
   * random place in Parquet's dictionary, and a loop this short waits for many of them at once.
   */
  double @Nullable [] doubles(int field, int from, int to) {
    return columns == null || columns.column(field).hasNull()
        ? null
        : columns.column(field).getDoubles(from, to - from);
  }
}
