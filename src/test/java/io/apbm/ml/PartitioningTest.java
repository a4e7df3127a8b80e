package io.apbm.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.within;

import io.apbm.CacheLoss;
import io.apbm.LocalSpark;
import io.apbm.Sample;
import io.apbm.Traffic;
import io.apbm.optim.Progress;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.spark.SparkContext;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.api.java.UDF0;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The tasks of a pass follow the two slots of the tests, and the steps follow neither. */
@Tag("journey")
class PartitioningTest {
  private final ApbmLogisticRegression estimator = new ApbmLogisticRegression().setRegParam(1e-3);

  private static double[] values(FitReport report) {
    return report.history().stream().mapToDouble(Progress::value).toArray();
  }

  private static Map<Integer, JavaRDD<?>> ourCaches() {
    Map<Integer, JavaRDD<?>> caches =
        new HashMap<>(
            JavaSparkContext.fromSparkContext(LocalSpark.session().sparkContext())
                .getPersistentRDDs());
    caches.values().removeIf(rdd -> !String.valueOf(rdd.name()).startsWith("APBM"));
    return caches;
  }

  private static void loseTheCaches() {
    SparkContext spark = LocalSpark.session().sparkContext();
    CacheLoss.whenIdle(
        () ->
            ourCaches()
                .keySet()
                .forEach(id -> spark.env().blockManager().master().removeRdd(id, true)));
  }

  @Test
  void afterTheReadEveryJobRunsOneTaskForEachSlot() {
    Dataset<Row> data = Sample.random(1, 300, 4, 2, 1).frame(30, false);
    LogisticRegressionModel unpenalised = new ApbmLogisticRegression().fit(data);
    estimator.addListener(pass -> assertThat(ourCaches()).hasSize(1));
    for (Runnable work :
        List.<Runnable>of(
            () -> estimator.fit(data),
            () -> Inference.of(unpenalised, data),
            () -> new RegularizationPath(estimator).setSize(2).fit(data))) {
      List<Traffic.Job> jobs = Traffic.of(work);
      // A holdout first looks for copies of rows, in two more stages of that job.
      assertThat(jobs.get(0).tasks).isIn(30, 90);
      assertThat(jobs.subList(1, jobs.size())).isNotEmpty().allMatch(job -> job.tasks == 2);
      assertThat(ourCaches()).isEmpty();
    }
  }

  @Test
  void aSampledHessianGivesTheSameStepsUnderAnyPartitioning() {
    Sample sample = Sample.random(2, 40_000, 100, 2, 1);
    Dataset<Row> data = sample.frame(8, false).localCheckpoint();
    FitReport one = FitReport.of(estimator.fit(data));
    FitReport other = FitReport.of(estimator.fit(data.repartition(2)));
    assertThat(one.metric()).contains("% of the rows");
    assertThat(values(other)).containsExactly(values(one), within(1e-12));
  }

  @Test
  void onePartitionOfMuchWorkIsSpreadAndSurvivesALoss() {
    Sample sample = Sample.random(3, 20_000, 60, 30, 0.1);
    estimator.setMaxIter(3).setMethod("agd");
    double[] expected = values(FitReport.of(estimator.fit(sample.frame(2, true))));
    estimator.addListener(pass -> loseTheCaches());
    List<FitReport> reports = new ArrayList<>();
    List<Traffic.Job> jobs =
        Traffic.of(() -> reports.add(FitReport.of(estimator.fit(sample.frame(1, true)))));
    assertThat(jobs.get(1).description).contains("spread");
    assertThat(jobs.subList(2, jobs.size())).allMatch(job -> job.tasks == 2);
    assertThat(values(reports.get(0))).containsExactly(expected, within(1e-12));
    assertThat(ourCaches()).isEmpty();
  }

  /** Rows repeat, so their folds follow the partitions in which they were first read. */
  @Test
  void groupsThatAreLostComeBackWithTheirFolds() {
    Dataset<Row> data =
        Sample.random(4, 200, 2, 2, 1)
            .withColumn(0, Math::rint)
            .withColumn(1, Math::signum)
            .frame(9, false);
    Supplier<List<Double>> losses =
        () ->
            new CrossValidatedPath(estimator)
                .setRegParams(0.1)
                .setFolds(2)
                .fit(data)
                .best()
                .foldLosses();
    List<Double> expected = losses.get();
    estimator.addListener(pass -> loseTheCaches());
    assertThat(losses.get()).isEqualTo(expected);
  }

  private static Dataset<Row> weightedBy(UDF0<Double> weight) {
    return Sample.random(5, 200, 3, 2, 1)
        .frame(6, false)
        .withColumn("w", functions.udf(weight, DataTypes.DoubleType).asNondeterministic().apply());
  }

  private void loseTheCachesAfterTheFirstPass() {
    estimator.addListener(
        pass -> {
          if (pass.pass() == 1) {
            loseTheCaches();
          }
        });
  }

  @Test
  void rowsThatFollowTheNumberOfTheirTaskSurviveALoss() {
    Dataset<Row> data = weightedBy(() -> 1.0 + TaskContext.getPartitionId());
    double[] expected = values(FitReport.of(estimator.setWeightCol("w").fit(data)));
    loseTheCachesAfterTheFirstPass();
    assertThat(values(FitReport.of(estimator.fit(data)))).isEqualTo(expected);
    assertThat(ourCaches()).isEmpty();
  }

  @Test
  void aGroupThatComesBackDifferentIsNoticed() {
    Dataset<Row> data = weightedBy(() -> ThreadLocalRandom.current().nextDouble());
    loseTheCachesAfterTheFirstPass();
    assertThatIllegalStateException()
        .isThrownBy(() -> estimator.setWeightCol("w").fit(data))
        .withMessageContaining("input changed");
  }

  @Test
  void twoSizesOfVectorInOneGroupAreNamed() {
    List<Row> rows =
        IntStream.range(0, 8)
            .mapToObj(
                i ->
                    RowFactory.create(
                        i % 2 * 1.0,
                        Vectors.sparse(
                            i == 5 ? 90 : 50, new int[] {i == 5 ? 80 : i}, new double[] {1}),
                        1.0))
            .toList();
    assertThatIllegalArgumentException()
        .isThrownBy(() -> estimator.fit(Sample.frame(rows, 8)))
        .withMessageContaining("size 50 and of size 90");
    assertThat(ourCaches()).isEmpty();
  }
}
