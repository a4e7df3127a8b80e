package io.apbm.ml.internal.path;

import io.apbm.ml.internal.fit.LogisticProblem;
import io.apbm.ml.internal.fit.PathGrid;
import io.apbm.ml.internal.fit.PathPredictor;
import io.apbm.ml.internal.fit.Solution;
import io.apbm.ml.internal.input.TrainingInput;
import io.apbm.ml.internal.problem.Classes;
import io.apbm.ml.internal.problem.Coordinates;
import io.apbm.ml.internal.problem.Objective;
import io.apbm.ml.internal.quality.Evaluation;
import io.apbm.ml.internal.quality.LossTally;
import io.apbm.optim.ProgressListener;
import io.apbm.optim.internal.metric.CurvatureRequest;
import io.apbm.rdd.internal.data.Fold;
import io.apbm.rdd.internal.logistic.LogisticOracle;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.collections4.ListUtils;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;

/** The fits of a path on one subset of the cached rows, and their losses on the other rows. */
final class PathFits implements AutoCloseable {
  /** The most coefficients that one job scores on the held-out rows. */
  private static final int SCORED_TOGETHER = 1 << 18;

  private final LogisticProblem problem;
  private final ProgressListener listener;
  private final TrainingInput input;
  private final LogisticOracle.Data rows;
  private final Objective unpenalised;
  private final Coordinates coordinates;
  private final LogisticOracle oracle;
  private double @Nullable [] nullGradient;

  /** The input must come from {@link #withClassesOf}. */
  PathFits(
      LogisticProblem problem,
      TrainingInput input,
      LogisticOracle.Data rows,
      ProgressListener listener) {
    this.problem = problem.keptIn(folderOf(rows));
    this.listener = listener;
    this.input = input;
    this.rows = rows;
    unpenalised = problem.objective().withPenalty(0, 0);
    Classes classes =
        Classes.of(
            rows.statistics(), input.declaredClasses(), unpenalised, input.columns().label());
    if (classes.present().length == 1) {
      throw new IllegalArgumentException(
          "The training rows of the path all have the same label, so there is nothing to choose.");
    }
    coordinates = new Coordinates(rows.statistics(), classes, unpenalised);
    oracle = new LogisticOracle(rows, coordinates.design());
  }

  /** A checkpoint knows all the rows, and not which of them were held out. */
  private static String folderOf(LogisticOracle.Data rows) {
    Fold fold = rows.subset().fold();
    return Arrays.equals(fold.from(), fold.to())
        ? "all"
        : "without-"
            + Long.toHexString(
                rows.tiles().fingerprint()
                    + 31L * Arrays.hashCode(fold.from())
                    + Arrays.hashCode(fold.to()));
  }

  /** Every model has the shape that all rows give, though a class may be held out whole. */
  static TrainingInput withClassesOf(
      LogisticOracle.Data all, TrainingInput input, Objective objective) {
    return input.withClasses(
        Classes.of(all.statistics(), input.declaredClasses(), objective, input.columns().label())
            .count());
  }

  int[] classes() {
    return coordinates.design().classes();
  }

  /** How many such fits the driver can hold at once; at least one. */
  int fitsInHeap() {
    return coordinates.fitsInHeap();
  }

  double[] grid(int size, double elasticNetParam) {
    if (nullGradient == null) {
      nullGradient =
          oracle.evaluate(List.of(nullModel()), CurvatureRequest.NONE).cuts().get(0).slope();
    }
    return PathGrid.of(size, elasticNetParam, coordinates, nullGradient);
  }

  /** The best model without penalised coefficients. */
  private double[] nullModel() {
    if (!coordinates.hasUnpenalisedColumn() && !unpenalised.bounds().hasOffset()) {
      return coordinates.nullModel();
    }
    // No scaled column has a slope above 1, so a lasso of this strength holds all that it can at 0.
    double strength =
        IntStream.range(0, coordinates.design().columnCount())
            .filter(coordinates::isPenalised)
            .mapToDouble(
                column -> 2 / (coordinates.penaltyFactor(column) * coordinates.penaltyUnit(column)))
            .reduce(1, Math::max);
    LogisticProblem lasso =
        problem.withPenalty(Math.min(strength, 1e300), 1).lenient().keptIn("null-model");
    return coordinates.toPoint(Solution.of(lasso, input, rows, null, listener).coefficients());
  }

  /** Fits the regParams in order, each warm-started by extrapolating the earlier solutions. */
  List<Solution> trace(double[] regParams, double elasticNetParam) {
    List<Solution> fits = new ArrayList<>();
    PathPredictor predictor = new PathPredictor();
    for (double regParam : regParams) {
      Solution fit =
          Solution.of(
              problem
                  .withPenalty(regParam, elasticNetParam)
                  .keptIn("l1-" + elasticNetParam + "-value-" + fits.size()),
              input,
              rows,
              predictor.startFor(regParam),
              listener);
      fits.add(fit);
      predictor.add(regParam, fit.coefficients());
    }
    return fits;
  }

  /**
   * The mean log loss of each fit on the other rows whose class it knows; NaN if there are none.
   */
  double[] heldOutLosses(List<Solution> fits) {
    return inBatches(fits)
        .map(batch -> batch.stream().map(fit -> coordinates.toPoint(fit.coefficients())).toList())
        .flatMapToDouble(points -> Arrays.stream(oracle.heldOutLosses(points)))
        .toArray();
  }

  /** The same on rows that are not among the cached ones, in packed blocks. */
  double[] lossesOn(JavaRDD<Object[]> blocks, List<Solution> fits) {
    return inBatches(fits)
        .map(batch -> batch.stream().map(fit -> fit.coefficients().classifier()).toList())
        .flatMapToDouble(models -> Arrays.stream(LossTally.of(models, blocks, rows.subset())))
        .toArray();
  }

  private Stream<List<Solution>> inBatches(List<Solution> fits) {
    return ListUtils.partition(
        fits, Math.max(1, SCORED_TOGETHER / (coordinates.design().dimension() + 1)))
        .stream();
  }

  /** The AUC of each fit on the other rows; NaN if they are of one class. */
  double[] heldOutAucs(List<Solution> fits) {
    return fits.stream()
        .mapToDouble(
            fit ->
                Evaluation.aucOf(
                    fit.coefficients()
                        .classifier(
                            fit.coefficients().matrix().numRows() == 1
                                ? new double[] {0.5}
                                : new double[0]),
                    input.tiles().blocks(),
                    rows.subset().complement()))
        .toArray();
  }

  @Override
  public void close() {
    oracle.close();
  }
}
