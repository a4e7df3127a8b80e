package io.apbm.job.internal.read.spark;

import io.apbm.table.internal.store.InputFiles;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.internal.SQLConf;

/** Settings of Spark SQL that decide how a scan of files is split into tasks. */
final class FileSplits {
  private static final String LARGEST_PARTITION = "spark.sql.files.maxPartitionBytes";
  private static final String LEAST_PARTITIONS = "spark.sql.files.minPartitionNum";

  private static final String OPEN_COST = "spark.sql.files.openCostInBytes";

  private FileSplits() {}

  /**
   * No more tasks than cores, where Spark would leave a few files over for a second round. That
   * round would come again in every pass of the fit.
   */
  static Map<String, Long> inOneRound(SparkSession spark, List<InputFiles.Entry> files) {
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
      return Map.of();
    }
    // Spark closes a partition when the next file does not fit, and so each gets at least its
    // share.
    long largest = share + sizes.getMax() - conf.filesOpenCostInBytes() - 1;
    return Map.of(LARGEST_PARTITION, largest, LEAST_PARTITIONS, 1L);
  }

  /** No two files share a partition, so that these can be put in order. */
  static Map<String, Long> fileByFile(SparkSession spark, List<InputFiles.Entry> files) {
    SQLConf conf = spark.sessionState().conf();
    long share =
        files.stream().mapToLong(InputFiles.Entry::length).sum()
            / spark.sparkContext().defaultParallelism();
    long largest =
        files.isEmpty()
            ? conf.filesMaxPartitionBytes()
            : Math.min(
                conf.filesMaxPartitionBytes(), Math.max(conf.filesOpenCostInBytes(), share + 1));
    return Map.of(LARGEST_PARTITION, largest, OPEN_COST, largest);
  }
}
