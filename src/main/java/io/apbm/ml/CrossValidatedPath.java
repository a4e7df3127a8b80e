package io.apbm.ml;

import io.apbm.ml.internal.input.ReadOptions;
import io.apbm.ml.internal.input.TrainingInput;
import io.apbm.rdd.internal.data.Fold;
import io.apbm.rdd.internal.data.SplitKeys;
import io.apbm.rdd.internal.data.Subset;
import io.apbm.rdd.internal.folds.FoldDealer;
import io.apbm.rdd.internal.logistic.LogisticOracle;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.sql.Dataset;

/**
 * Fits a model for each of many values of regParam, and of elasticNetParam if asked, and chooses
 * among them by k-fold cross-validation, as {@code cv.glmnet} does. The data is read once. The fits
 * of a small model run on several threads, so the estimator's listeners hear of their passes mixed.
 */
public final class CrossValidatedPath {
  private static final int USUAL_FOLDS = 5;

  /** A column with no more values than this is taken to number the folds. */
  private static final int MOST_NUMBERED_FOLDS = 20;

  private static final int MOST_FOLDS = 1000;

  /**
   * Up to this many coefficients, a fit mostly waits for Spark's scheduler and takes little memory.
   */
  private static final int SMALL_MODEL = 500;

  /** The fits of a small model that run at once: those of all rows and of the usual folds. */
  private static final int THREADS = 1 + USUAL_FOLDS;

  /** One setting of the penalty, with its model and its losses. */
  public static final class Point {
    private final double regParam;
    private final double elasticNetParam;
    private final LogisticRegressionModel model;
    private final double[] losses;
    private final double[] aucs;

    private Point(
        double regParam,
        double elasticNetParam,
        LogisticRegressionModel model,
        double[] losses,
        double[] aucs) {
      this.aucs = aucs;
      this.regParam = regParam;
      this.elasticNetParam = elasticNetParam;
      this.model = model;
      this.losses = losses;
    }

    /** The strength of the penalty. */
    public double regParam() {
      return regParam;
    }

    /** Its L1 share. */
    public double elasticNetParam() {
      return elasticNetParam;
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
      return Arrays.stream(losses).boxed().toList();
    }

    /** The mean of the folds' losses. */
    public double meanLoss() {
      return StatUtils.mean(losses);
    }

    /** Of that mean: the standard deviation of the folds' losses, over the root of their number. */
    public double standardError() {
      return standardErrorOf(losses);
    }

    /**
     * The AUC on each fold, with more than two classes the mean of each against the rest. Empty
     * unless the path chooses by it.
     */
    public List<Double> foldAucs() {
      return Arrays.stream(aucs).boxed().toList();
    }

    /** The mean of the folds' AUCs; NaN unless the path chooses by it. */
    public double meanAuc() {
      return StatUtils.mean(aucs);
    }

    /** What the choice minimises. */
    private double cost() {
      return aucs.length == 0 ? meanLoss() : -meanAuc();
    }

    private double costError() {
      return standardErrorOf(aucs.length == 0 ? losses : aucs);
    }

    private static double standardErrorOf(double[] values) {
      return Math.sqrt(StatUtils.variance(values) / values.length);
    }
  }

  /** A cross-validated path. */
  public static final class Result {
    private final List<Point> points;
    private final List<String> warnings;

    private Result(List<Point> points, Set<String> warnings) {
      this.points = List.copyOf(points);
      this.warnings = List.copyOf(warnings);
    }

    /** For each elasticNetParam in the order given, from the largest regParam to the smallest. */
    public List<Point> points() {
      return points;
    }

    /** The point of the least mean loss, or of the highest mean AUC if the path chooses by that. */
    public Point best() {
      return points.stream().min(Comparator.comparingDouble(Point::cost)).orElseThrow();
    }

    /**
     * The simplest model that the data cannot tell from the best: at its elasticNetParam, the
     * largest regParam that is within one standard error of it.
     */
    public Point oneStandardError() {
      Point best = best();
      return points.stream()
          .filter(point -> point.elasticNetParam() == best.elasticNetParam())
          .filter(point -> point.cost() <= best.cost() + best.costError())
          .findFirst()
          .orElse(best);
    }

    /** The model of {@link #best}. */
    public LogisticRegressionModel bestModel() {
      return best().model();
    }

    /** What makes the losses doubtful, such as fits to the folds that did not converge. */
    public List<String> warnings() {
      return warnings;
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
    this.estimator = PathFits.snapshot(estimator);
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
    try (TrainingInput input = TrainingInput.of(dataset, readOptions())) {
      return fit(input, () -> input.columns().asOutcomes(dataset));
    }
  }

  private ReadOptions readOptions() {
    return estimator
        .readOptions()
        .withSplitKeys(
            foldCol.isEmpty() ? SplitKeys.Basis.ROW : SplitKeys.Basis.GROUP,
            foldCol,
            estimator.getSeed());
  }

