package io.apbm.job.internal.bench;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import org.apache.spark.SparkContext;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerBlockUpdated;
import org.apache.spark.scheduler.SparkListenerJobEnd;
import org.apache.spark.scheduler.SparkListenerTaskEnd;
import org.apache.spark.storage.BlockUpdatedInfo;

/** Measures one fit from outside, in the same way for both contenders. */
final class Meter extends SparkListener {
  /**
   * What a fit cost.
   *
   * @param setUp the seconds until the second job, which is the first pass, has ended
   */
  record Reading(
      LogisticRegressionModel model,
      double seconds,
      double setUp,
      int jobs,
      long driverBytes,
      long cachedBytes) {}

  private final List<Long> jobEnds = new ArrayList<>();
  private final Map<String, Long> cached = new HashMap<>();
  private long driverBytes;

  private Meter() {}

  static Reading measure(SparkContext spark, Supplier<LogisticRegressionModel> fit) {
    Meter meter = new Meter();
    drain(spark);
    spark.addSparkListener(meter);
    try {
      long clock = System.currentTimeMillis();
      long began = System.nanoTime();
      LogisticRegressionModel model = fit.get();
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
    double setUp = (jobEnds.get(Math.min(1, jobEnds.size() - 1)) - clock) / 1e3;
    long cachedBytes = cached.values().stream().mapToLong(Long::longValue).sum();
    return new Reading(model, seconds, setUp, jobEnds.size(), driverBytes, cachedBytes);
  }

  @Override
  public synchronized void onJobEnd(SparkListenerJobEnd job) {
    jobEnds.add(job.time());
  }

  @Override
  public synchronized void onTaskEnd(SparkListenerTaskEnd task) {
    driverBytes += task.taskMetrics() == null ? 0 : task.taskMetrics().resultSize();
  }

  @Override
  public synchronized void onBlockUpdated(SparkListenerBlockUpdated update) {
    BlockUpdatedInfo block = update.blockUpdatedInfo();
    if (block.blockId().isRDD() && block.storageLevel().isValid()) {
      cached.merge(block.blockId().name(), block.memSize() + block.diskSize(), Math::max);
    }
  }
}
