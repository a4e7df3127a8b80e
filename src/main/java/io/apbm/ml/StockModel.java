package io.apbm.ml;

import io.apbm.ml.internal.fit.Outcome;
import io.apbm.ml.internal.problem.Coefficients;
import io.apbm.model.internal.Classifier;
import io.apbm.model.internal.Model;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.commons.lang3.reflect.FieldUtils;
import org.apache.spark.ml.classification.BinaryLogisticRegressionTrainingSummaryImpl;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.classification.LogisticRegressionTrainingSummary;
import org.apache.spark.ml.classification.LogisticRegressionTrainingSummaryImpl;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.objenesis.ObjenesisHelper;
import scala.Option;

/**
 * Builds MLlib's own model. What Scala keeps private to Spark is used here, and by no other part of
 * a fit.
 */
final class StockModel {
  private StockModel() {}

  static LogisticRegressionModel of(ApbmLogisticRegression estimator, Outcome outcome) {
    LogisticRegressionModel model =
        new LogisticRegressionModel(
            estimator.uid(),
            outcome.coefficients().matrix(),
            outcome.coefficients().intercepts(),
            outcome.classes().count(),
            outcome.classes().multinomial());
    estimator.copyValues(model, ParamMap.empty()).setParent(estimator);
    if (!estimator.getTrialsCol().isEmpty()) {
      // So a saved model still knows what its rows count for.
      model.set(model.weightCol(), estimator.readOptions().columns().weightOrTrials());
    }
    if (model.getRegParam() == 0 && model.usingBoundConstrainedOptimization()) {
      // Without a penalty its mix means nothing, and so the bounds can stay.
      model.set(model.elasticNetParam(), 0.0);
    } else if (model.getElasticNetParam() > 0) {
      // The stock model refuses to score while it has both. Scoring never looks at the bounds.
      model.clear(model.lowerBoundsOnCoefficients());
      model.clear(model.upperBoundsOnCoefficients());
      model.clear(model.lowerBoundsOnIntercepts());
      model.clear(model.upperBoundsOnIntercepts());
    }
    return model;
  }

  static LogisticRegressionModel of(Model table, Classifier numbers, int features) {
    Coefficients all = Coefficients.of(numbers, features);
    LogisticRegressionModel model =
        new LogisticRegressionModel(
            Identifiable.randomUID("apbmlogreg"),
            all.matrix(),
            all.intercepts(),
            table.schema().classes().size(),
            numbers.rows() > 1);
    // A later Spark may have stored a param that this one lacks.
    table
        .params()
        .forEach(
            (name, json) -> {
              if (model.hasParam(name)) {
                model.set(model.getParam(name), model.getParam(name).jsonDecode(json));
              }
            });
    if (numbers.rows() == 1) {
      model.setThreshold(numbers.thresholds()[0]);
    } else if (numbers.thresholds().length > 0) {
      model.setThresholds(numbers.thresholds());
    }
    return model;
  }

  static void addSummary(
      LogisticRegressionModel model, Supplier<Dataset<?>> rows, FitReport report) {
    // A copy, so that the summary is of the model as it was trained, whatever is set later.
    Summaries summaries = new Summaries(model.copy(ParamMap.empty()), rows);
    model.setSummary(Option.apply(DeferredSummary.of(report, summaries.isBinary(), summaries)));
  }

  private record Summaries(LogisticRegressionModel model, Supplier<Dataset<?>> rows)
      implements DeferredSummary.Maker {
    boolean isBinary() {
      return model.numClasses() <= 2;
    }

    /** The summaries weigh rows by this column only if it exists. */
    private String weightCol() {
      return model.isDefined(model.weightCol()) ? model.getWeightCol() : "weightCol";
    }

    @Override
    public LogisticRegressionTrainingSummary build(double[] history) {
      var scoring = model.findSummaryModel();
      Dataset<Row> scored = scoring._1().transform(rows.get());
      String label = model.getLabelCol();
      String features = model.getFeaturesCol();
      return isBinary()
          ? new BinaryLogisticRegressionTrainingSummaryImpl(
              scored, scoring._2(), scoring._3(), label, features, weightCol(), history)
          : new LogisticRegressionTrainingSummaryImpl(
              scored, scoring._2(), scoring._3(), label, features, weightCol(), history);
    }

    /**
     * A model is serialised whenever it scores, and perhaps after its session has stopped. So this
     * passes over the constructor, which plans queries, and sets the fields as deserialisation
     * does.
     */
    @Override
    public LogisticRegressionTrainingSummary withoutRows(double[] history) {
      LogisticRegressionTrainingSummary summary =
          isBinary()
              ? ObjenesisHelper.newInstance(BinaryLogisticRegressionTrainingSummaryImpl.class)
              : ObjenesisHelper.newInstance(LogisticRegressionTrainingSummaryImpl.class);
      Map<String, Object> fields =
          Map.of(
              "probabilityCol", model.getProbabilityCol(),
              "predictionCol", model.getPredictionCol(),
              "labelCol", model.getLabelCol(),
              "featuresCol", model.getFeaturesCol(),
              "weightCol", weightCol(),
              "objectiveHistory", history);
      try {
        for (Map.Entry<String, Object> field : fields.entrySet()) {
          FieldUtils.writeField(summary, field.getKey(), field.getValue(), true);
        }
        return summary;
      } catch (IllegalAccessException | IllegalArgumentException otherFields) {
        return build(history);
      }
    }
  }
}
