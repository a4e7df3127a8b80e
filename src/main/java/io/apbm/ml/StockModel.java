package io.apbm.ml;

import io.apbm.ml.internal.fit.Outcome;
import org.apache.spark.ml.classification.BinaryLogisticRegressionTrainingSummaryImpl;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.classification.LogisticRegressionTrainingSummary;
import org.apache.spark.ml.classification.LogisticRegressionTrainingSummaryImpl;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import scala.Option;

/** Builds MLlib's own model. What Scala keeps private to Spark is used here and nowhere else. */
final class StockModel {
  private StockModel() {}

  static LogisticRegressionModel of(LogisticRegression estimator, Outcome outcome) {
    LogisticRegressionModel model =
        new LogisticRegressionModel(
            estimator.uid(),
            outcome.coefficients().matrix(),
            outcome.coefficients().intercepts(),
            outcome.classes().count(),
            outcome.classes().multinomial());
    estimator.copyValues(model, ParamMap.empty()).setParent(estimator);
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

  static void addSummary(LogisticRegressionModel model, Dataset<?> dataset, FitReport report) {
    // A copy, so that the summary is of the model as it was trained, whatever is set later.
    LogisticRegressionModel trained = model.copy(ParamMap.empty());
    model.setSummary(
        Option.apply(
            DeferredSummary.of(
                report, model.numClasses() <= 2, history -> summary(trained, dataset, history))));
  }

  private static LogisticRegressionTrainingSummary summary(
      LogisticRegressionModel model, Dataset<?> dataset, double[] history) {
    var scoring = model.findSummaryModel();
    Dataset<Row> scored = scoring._1().transform(dataset);
    String label = model.getLabelCol();
    String features = model.getFeaturesCol();
    // The summaries weigh rows by this column only if it exists.
    String weight = model.isDefined(model.weightCol()) ? model.getWeightCol() : "weightCol";
    return model.numClasses() <= 2
        ? new BinaryLogisticRegressionTrainingSummaryImpl(
            scored, scoring._2(), scoring._3(), label, features, weight, history)
        : new LogisticRegressionTrainingSummaryImpl(
            scored, scoring._2(), scoring._3(), label, features, weight, history);
  }
}
