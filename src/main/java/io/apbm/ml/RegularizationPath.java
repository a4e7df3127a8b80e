package io.apbm.ml;

import io.apbm.ml.internal.path.ByHoldout;
import io.apbm.ml.internal.path.FittedPath;
import io.apbm.ml.internal.path.PathValues;
import java.util.List;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;

/**
 * Fits a model for each of many values of regParam, from the largest down, and chooses among them
 * on held-out rows. The data is read once, and each fit starts from the one before. On few rows
 * {@link CrossValidatedPath} chooses more surely.
 */
public final class RegularizationPath {

  /**
   * One fit of the path, on the rows that were not held out.
   *
   * @param regParam of this fit
   * @param model without a training summary
   * @param report how the fit went
   * @param heldOutLoss the mean log loss on the held-out rows; NaN if none were held out
   */
  public record Point(
      double regParam, LogisticRegressionModel model, FitReport report, double heldOutLoss) {}

  /**
   * A fitted path.
   *
   * @param points from the largest regParam to the smallest
   * @param bestRegParam of the lowest held-out loss; the smallest if no rows were held out
   * @param bestModel at that value, fitted to all rows, with its summary and its {@link FitReport}
   */
  public record Result(
      List<Point> points, double bestRegParam, LogisticRegressionModel bestModel) {}

  private final ApbmLogisticRegression estimator;
  private PathValues regParams = PathValues.AUTOMATIC;
  private double holdout = ByHoldout.USUAL_SHARE;

  /** Takes every param but regParam from the estimator, as it is now. */
  public RegularizationPath(ApbmLogisticRegression estimator) {
    this.estimator = estimator.copy(ParamMap.empty());
  }

  /** The number of values in the automatic grid; 30 by default. */
  public RegularizationPath setSize(int value) {
    regParams = regParams.withSize(value);
    return this;
  }

  /** Values to use in place of the automatic grid, in any order. */
  public RegularizationPath setRegParams(double... values) {
    regParams = regParams.withGiven(values);
    return this;
  }

  /** The share of the rows to hold out, drawn from the estimator's seed; 0.2 by default. */
  public RegularizationPath setHoldout(double share) {
    if (!(share >= 0 && share < 1)) {
      throw new IllegalArgumentException(
          "The held-out share is " + share + ". Give at least 0 and less than 1.");
    }
    holdout = share;
    return this;
  }

  /** Fits the path, and then the best value to all rows. */
  public Result fit(Dataset<?> dataset) {
    estimator.transformSchema(dataset.schema());
    Training training = new Training(estimator);
    FittedPath path = training.fit(new ByHoldout(regParams, holdout), dataset);
    List<Point> points =
        path.points().stream()
            .map(
                entry ->
                    new Point(
                        entry.penalty().strength(),
                        training.at(entry.fit()).model(entry.fit()),
                        new FitReport(entry.fit()),
                        entry.loss()))
            .toList();
    return new Result(
        points,
        path.chosen().penalty().strength(),
        training.at(path.kept()).modelWithSummary(path.kept(), dataset));
  }
}
