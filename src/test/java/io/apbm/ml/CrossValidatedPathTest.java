package io.apbm.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.apbm.LocalSpark;
import io.apbm.Sample;
import io.apbm.Visits;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.api.java.function.FilterFunction;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.evaluation.MulticlassClassificationEvaluator;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.tuning.CrossValidator;
import org.apache.spark.scheduler.DAGScheduler;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.util.LongAccumulator;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("journey")
class CrossValidatedPathTest {
  private final ApbmLogisticRegression estimator = new ApbmLogisticRegression();

  @Test
  void lossesAndErrorsAreThoseOfGlumAndOfCrossValidator() {
    Dataset<Row> rows = Visits.of("ill");
    CrossValidatedPath.Result result =
        new CrossValidatedPath(estimator)
            .setFoldCol("fold")
            .setRegParams(0.01, 0.1)
            .setElasticNetParams(0, 1)
            .fit(rows);
    List<CrossValidatedPath.Point> points = result.points();
    assertThat(points.stream().mapToDouble(CrossValidatedPath.Point::meanLoss).toArray())
        .containsExactly(
            new double[] {0.536816693, 0.52682904, 0.587461524, 0.528513021}, within(1e-6));
    assertThat(points.stream().mapToDouble(CrossValidatedPath.Point::standardError).toArray())
        .containsExactly(
            new double[] {0.0116315471, 0.0137699735, 0.0127990361, 0.0134353032}, within(1e-6));
    assertThat(result.best()).isSameAs(points.get(1));
    assertThat(result.best().meanAuc()).isNaN();
    assertThat(result.oneStandardError()).isSameAs(points.get(0));
    assertThat(FitReport.of(result.bestModel()).rows()).isEqualTo(200);

    LogisticRegression peer = new LogisticRegression();
    double[] losses =
        new CrossValidator()
            .setEstimator(peer)
            .setEstimatorParamMaps(new ParamMap[] {new ParamMap().put(peer.regParam(), 0.1)})
            .setEvaluator(new MulticlassClassificationEvaluator().setMetricName("logLoss"))
            .setNumFolds(5)
            .setFoldCol("fold")
            .fit(rows)
            .avgMetrics();
    assertThat(points.get(0).meanLoss()).isCloseTo(losses[0], within(1e-6));
  }

  /**
   * Each fold lacks some of the rare columns, and wide rows take plain passes, which are joined.
   */
  @ParameterizedTest
  @CsvSource({"2, 0, true", "3, 0, false", "2, 0.5, true", "3, 0.9, true"})
  void foldsShareTheirJobsAndGiveWhatSeparateFitsGive(
      int classes, double l1Share, boolean intercept) {
    Sample sample =
        Sample.random(classes, 240, 3500, classes, l1Share > 0 ? 0.003 : 0.03)
            .weighted(new Random(1).doubles(240, 0.5, 2).toArray());
    Dataset<Row> rows =
        sample.frame(2, true).selectExpr("*", "int(w * 1000) % 3 AS fold").localCheckpoint();
    estimator
        .setWeightCol("w")
        .setElasticNetParam(l1Share)
        .setFitIntercept(intercept)
        .setRegParam(l1Share > 0 ? 0.02 : 1)
        .setTol(1e-10);
    double[] expected =
        IntStream.range(0, 3)
            .mapToDouble(
                fold -> {
                  LogisticRegressionModel model = estimator.fit(rows.where("fold != " + fold));
                  model.set(model.regParam(), 0.0);
                  return sample
                      .weighted(
                          Arrays.stream(sample.weights())
                              .map(w -> (int) (w * 1000) % 3 == fold ? w : 0)
                              .toArray())
                      .objective(model);
                })
            .toArray();
    int[] passes = {0};
    CrossValidatedPath path =
        new CrossValidatedPath(estimator.addListener(pass -> passes[0]++))
            .setFoldCol("fold")
            .setRegParams(estimator.getRegParam());
    DAGScheduler scheduler = LocalSpark.session().sparkContext().dagScheduler();
    int jobsBefore = scheduler.numTotalJobs();

    List<Double> losses = path.fit(rows).best().foldLosses();

    assertThat(scheduler.numTotalJobs() - jobsBefore).isLessThan(passes[0] / 2 + 12);
    assertThat(losses.stream().mapToDouble(loss -> loss).sorted().toArray())
        .containsExactly(Arrays.stream(expected).sorted().toArray(), within(1e-4));
    assertThat(path.fit(rows).best().foldLosses()).isEqualTo(losses);
  }

