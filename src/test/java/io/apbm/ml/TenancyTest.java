package io.apbm.ml;

import static org.apache.spark.sql.functions.udf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.apbm.LocalSpark;
import io.apbm.Sample;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeoutException;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerJobStart;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.api.java.UDF0;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.storage.BlockId;
import org.apache.spark.storage.StorageLevel;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** What a fit does to the session that it shares with its caller. */
class TenancyTest {
  private final SparkContext spark = LocalSpark.session().sparkContext();
  private final JavaSparkContext context = JavaSparkContext.fromSparkContext(spark);
  private final ApbmLogisticRegression estimator = new ApbmLogisticRegression().setRegParam(0.01);
  private final Dataset<Row> data = Sample.random(1, 200, 3, 2, 1).frame();

  /** Blocks are released without waiting for the executors. */
  private static void await(BooleanSupplier condition) throws InterruptedException {
    for (int tries = 0; tries < 300 && !condition.getAsBoolean(); tries++) {
      Thread.sleep(100);
    }
    assertThat(condition.getAsBoolean()).isTrue();
  }

  /** Cached partitions, and broadcasts other than Spark's own of each task. */
  private long heldBlocks() {
    var manager = spark.env().blockManager();
    long held = 0;
    for (var ids = manager.blockInfoManager().entries(); ids.hasNext(); ) {
      BlockId id = ids.next()._1();
      var status = manager.getStatus(id);
      boolean large = status.isDefined() && status.get().memSize() > 800 << 10;
      held += id.isRDD() || large ? 1 : 0;
    }
    return held;
  }

  private static Set<String> threadKinds() {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> !thread.isDaemon())
        .map(Thread::getName)
        .collect(Collectors.toSet());
  }

  @Test
  @Tag("slow")
  void fiftyFitsLeakNothingAndLeaveTheCallersCache() throws InterruptedException {
    // Wide enough that the coefficients need a broadcast of their own.
    double[][] x = Sample.random(2, 2, 110_000, 2, 1).x();
    List<Row> rows = new ArrayList<>();
    for (int i = 0; i < 2; i++) {
      rows.add(RowFactory.create((double) i, Vectors.dense(x[i]).toSparse(), 1.0));
    }
    Dataset<Row> wide = Sample.frame(rows, 1).cache();
    assertThat(wide.count()).isEqualTo(2);
    long blocks = heldBlocks();
    Set<String> threads = threadKinds();
    int daemons = Thread.activeCount();
    for (int fit = 0; fit < 50; fit++) {
      estimator.setMaxIter(1).fit(fit % 10 == 0 ? wide : data);
    }
    await(() -> heldBlocks() <= blocks);
    assertThat(threadKinds()).isSubsetOf(threads);
    // Spark's own pools grow on demand, to a hundred threads for the removal of blocks.
    assertThat(Thread.getAllStackTraces().keySet())
        .filteredOn(thread -> !thread.getName().startsWith("block-manager"))
        .hasSizeLessThan(daemons + 40);
    assertThat(wide.storageLevel()).isNotEqualTo(StorageLevel.NONE());
    wide.unpersist();
  }

  @Test
  void eachPassIsOneDescribedJob() throws TimeoutException {
    List<String> descriptions = new CopyOnWriteArrayList<>();
    SparkListener listener =
        new SparkListener() {
          @Override
          public void onJobStart(SparkListenerJobStart job) {
            descriptions.add(job.properties().getProperty("spark.job.description", "none"));
          }
        };
    spark.listenerBus().waitUntilEmpty();
    spark.addSparkListener(listener);
    FitReport report = FitReport.of(estimator.fit(data));
    spark.listenerBus().waitUntilEmpty();
    spark.removeSparkListener(listener);
    assertThat(descriptions).hasSize(1 + report.passes()).allMatch(text -> text.startsWith("APBM"));
    assertThat(descriptions.get(1)).isEqualTo("APBM pass 1: loss, gradient and curvature");
    assertThat(spark.getLocalProperty("spark.job.description")).isNull();
  }

  @Test
  void cancellingTheJobGroupEndsTheFitAndLeavesNothingCached() throws InterruptedException {
    Dataset<Row> slow =
        data.withColumn(
            "w",
            udf(
                    (UDF0<Double>)
                        () -> {
                          Thread.sleep(20);
                          return 1.0;
                        },
                    DataTypes.DoubleType)
                .asNondeterministic()
                .apply());
    long blocks = heldBlocks();
    SparkListener canceller =
        new SparkListener() {
          @Override
          public void onJobStart(SparkListenerJobStart job) {
            if (job.properties().getProperty("spark.job.description", "").contains("pass 2")) {
              spark.cancelJobGroup("fit");
            }
          }
        };
    spark.addSparkListener(canceller);
    context.setJobGroup("fit", "a fit to cancel", true);
    try {
      // Without its cache the second pass is slow, and so still running when the cancel comes.
      estimator.setWeightCol("w").addListener(pass -> dropCachedTiles());
      assertThatThrownBy(() -> estimator.fit(slow)).hasMessageContaining("cancelled");
    } finally {
      context.clearJobGroup();
      spark.removeSparkListener(canceller);
    }
    await(() -> heldBlocks() <= blocks);
  }

  private void dropCachedTiles() {
    context.getPersistentRDDs().values().stream()
        .filter(rdd -> String.valueOf(rdd.name()).startsWith("APBM"))
        .forEach(rdd -> spark.env().blockManager().master().removeRdd(rdd.id(), true));
  }

  @Test
  void recomputedPartitionsGiveTheSameModel() {
    double[] undisturbed = estimator.fit(data).coefficients().toArray();
    estimator.addListener(pass -> dropCachedTiles());
    assertThat(estimator.fit(data).coefficients().toArray())
        .containsExactly(undisturbed, within(1e-13));
  }

  @Test
  void inputThatComesBackDifferentIsNoticed() {
    UDF0<Double> draw = () -> ThreadLocalRandom.current().nextDouble();
    Dataset<Row> fickle =
        data.withColumn("w", udf(draw, DataTypes.DoubleType).asNondeterministic().apply());
    estimator.setWeightCol("w").addListener(pass -> dropCachedTiles());
    assertThatIllegalStateException()
        .isThrownBy(() -> estimator.fit(fickle))
        .withMessageContaining("input changed");
  }
}
