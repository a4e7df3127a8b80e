package io.apbm.job.internal.read.spark;

import io.apbm.job.internal.read.InputFiles;
import java.util.HashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.execution.ColumnarToRowExec;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.WholeStageCodegenExec;
import org.apache.spark.sql.internal.SQLConf;

/** Runs a dataset's scan in the way that suits a fit. */
final class Scans {
  private static final String LARGEST_PARTITION = "spark.sql.files.maxPartitionBytes";
  private static final String LEAST_PARTITIONS = "spark.sql.files.minPartitionNum";

  private static final String OPEN_COST = "spark.sql.files.openCostInBytes";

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

  /**
   * Plans a scan of these files with no more tasks than cores, where Spark would leave a few files
   * over for a second round. That round would come again in every pass of the fit.
   */
  static JavaRDD<RowRun> inOneRound(
      SparkSession spark, List<InputFiles.Entry> files, Supplier<JavaRDD<RowRun>> planning) {
    SQLConf conf = spark.sessionState().conf();
    LongSummaryStatistics sizes =
        files.stream()
            .mapToLong(file -> file.length() + conf.filesOpenCostInBytes())
            .summaryStatistics();
    long share = sizes.getSum() / spark.sparkContext().defaultParallelism();
    if (files.isEmpty()
        || sizes.getMax() > share
        || 2 * share > 3 * conf.filesMaxPartitionBytes()
        || conf.contains(LARGEST_PARTITION)
        || conf.contains(LEAST_PARTITIONS)) {
      return planning.get();
    }
    // Spark closes a partition when the next file does not fit, and so each gets at least its
    // share.
    long largest = share + sizes.getMax() - conf.filesOpenCostInBytes() - 1;
    return with(conf, Map.of(LARGEST_PARTITION, largest, LEAST_PARTITIONS, 1L), planning);
  }

  /** Plans a scan in which no two files share a partition, so that these can be put in order. */
  static JavaRDD<RowRun> fileByFile(
      SparkSession spark, List<InputFiles.Entry> files, Supplier<JavaRDD<RowRun>> planning) {
    SQLConf conf = spark.sessionState().conf();
    long share =
        files.stream().mapToLong(InputFiles.Entry::length).sum()
            / spark.sparkContext().defaultParallelism();
    long largest =
        files.isEmpty()
            ? conf.filesMaxPartitionBytes()
            : Math.min(
                conf.filesMaxPartitionBytes(), Math.max(conf.filesOpenCostInBytes(), share + 1));
    return with(conf, Map.of(LARGEST_PARTITION, largest, OPEN_COST, largest), planning);
  }

  private static JavaRDD<RowRun> with(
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
