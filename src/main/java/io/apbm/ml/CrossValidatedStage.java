package io.apbm.ml;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.apbm.ml.internal.input.TextParams;
import io.apbm.optim.ProgressListener;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.DefaultParamsReader;
import org.apache.spark.ml.util.DefaultParamsWritable;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.types.StructType;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A {@link CrossValidatedPath} as a stage of a {@code Pipeline}, made by {@link
 * CrossValidatedPath#asStage}. Its fit gives the best model. It saves and loads, and like a saved
 * estimator it has no listeners and no initial model.
 */
public final class CrossValidatedStage extends Estimator<LogisticRegressionModel>
    implements DefaultParamsWritable {
  private static final long serialVersionUID = 1L;
  private static final Logger LOG = LoggerFactory.getLogger(CrossValidatedStage.class);
  private static final ObjectMapper MAPPER = new ObjectMapper();
  private static final int FORMAT_VERSION = 1;

  /**
   * What a path has beyond its estimator. The regParams are empty and the folds 0 for their
   * defaults.
   */
  record Choices(
      int size,
      double[] regParams,
      double[] elasticNetParams,
      int folds,
      String foldCol,
      String measure) {}

  /** The estimator's params that are set, each as Spark encodes it. */
  record Settings(int formatVersion, Map<String, String> estimator, Choices path) {}

  private final String uid;
  private final Param<String> settings;

  /** With this identifier, as Spark needs to load and copy a stage. */
  public CrossValidatedStage(String uid) {
    this.uid = uid;
    settings = TextParams.of(uid, "settings", "the path and its estimator's params, as JSON");
  }

  static CrossValidatedStage of(ApbmLogisticRegression estimator, Choices choices) {
    Map<String, String> params = new TreeMap<>();
    for (Param<?> param : estimator.params()) {
      if (estimator.isSet(param)) {
        params.put(
            param.name(),
            estimator.getParam(param.name()).jsonEncode(estimator.getOrDefault(param)));
      }
    }
    CrossValidatedStage stage = new CrossValidatedStage(Identifiable.randomUID("cvpath"));
    stage.set(
        stage.settings,
        MAPPER.valueToTree(new Settings(FORMAT_VERSION, params, choices)).toString());
    return stage;
  }

  /** A reader of saved stages. */
  public static MLReader<CrossValidatedStage> read() {
    return new DefaultParamsReader<>();
  }

  private Settings stored() {
    try {
      JsonNode json = MAPPER.readTree(getOrDefault(settings));
      if (json.path("formatVersion").asInt() > FORMAT_VERSION) {
        throw new IllegalArgumentException(
            "This stage was saved by a newer spark-apbm, and needs that.");
      }
      return MAPPER.treeToValue(json, Settings.class);
    } catch (JsonProcessingException damaged) {
      throw new IllegalArgumentException("The settings of this stage are damaged.", damaged);
    }
  }

  private ApbmLogisticRegression estimator() {
    ApbmLogisticRegression estimator = new ApbmLogisticRegression();
    stored()
        .estimator()
        .forEach(
            (name, json) ->
                estimator.set(estimator.getParam(name), estimator.getParam(name).jsonDecode(json)));
    return estimator;
  }

  CrossValidatedPath path(List<ProgressListener> listeners) {
    Choices choices = stored().path();
    CrossValidatedPath path =
        new CrossValidatedPath(estimator().withListeners(listeners))
            .setSize(choices.size())
            .setElasticNetParams(choices.elasticNetParams())
            .setFoldCol(choices.foldCol())
            .setMeasure(choices.measure());
    if (choices.regParams().length > 0) {
      path.setRegParams(choices.regParams());
    }
    return choices.folds() > 0 ? path.setFolds(choices.folds()) : path;
  }

  /** The model's regParam and elasticNetParam are the chosen ones. */
  @Override
  public LogisticRegressionModel fit(Dataset<?> dataset) {
    CrossValidatedPath.Result result = path(List.of()).fit(dataset);
    result.warnings().forEach(LOG::warn);
    return result.bestModel();
  }

  @Override
  public StructType transformSchema(StructType schema) {
    return estimator().transformSchema(schema);
  }

  @Override
  public Param<?>[] params() {
    return new Param<?>[] {settings};
  }

  @Override
  public String uid() {
    return uid;
  }

  @Override
  public CrossValidatedStage copy(ParamMap extra) {
    return copyValues(new CrossValidatedStage(uid), extra);
  }
}