  Result fit(TrainingInput whole, Supplier<Dataset<?>> rows) {
    LogisticOracle.Data all = Training.measure(estimator, whole, Subset.ALL);
    TrainingInput input = PathFits.withClassesOf(all, whole, estimator);
    List<Subset> trainingSets =
        deal(all, input.columns().hasTrials()).stream().map(Subset::without).toList();
    Set<String> warnings = new ConcurrentSkipListSet<>();
    List<LogisticOracle.Data> measured =
        trainingSets.stream().map(subset -> Training.measure(estimator, input, subset)).toList();
    measured.forEach(
        training -> checkClasses(all, training, input.classNames()).ifPresent(warnings::add));
    SideBySide fits = new SideBySide(estimator);
    List<Point> points = new ArrayList<>();
    try (PathFits path = new PathFits(fits.estimator(), input, all)) {
      for (double l1Share : elasticNetParams) {
        double[] values = regParams.on(path, l1Share);
        List<PathFits.Fitted> onAllRows = new ArrayList<>();
        FoldScores[] scores = new FoldScores[measured.size()];
        List<Runnable> tasks =
            new ArrayList<>(List.of(() -> onAllRows.addAll(path.trace(values, l1Share))));
        IntStream.range(0, scores.length)
            .forEach(
                fold ->
                    tasks.add(
                        () ->
                            scores[fold] =
                                scoresOnFold(
                                    new PathFits(fits.estimator(), input, measured.get(fold)),
                                    values,
                                    l1Share,
                                    warnings)));
        fits.run(tasks, path.coefficients() <= SMALL_MODEL ? THREADS : 1);
        IntStream.range(0, values.length)
            .forEach(
                at ->
                    points.add(
                        pointOf(
                            onAllRows.get(at),
                            rows,
                            Arrays.stream(scores).mapToDouble(fold -> fold.losses()[at]).toArray(),
                            Arrays.stream(scores)
                                .filter(fold -> byAuc)
                                .mapToDouble(fold -> fold.aucs()[at])
                                .toArray())));
      }
    }
    return new Result(points, warnings);
  }

  private List<Fold> deal(LogisticOracle.Data all, boolean hasTrials) {
    // A row of trials is of both classes, and goes to one fold whole.
    FoldDealer dealer =
        foldCol.isEmpty() && !hasTrials
            ? FoldDealer.stratified(all.tiles(), all.statistics().labels().keys())
            : FoldDealer.ofGroups(all.tiles());
    int units = dealer.units();
    int count =
        folds > 0
            ? folds
            : !foldCol.isEmpty() && units <= MOST_NUMBERED_FOLDS ? Math.max(2, units) : USUAL_FOLDS;
    if (units < count) {
      String has =
          foldCol.isEmpty()
              ? "The number of rows is "
              : "The number of different values in '" + foldCol + "' is ";
      throw new IllegalArgumentException(
          has + units + ", which is too few for " + count + " folds.");
    }
    return dealer.deal(count);
  }

  private static Optional<String> checkClasses(
      LogisticOracle.Data all, LogisticOracle.Data training, IntFunction<String> names) {
    int[] known = training.statistics().labels().keys();
    int[] lost =
        Arrays.stream(all.statistics().labels().keys())
            .filter(label -> Arrays.binarySearch(known, label) < 0)
            .toArray();
    if (lost.length > 0 && known.length == 1) {
      throw new IllegalArgumentException(
          "All rows of class "
              + names.apply(lost[0])
              + " are in one fold, which leaves a single class to train on. Each class needs rows in two folds or more.");
    }
    return Arrays.stream(lost)
        .mapToObj(
            label ->
                "All rows of class "
                    + names.apply(label)
                    + " are in one fold, so the losses do not show how well it is predicted.")
        .findFirst();
  }

  private Point pointOf(
      PathFits.Fitted fit, Supplier<Dataset<?>> rows, double[] losses, double[] aucs) {
    // The model's parent gets the user's own listeners back.
    LogisticRegressionModel model =
        StockModel.of(fit.params().withListeners(estimator.listeners()), fit.outcome());
    StockModel.addSummary(model, rows, fit.report());
    return new Point(
        fit.params().getRegParam(), fit.params().getElasticNetParam(), model, losses, aucs);
  }

  /** Of each value of regParam, on one fold. */
  private record FoldScores(double[] losses, double[] aucs) {}

  private FoldScores scoresOnFold(
      PathFits path, double[] values, double l1Share, Set<String> warnings) {
    try (path) {
      List<PathFits.Fitted> fits = path.trace(values, l1Share);
      if (fits.stream().anyMatch(fit -> fit.report().separable())) {
        warnings.add(
            "Without some fold the classes are separable, wholly or in part, so the losses of the weakest penalties are arbitrary.");
      } else if (!fits.stream().allMatch(fit -> fit.report().converged())) {
        warnings.add(
            "Some fits to the folds have not converged, so their losses may be off. Raise maxIter.");
      }
      double[] losses = path.heldOutLosses(fits);
      if (Double.isNaN(losses[0])) {
        throw new IllegalArgumentException(
            "Some fold holds no row of a class that the others have. Use fewer folds.");
      }
      double[] aucs = byAuc ? path.heldOutAucs(fits) : new double[0];
      if (Arrays.stream(aucs).anyMatch(Double::isNaN)) {
        throw new IllegalArgumentException(
            "Some fold holds rows of one class only, and so has no AUC. Use fewer folds.");
      }
      return new FoldScores(losses, aucs);
    }
  }
}
