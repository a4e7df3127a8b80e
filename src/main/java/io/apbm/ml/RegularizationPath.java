package io.apbm.ml;

import io.apbm.ml.internal.fit.Outcome;
import io.apbm.ml.internal.input.ReadOptions;
import io.apbm.ml.internal.input.TrainingInput;
import io.apbm.ml.internal.problem.Coefficients;
import io.apbm.rdd.internal.data.Fold;
import io.apbm.rdd.internal.data.SplitKeys;
import io.apbm.rdd.internal.data.Subset;
import io.apbm.rdd.internal.logistic.LogisticOracle;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Supplier;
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
  private double holdout = 0.2;

  /** Takes every param but regParam from the estimator, as it is now. */
  public RegularizationPath(ApbmLogisticRegression estimator) {
    this.estimator = PathFits.snapshot(estimator);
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
    try (TrainingInput input = TrainingInput.of(dataset, readOptions())) {
      return fit(input, () -> input.columns().asOutcomes(dataset));
    }
  }

  ReadOptions readOptions() {
    ReadOptions options = estimator.readOptions();
    return holdout > 0
        ? options.withSplitKeys(SplitKeys.Basis.CONTENT, "", estimator.getSeed())
        : options;
  }

  Result fit(TrainingInput input, Supplier<Dataset<?>> rows) {
    LogisticOracle.Data all = Training.measure(estimator, input, Subset.ALL);
    List<Point> points =
        trace(
            PathFits.withClassesOf(all, input, estimator),
            holdout > 0
                ? Training.measure(estimator, input, Subset.without(Fold.ofShare(holdout)))
                : all);
    Point best =
        holdout > 0
            ? points.stream().min(Comparator.comparingDouble(Point::heldOutLoss)).orElseThrow()
            : points.get(points.size() - 1);
    Training last = new Training(estimator.copy(ParamMap.empty()).setRegParam(best.regParam()));
    Outcome outcome = last.run(input, all, Coefficients.of(best.model()));
    return new Result(points, best.regParam(), last.modelWithSummary(outcome, rows));
  }

  private List<Point> trace(TrainingInput input, LogisticOracle.Data rows) {
    try (PathFits path = new PathFits(estimator, input, rows)) {
      double l1Share = estimator.getElasticNetParam();
      List<PathFits.Fitted> fits = path.trace(regParams.on(path, l1Share), l1Share);
      double[] losses = holdout > 0 ? path.heldOutLosses(fits) : null;
      if (losses != null && Double.isNaN(losses[0])) {
        throw new IllegalArgumentException(
            "No row was held out, so regParam cannot be chosen. Hold out a larger share.");
      }
      List<Point> points = new ArrayList<>();
      for (PathFits.Fitted fit : fits) {
        points.add(
            new Point(
                fit.params().getRegParam(),
                fit.model(),
                fit.report(),
                losses == null ? Double.NaN : losses[points.size()]));
      }
      return List.copyOf(points);
    }
  }
}
