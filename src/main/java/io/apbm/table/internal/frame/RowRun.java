package io.apbm.table.internal.frame;

import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.execution.ColumnarToRowExec;
import org.apache.spark.sql.execution.WholeStageCodegenExec;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.vectorized.ColumnarBatch;
import org.jspecify.annotations.Nullable;

/** Rows that a source hands over together: one, or a batch of its columns. */
record RowRun(@Nullable InternalRow only, @Nullable ColumnarBatch columns) {

  /** Column batches of a plain scan, unless rows will be copied. The settings hold for it. */
  static JavaRDD<RowRun> scan(Dataset<Row> rows, Map<String, Long> settings, boolean willCopy) {
    SQLConf conf = rows.sparkSession().sessionState().conf();
    Map<String, String> before = new HashMap<>();
    settings.keySet().stream()
        .filter(conf::contains)
        .forEach(key -> before.put(key, conf.getConfString(key)));
    settings.forEach((key, value) -> conf.setConfString(key, value.toString()));
    try {
      if (!willCopy
          && rows.queryExecution().executedPlan() instanceof WholeStageCodegenExec stage
          && stage.child() instanceof ColumnarToRowExec conversion) {
        return conversion.child().executeColumnar().toJavaRDD().map(run -> new RowRun(null, run));
      }
      return rows.queryExecution().toRdd().toJavaRDD().map(row -> new RowRun(row, null));
    } finally {
      settings.keySet().forEach(conf::unsetConf);
      before.forEach(conf::setConfString);
    }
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
