package io.apbm.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import io.apbm.Sample;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.apache.commons.lang3.SerializationUtils;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.classification.OneVsRest;
import org.apache.spark.ml.classification.OneVsRestModel;
import org.apache.spark.ml.evaluation.MulticlassClassificationEvaluator;
import org.apache.spark.ml.feature.StringIndexer;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.tuning.CrossValidator;
import org.apache.spark.ml.tuning.CrossValidatorModel;
import org.apache.spark.ml.tuning.TrainValidationSplit;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("journey")
class EcosystemTest {
  private static final MulticlassClassificationEvaluator LOG_LOSS =
      new MulticlassClassificationEvaluator().setMetricName("logLoss");

  private final Dataset<Row> two = Sample.random(1, 300, 4, 2, 1).frame();
  private final ApbmLogisticRegression ours = new ApbmLogisticRegression().setRegParam(0.01);
  private final LogisticRegression peer = new LogisticRegression().setRegParam(0.01).setTol(1e-12);

  @TempDir Path folder;

  private static ParamMap[] grid(LogisticRegression estimator) {
    return Stream.of(10.0, 0.01)
        .map(value -> new ParamMap().put(estimator.regParam(), value))
        .toArray(ParamMap[]::new);
  }

  @Test
  void theModelIsMllibsOwnWithItsSummary() {
    LogisticRegressionModel model = ours.setThreshold(0.7).fit(two);
    LogisticRegressionModel expected = peer.setThreshold(0.7).fit(two);
    assertThat(model).isExactlyInstanceOf(LogisticRegressionModel.class);
    assertThat(model.parent()).isSameAs(ours);
    assertThat(model.coefficients().toArray())
        .containsExactly(expected.coefficients().toArray(), within(1e-5));
    assertThat(model.summary().accuracy()).isEqualTo(expected.summary().accuracy());
    assertThat(model.binarySummary().areaUnderROC())
        .isCloseTo(expected.binarySummary().areaUnderROC(), within(1e-4));
    double[] history = model.summary().objectiveHistory();
    assertThat(history)
        .hasSize(FitReport.of(model).iterations() + 1)
        .endsWith(FitReport.of(model).objective());
    assertThat(history[0]).isCloseTo(expected.summary().objectiveHistory()[0], within(1e-12));
  }

  @Test
  void aSavedPipelineHoldsNothingOfOurs() throws IOException {
    PipelineStage[] stages = {
      new StringIndexer().setInputCol("label").setOutputCol("class"), ours.setLabelCol("class")
    };
    String unfitted = folder.resolve("pipeline").toString();
    new Pipeline().setStages(stages).save(unfitted);
    PipelineModel model = Pipeline.load(unfitted).fit(two);
    assertThat(FitReport.of(model.copy(ParamMap.empty())).converged()).isTrue();
    Path saved = folder.resolve("model");
    model.save(saved.toString());
    try (Stream<Path> files = Files.walk(saved)) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        assertThat(Files.readString(file, StandardCharsets.ISO_8859_1)).doesNotContain("io.apbm");
      }
    }
    PipelineModel loaded = PipelineModel.load(saved.toString());
    assertThat(loaded.transform(two).collectAsList())
        .isEqualTo(model.transform(two).collectAsList());
    assertThatIllegalArgumentException().isThrownBy(() -> FitReport.of(loaded));
  }

  @Test
  void everyParamSurvivesCopySaveAndLoad() throws IOException {
    ours.setMethod("apbm").setRho(2).setBeta(0.9).setBundleSize(5).setCertify(true).setSeed(3);
    String path = folder.resolve("estimator").toString();
    ours.copy(new ParamMap().put(ours.maxIter(), 7)).save(path);
    assertThat(ApbmLogisticRegression.load(path).explainParams())
        .isEqualTo(ours.setMaxIter(7).explainParams());
  }

  @Test
  void aSavedMllibEstimatorLoadsAsOurs() throws IOException {
    String path = folder.resolve("peer").toString();
    peer.save(path);
    assertThat(ApbmLogisticRegression.load(path).getRegParam()).isEqualTo(0.01);
  }

  @Test
  void crossValidationInParallelScoresAsMllibsDoes() {
    CrossValidator validator =
        new CrossValidator().setEvaluator(LOG_LOSS).setNumFolds(2).setParallelism(2);
    CrossValidatorModel model =
        validator.setEstimator(ours).setEstimatorParamMaps(grid(ours)).fit(two);
    CrossValidatorModel expected =
        validator.setEstimator(peer).setEstimatorParamMaps(grid(peer)).fit(two);
    assertThat(model.avgMetrics()).containsExactly(expected.avgMetrics(), within(1e-5));
    assertThat(FitReport.of((LogisticRegressionModel) model.bestModel()).converged()).isTrue();
  }

  @Test
  void aValidationSplitPicksTheUsefulPenalty() {
    TrainValidationSplit split =
        new TrainValidationSplit()
            .setEvaluator(LOG_LOSS)
            .setEstimator(ours)
            .setEstimatorParamMaps(grid(ours));
    assertThat(((LogisticRegressionModel) split.fit(two).bestModel()).getRegParam())
        .isEqualTo(0.01);
  }

  @Test
  @Tag("slow")
  void oneVsRestPredictsAsMllibsDoes() throws IOException {
    Dataset<Row> three = Sample.random(2, 200, 3, 3, 1).frame();
    String path = folder.resolve("rest").toString();
    new OneVsRest().setClassifier(ours).fit(three).write().save(path);
    assertThat(OneVsRestModel.load(path).transform(three).select("prediction").collectAsList())
        .isEqualTo(
            new OneVsRest()
                .setClassifier(peer)
                .fit(three)
                .transform(three)
                .select("prediction")
                .collectAsList());
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3})
  void aSerialisedModelHoldsStockClassesOnly(int classes) throws Exception {
    LogisticRegressionModel model =
        new ApbmLogisticRegression().fit(Sample.random(3, 60, 2, classes, 1).frame());

    byte[] bytes = SerializationUtils.serialize(model);
    LogisticRegressionModel back = SerializationUtils.deserialize(bytes);

    assertThat(new String(bytes, StandardCharsets.ISO_8859_1))
        .doesNotContain("io.apbm", "io/apbm", "Proxy;");
    assertThat(back.coefficientMatrix()).isEqualTo(model.coefficientMatrix());
    assertThat(back.summary().objectiveHistory()).isEqualTo(model.summary().objectiveHistory());
    assertThat(back.summary().labelCol()).isEqualTo("label");
    assertThat(back.summary().totalIterations()).isEqualTo(FitReport.of(model).iterations());
  }
}
