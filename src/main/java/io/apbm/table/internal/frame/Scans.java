package io.apbm.table.internal.frame;

import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.execution.ColumnarToRowExec;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.WholeStageCodegenExec;
import org.apache.spark.sql.internal.SQLConf;

/** Runs a dataset's scan in the way that suits a fit. */
final class Scans {
  private Scans() {}

  /**
   * The column batches of a plain scan as they are, unless rows will be copied; else single rows.
   */
  static JavaRDD<RowRun> rows(Dataset<Row> dataset, boolean willCopy) {
    SparkPlan plan = dataset.queryExecution().executedPlan();
    if (!willCopy
        && plan instanceof WholeStageCodegenExec stage
        && stage.child() instanceof ColumnarToRowExec conversion) {
      return conversion.child().executeColumnar().toJavaRDD().map(RowRun::of);
    }
    return dataset.queryExecution().toRdd().toJavaRDD().map(RowRun::of);
  }

  /** Plans a scan under these settings, and then restores the session's own. */
  static JavaRDD<RowRun> with(
      SQLConf conf, Map<String, Long> settings, Supplier<JavaRDD<RowRun>> planning) {
    Map<String, String> before = new HashMap<>();
    settings.forEach(
        (key, value) -> {
          if (conf.contains(key)) {
            before.put(key, conf.getConfString(key));
          }
          conf.setConfString(key, value.toString());
        });
    try {
      return planning.get();
    } finally {
      settings.keySet().forEach(conf::unsetConf);
      before.forEach(conf::setConfString);
    }
  }
}
