package io.apbm.table.internal.frame;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection;
import org.apache.spark.sql.execution.ColumnarToRowExec;
import org.apache.spark.sql.execution.WholeStageCodegenExec;
import org.apache.spark.sql.execution.vectorized.OnHeapColumnVector;
import org.apache.spark.sql.execution.vectorized.WritableColumnVector;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.types.DoubleType;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.vectorized.ColumnVector;
import org.apache.spark.sql.vectorized.ColumnarBatch;
import org.jspecify.annotations.Nullable;

/** Rows that a source hands over together: one, or a batch of its columns. */
record RowRun(
    @Nullable InternalRow only,
    @Nullable ColumnarBatch columns,
    @Nullable UnsafeProjection copier) {

  /** Column batches of a plain scan, and else rows. The settings hold for it. */
  static JavaRDD<RowRun> scan(Dataset<Row> rows, Map<String, Long> settings, boolean willCopy) {
    SQLConf conf = rows.sparkSession().sessionState().conf();
    Map<String, String> before = new HashMap<>();
    settings.keySet().stream()
        .filter(conf::contains)
        .forEach(key -> before.put(key, conf.getConfString(key)));
    settings.forEach((key, value) -> conf.setConfString(key, value.toString()));
    try {
      if (rows.queryExecution().executedPlan() instanceof WholeStageCodegenExec stage
          && stage.child() instanceof ColumnarToRowExec conversion) {
        JavaRDD<ColumnarBatch> runs = conversion.child().executeColumnar().toJavaRDD();
        StructType schema = rows.schema();
        return runs.mapPartitions(
            part -> {
              UnsafeProjection copier = willCopy ? UnsafeProjection.create(schema) : null;
              return IteratorUtils.transformedIterator(
                  part, run -> new RowRun(null, willCopy ? decoded(run) : run, copier));
            });
      }
      return rows.queryExecution().toRdd().toJavaRDD().map(row -> new RowRun(row, null, null));
    } finally {
      settings.keySet().forEach(conf::unsetConf);
      before.forEach(conf::setConfString);
    }
  }

  /**
   * With the doubles taken out of Parquet's dictionaries column by column. Row by row, each would
   * miss the cache.
   */
  private static ColumnarBatch decoded(ColumnarBatch run) {
    ColumnVector[] columns = new ColumnVector[run.numCols()];
    Arrays.setAll(columns, run::column);
    for (int at = 0; at < columns.length; at++) {
      if (columns[at] instanceof WritableColumnVector coded
          && coded.hasDictionary()
          && coded.dataType() instanceof DoubleType
          && !coded.hasNull()) {
        OnHeapColumnVector plain = new OnHeapColumnVector(run.numRows(), coded.dataType());
        plain.putDoubles(0, run.numRows(), coded.getDoubles(0, run.numRows()), 0);
        columns[at] = plain;
      }
    }
    return new ColumnarBatch(columns, run.numRows());
  }

  /** Only if the scan was told that it will copy. */
  InternalRow copyOf(int index) {
    return (copier == null ? row(index) : copier.apply(row(index))).copy();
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
