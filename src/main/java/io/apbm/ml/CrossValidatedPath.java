package io.apbm.ml;

import io.apbm.ml.internal.path.ByFolds;
import io.apbm.ml.internal.path.FittedPath;
import io.apbm.ml.internal.path.PathValues;
import io.apbm.model.internal.message.Message;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;

/**
 * Fits a model for each of many values of regParam, and of elasticNetParam if asked, and chooses
 * among them by k-fold cross-validation, as {@code cv.glmnet} does. The data is read once. The fits
 * of a small model run on several threads, so the estimator's listeners hear of their passes mixed.
 */
public final class CrossValidatedPath {

  private static final int MOST_FOLDS = 1000;

  /** One setting of the penalty, with its model and its losses. */
  public static final class Point {
    private final FittedPath.Entry entry;
    private final LogisticRegressionModel model;

    private Point(FittedPath.Entry entry, LogisticRegressionModel model) {
      this.entry = entry;
      this.model = model;
    }

    /** The strength of the penalty. */
    public double regParam() {
      return entry.penalty().strength();
    }

    /** Its L1 share. */
    public double elasticNetParam() {
      return entry.penalty().l1Share();
    }

    /** Fitted to all rows, with its summary and its {@link FitReport}. */
    public LogisticRegressionModel model() {
      return model;
    }

    /**
     * For each fold, in an order that the seed decides, the mean log loss on it of the fit to the
     * others.
     */
    public List<Double> foldLosses() {
      return Arrays.stream(entry.losses()).boxed().toList();
    }

    /** The mean of the folds' losses. */
    public double meanLoss() {
      return entry.loss();
    }

    /** Of that mean: the standard deviation of the folds' losses, over the root of their number. */
    public double standardError() {
      return entry.lossError();
    }

    /**
     * The AUC on each fold, with more than two classes the mean of each against the rest. Empty
     * unless the path chooses by it.
     */
    public List<Double> foldAucs() {
      return Arrays.stream(entry.aucs()).boxed().toList();
    }

    /** The mean of the folds' AUCs; NaN unless the path chooses by it. */
    public double meanAuc() {
      return StatUtils.mean(entry.aucs());
    }
  }

  /** A cross-validated path. */
  public static final class Result {
    private final List<Point> points;
    private final FittedPath path;

    private Result(List<Point> points, FittedPath path) {
      this.points = points;
      this.path = path;
    }

    /** For each elasticNetParam in the order given, from the largest regParam to the smallest. */
    public List<Point> points() {
      return points;
    }

    /** The point of the least mean loss, or of the highest mean AUC if the path chooses by that. */
    public Point best() {
      return points.get(path.points().indexOf(FittedPath.best(path.points())));
    }

    /**
     * The simplest model that the data cannot tell from the best: at its elasticNetParam, the
     * largest regParam that is within one standard error of it.
     */
    public Point oneStandardError() {
      return points.get(path.points().indexOf(FittedPath.oneStandardError(path.points())));
    }

    /** The model of {@link #best}. */
    public LogisticRegressionModel bestModel() {
      return best().model();
    }

    /** What makes the losses doubtful, such as fits to the folds that did not converge. */
    public List<String> warnings() {
      return path.warnings().stream().map(Message::inParams).toList();
    }
  }

  private final ApbmLogisticRegression estimator;
  private PathValues regParams = PathValues.AUTOMATIC;
  private double[] elasticNetParams;
  private int folds;
  private String foldCol = "";
  private boolean byAuc;

  /** Takes every param but regParam from the estimator, as it is now. Its seed draws the folds. */
  public CrossValidatedPath(ApbmLogisticRegression estimator) {
    this.estimator = estimator.copy(ParamMap.empty());
    elasticNetParams = new double[] {estimator.getElasticNetParam()};
  }

  /** The number of values in the automatic grid; 30 by default. */
  public CrossValidatedPath setSize(int value) {
    regParams = regParams.withSize(value);
    return this;
  }

  /** Values to use in place of the automatic grid, in any order. */
  public CrossValidatedPath setRegParams(double... values) {
    regParams = regParams.withGiven(values);
    return this;
  }

  /** L1 shares to use in place of the estimator's. Each gets a path, and all the same folds. */
  public CrossValidatedPath setElasticNetParams(double... values) {
    if (values.length == 0 || !Arrays.stream(values).allMatch(v -> v >= 0 && v <= 1)) {
      throw new IllegalArgumentException(
          "Give one or more values of elasticNetParam, each from 0 to 1.");
    }
    elasticNetParams = Arrays.stream(values).distinct().toArray();
    return this;
  }

  /**
   * The number of folds. By default it is 5, or one for each value of a fold column that has up to
   * 20. Without such a column or trials, every fold gets the same share of each class.
   */
  public CrossValidatedPath setFolds(int value) {
    if (value < 2 || value > MOST_FOLDS) {
      throw new IllegalArgumentException("The number of folds is " + value + ". Give 2 to 1,000.");
    }
    folds = value;
    return this;
  }

  /**
   * A column of any type, such as a customer's id or a fold's number. Rows that have the same value
   * there, or null, stay in one fold.
   */
  public CrossValidatedPath setFoldCol(String value) {
    foldCol = value;
    return this;
  }

  /** What the best point is chosen by: "logLoss", the default, or "auc". */
  public CrossValidatedPath setMeasure(String value) {
    if (!value.matches("(?i)auc|log[-_]?loss")) {
      throw new IllegalArgumentException("The measure is '" + value + "'. Give logLoss or auc.");
    }
    byAuc = value.equalsIgnoreCase("auc");
    return this;
  }

  /** This path, as it is now, as a stage for a {@code Pipeline}. */
  public CrossValidatedStage asStage() {
    return CrossValidatedStage.of(
        estimator,
        new CrossValidatedStage.Choices(
            regParams.size(),
            regParams.given(),
            elasticNetParams,
            folds,
            foldCol,
            byAuc ? "auc" : "logLoss"));
  }

  /** Fits each path to all rows, and once more without each fold. */
  public Result fit(Dataset<?> dataset) {
    estimator.transformSchema(dataset.schema());
    if (!foldCol.isEmpty()
        && Arrays.stream(dataset.columns()).noneMatch(foldCol::equalsIgnoreCase)) {
      throw new IllegalArgumentException(
          "There is no fold column '"
              + foldCol
              + "' among "
              + Arrays.toString(dataset.columns())
              + ".");
    }
    Training training = new Training(estimator);
    FittedPath path =
        training.fit(
            new ByFolds(regParams, elasticNetParams, folds, foldCol, byAuc, false), dataset);
    return new Result(
        path.points().stream()
            .map(
                entry ->
                    new Point(
                        entry, training.at(entry.fit()).modelWithSummary(entry.fit(), dataset)))
            .toList(),
        path);
  }
}