  /**
   * With no coefficient a fold's loss is the entropy of the shares, if it has the others' shares.
   */
  @ParameterizedTest
  @ValueSource(ints = {1, 7})
  void everyFoldHasTheSameShareOfEachClassWhateverThePartitions(int partitions) {
    // Few distinct rows, so that each has copies in every partition.
    Sample sample = Sample.random(1, 100, 1, 3, 1).withColumn(0, Math::signum);
    Arrays.setAll(sample.labels(), row -> row < 5 ? 2 : row < 25 ? 1 : 0);
    CrossValidatedPath.Point point =
        new CrossValidatedPath(estimator.setElasticNetParam(1))
            .setRegParams(10)
            .fit(sample.frame(partitions, false))
            .best();
    double entropy = -0.05 * Math.log(0.05) - 0.2 * Math.log(0.2) - 0.75 * Math.log(0.75);
    assertThat(point.foldLosses())
        .hasSize(5)
        .allSatisfy(loss -> assertThat(loss).isCloseTo(entropy, within(1e-9)));
  }

  @Test
  void foldsFollowTheSeedAndNotTheOrderAndTheDataIsReadOnce() {
    List<Row> rows = new ArrayList<>(Sample.random(9, 90, 3, 2, 1).frame().collectAsList());
    LongAccumulator reads = LocalSpark.session().sparkContext().longAccumulator();
    Dataset<Row> counted =
        Sample.frame(rows, 1)
            .filter(
                (FilterFunction<Row>)
                    row -> {
                      reads.add(1);
                      return true;
                    });
    CrossValidatedPath path = new CrossValidatedPath(estimator).setFolds(3).setRegParams(0.05);
    double loss = path.fit(counted).best().meanLoss();
    assertThat(reads.value()).isEqualTo(90);
    Collections.shuffle(rows, new Random(1));
    assertThat(path.fit(Sample.frame(rows, 1)).best().meanLoss()).isCloseTo(loss, within(1e-9));
    assertThat(
            new CrossValidatedPath(estimator.setSeed(1))
                .setFolds(3)
                .setRegParams(0.05)
                .fit(counted)
                .best()
                .meanLoss())
        .isNotCloseTo(loss, within(1e-6));
  }

  /**
   * Each customer has a column of its own and one label, which helps only if its rows are split.
   */
  @Test
  void aGroupsRowsStayTogether() {
    List<Row> rows =
        IntStream.range(0, 240)
            .mapToObj(
                row ->
                    RowFactory.create(
                        (double) (row % 2),
                        Vectors.sparse(40, new int[] {row % 40}, new double[] {1}),
                        (double) (row % 40)))
            .toList();
    Dataset<Row> data =
        Sample.frame(rows, 3).selectExpr("label", "features", "concat('customer ', w) AS customer");
    CrossValidatedPath path =
        new CrossValidatedPath(estimator.setFitIntercept(false)).setRegParams(0.01);
    assertThat(path.fit(data).best().meanLoss()).isLessThan(0.2);
    assertThat(path.setFoldCol("customer").fit(data).best().foldLosses())
        .hasSize(5)
        .allSatisfy(loss -> assertThat(loss).isCloseTo(Math.log(2), within(1e-12)));
  }

  @Test
  void theGridStartsWhereOnlyUnpenalisedFeaturesAndTheOffsetAreInTheModel() {
    estimator.setElasticNetParam(1).setPenaltyFactors(0, 5, 1, 0.5, 1).setOffsetIndex(4);
    Dataset<Row> rows = Visits.of("ill", "base");
    CrossValidatedPath.Point top =
        new CrossValidatedPath(estimator).setSize(1).setFolds(2).fit(rows).best();
    assertThat(estimator.setRegParam(1.001 * top.regParam()).fit(rows).coefficients().numNonzeros())
        .isEqualTo(2);
    assertThat(estimator.setRegParam(0.99 * top.regParam()).fit(rows).coefficients().numNonzeros())
        .isEqualTo(3);
  }

