package io.apbm.table.internal.report;

import io.apbm.ml.ApbmLogisticRegression;
import io.apbm.ml.FitReport;
import io.apbm.ml.internal.quality.Evaluation;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.jspecify.annotations.Nullable;

/** Everything that a training found. */
public record TrainingReport(
    TableFacts data,
    ApbmLogisticRegression estimator,
    LogisticRegressionModel model,
    StandardErrors errors,
    @Nullable PathTable path,
    Evaluation training,
    @Nullable Evaluation heldOut) {

  public FitReport fit() {
    return FitReport.of(model);
  }

  CoefficientTable coefficients() {
    return new CoefficientTable(data.schema(), model, errors);
  }
}
