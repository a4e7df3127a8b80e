package io.apbm.tools.internal.bench;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeoutException;
import java.util.function.ToDoubleFunction;
import org.apache.spark.SparkContext;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerBlockUpdated;
import org.apache.spark.scheduler.SparkListenerJobEnd;
import org.apache.spark.scheduler.SparkListenerJobStart;
import org.apache.spark.scheduler.SparkListenerTaskEnd;
import org.apache.spark.scheduler.SparkListenerUnpersistRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.storage.BlockUpdatedInfo;

/** Measures one fit from outside, in the same way for both contenders. */
final class Meter extends SparkListener {
  /**
   * What a fit cost.
   *
   * @param setUp the seconds until the first pass has ended
   * @param driverShare of the seconds, during which no job ran
   * @param driverBytes of the tasks' results
   * @param allBytes of results, shuffles and broadcasts
   */
  record Reading(
      LogisticRegressionModel model,
      double seconds,
      double setUp,
      double driverShare,
      int jobs,
      int tasks,
      long driverBytes,
      long allBytes,
      long cachedBytes) {
    /** MLlib's relative gap at the start and after each iteration. */
    double[] gaps(double optimum) {
      return Arrays.stream(model.summary().objectiveHistory())
          .map(value -> value / optimum - 1)
          .toArray();
    }
  }

  private final boolean local;
  private final List<Long> jobEnds = new ArrayList<>();
  private final Map<String, Long> cached = new HashMap<>();

  /** MLlib's first pass is its second job. Ours is described as such. */
  private int firstPass = 1;

  private long jobMillis;
  private int tasks;
  private long driverBytes;
  private long otherBytes;
  private long cachedBytes;

  private Meter(boolean local) {
    this.local = local;
  }

  static double median(List<Reading> runs, ToDoubleFunction<Reading> figure) {
    return Measure.median(runs.stream().mapToDouble(figure).toArray());
  }

  /** Puts the medians of a contender's runs in a row of the table. */
  static void putCosts(Map<String, Object> row, String who, List<Reading> runs) {
    row.put(who + "Seconds", median(runs, Reading::seconds));
    row.put(who + "Jobs", Math.round(median(runs, Reading::jobs)));
    row.put(who + "Tasks", Math.round(median(runs, Reading::tasks)));
    row.put(who + "SetUpSeconds", median(runs, Reading::setUp));
    row.put(who + "DriverShare", median(runs, Reading::driverShare));
    row.put(who + "DriverBytes", Math.round(median(runs, Reading::driverBytes)));
    row.put(who + "AllBytes", Math.round(median(runs, Reading::allBytes)));
    row.put(who + "CachedBytes", Math.round(median(runs, Reading::cachedBytes)));
  }

  static Reading measure(LogisticRegression estimator, Dataset<Row> rows) {
    SparkContext spark = rows.sparkSession().sparkContext();
    Meter meter = new Meter(spark.isLocal());
    drain(spark);
    spark.addSparkListener(meter);
    try {
      long clock = System.currentTimeMillis();
      long began = System.nanoTime();
      LogisticRegressionModel model = estimator.fit(rows);
      double seconds = (System.nanoTime() - began) / 1e9;
      drain(spark);
      return meter.reading(model, seconds, clock);
    } finally {
      spark.removeSparkListener(meter);
    }
  }

  private static void drain(SparkContext spark) {
    try {
      spark.listenerBus().waitUntilEmpty();
    } catch (TimeoutException e) {
      throw new IllegalStateException(
          "Spark's events did not arrive, so jobs cannot be counted.", e);
    }
  }

  private synchronized Reading reading(LogisticRegressionModel model, double seconds, long clock) {
    double setUp = (jobEnds.get(Math.min(firstPass, jobEnds.size() - 1)) - clock) / 1e3;
    double driverShare = Math.max(0, 1 - jobMillis / 1e3 / seconds);
    return new Reading(
        model,
        seconds,
        setUp,
        driverShare,
        jobEnds.size(),
        tasks,
        driverBytes,
        driverBytes + otherBytes,
        cachedBytes);
  }

  @Override
  public synchronized void onJobStart(SparkListenerJobStart job) {
    jobMillis -= job.time();
    if (job.properties().getProperty("spark.job.description", "").contains("APBM pass 1:")) {
      firstPass = jobEnds.size();
    }
  }

  @Override
  public synchronized void onJobEnd(SparkListenerJobEnd job) {
    jobMillis += job.time();
    jobEnds.add(job.time());
    cachedBytes = cached.values().stream().mapToLong(Long::longValue).sum();
  }

  @Override
  public synchronized void onTaskEnd(SparkListenerTaskEnd task) {
    tasks++;
    if (task.taskMetrics() != null) {
      driverBytes += task.taskMetrics().resultSize();
      otherBytes += task.taskMetrics().shuffleWriteMetrics().bytesWritten();
    }
  }

  @Override
  public synchronized void onUnpersistRDD(SparkListenerUnpersistRDD dropped) {
    cached.keySet().removeIf(name -> name.startsWith("rdd_" + dropped.rddId() + "_"));
  }

  /** A broadcast counts once for each executor that fetches it. */
  @Override
  public synchronized void onBlockUpdated(SparkListenerBlockUpdated update) {
    BlockUpdatedInfo block = update.blockUpdatedInfo();
    long bytes = block.storageLevel().isValid() ? block.memSize() + block.diskSize() : 0;
    if (block.blockId().isRDD()) {
      cached.merge(block.blockId().name(), bytes, Math::max);
    } else if (block.blockId().isBroadcast() && (local || !block.blockManagerId().isDriver())) {
      otherBytes += bytes;
    }
  }
}