  @Test
  void foldsThatCannotBeMadeAreRefusedAndDoubtfulOnesNamed() {
    CrossValidatedPath path = new CrossValidatedPath(estimator).setRegParams(0.1);
    assertThatIllegalArgumentException().isThrownBy(() -> path.setFolds(1));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> path.fit(HardInputTest.B.frame()))
        .withMessageContaining("is 4, which is too few for 5 folds");
    Dataset<Row> rows = Visits.of("ill");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> path.setFoldCol("who").fit(rows))
        .withMessageContaining("no fold column 'who'");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> path.setFoldCol("ill").fit(rows))
        .withMessageContaining("are in one fold");
    assertThat(
            path.setFoldCol("fold")
                .fit(Visits.of("IF(fold = 0 AND smoker = 1, 2, ill)"))
                .warnings())
        .singleElement()
        .asString()
        .contains("class 2");
  }

  @Test
  void aFailureEndsAllFitsAndFreesTheCache() {
    Dataset<Row> rows = Visits.of("ill");
    SparkContext context = LocalSpark.session().sparkContext();
    int firstRdd = context.newRddId();
    int[] passes = {0};
    estimator.addListener(
        pass -> {
          if (++passes[0] >= 10) {
            throw new ArithmeticException("enough");
          }
        });
    assertThatThrownBy(() -> new CrossValidatedPath(estimator).fit(rows)).hasMessage("enough");
    assertThat(passes[0]).isLessThan(20);
    assertThat(JavaSparkContext.fromSparkContext(context).getPersistentRDDs().keySet())
        .allMatch(id -> id < firstRdd);
    assertThat(Thread.getAllStackTraces().keySet())
        .noneMatch(thread -> thread.getName().startsWith("apbm-path"));
  }

  /**
   * The stronger ridge ranks better here and is calibrated worse, so the measures disagree. The
   * AUCs are those of CrossValidator around MLlib, with BinaryClassificationEvaluator and no bins.
   */
  @Test
  void aucsAreThoseOfCrossValidatorAndDecideTheChoice() {
    Dataset<Row> rows = Visits.of("ill");
    CrossValidatedPath path =
        new CrossValidatedPath(estimator).setFoldCol("fold").setRegParams(0.1, 0.001);

    CrossValidatedPath.Result result = path.setMeasure("auc").fit(rows);
    double[] aucs = {0.762201465201, 0.760670329670};
    assertThat(result.points().stream().mapToDouble(CrossValidatedPath.Point::meanAuc).toArray())
        .containsExactly(aucs, within(1e-9));

    assertThat(result.points().get(0).meanLoss()).isGreaterThan(result.points().get(1).meanLoss());
    assertThat(result.best().regParam()).isEqualTo(0.1);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> path.setMeasure("f1"))
        .withMessageContaining("logLoss or auc");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> path.fit(Visits.of("IF(fold = 0, 0, ill)")))
        .withMessageContaining("has no AUC");
  }

  @Test
  void asAStageItIsSavedWithItsPipelineAndGivesTheBestModel(@TempDir Path folder)
      throws IOException {
    CrossValidatedStage stage =
        new CrossValidatedPath(estimator.setLabelCol("ill").setPenaltyFactors(1, 1, 1, 1))
            .setFoldCol("fold")
            .setRegParams(0.01, 0.1)
            .setElasticNetParams(1, 0)
            .asStage();
    new Pipeline()
        .setStages(new PipelineStage[] {stage})
        .write()
        .overwrite()
        .save(folder.toString());
    PipelineModel fitted = Pipeline.load(folder.toString()).fit(Visits.of("0"));
    LogisticRegressionModel best = (LogisticRegressionModel) fitted.stages()[0];
    // By the losses of glum above.
    assertThat(List.of(best.getRegParam(), best.getElasticNetParam())).containsExactly(0.01, 0.0);
    assertThat(FitReport.of(fitted).proven()).isTrue();
  }
}
