package io.apbm.ml;

import io.apbm.ml.internal.fit.Outcome;
import io.apbm.ml.internal.fit.PathGrid;
import io.apbm.ml.internal.fit.PathPredictor;
import io.apbm.ml.internal.input.TrainingInput;
import io.apbm.ml.internal.problem.Classes;
import io.apbm.ml.internal.problem.Coordinates;
import io.apbm.ml.internal.problem.Objective;
import io.apbm.ml.internal.quality.Evaluation;
import io.apbm.optim.internal.metric.CurvatureRequest;
import io.apbm.rdd.internal.logistic.LogisticOracle;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.param.ParamMap;
import org.jspecify.annotations.Nullable;

/** The fits of a path on one subset of the cached rows, and their losses on the other rows. */
final class PathFits implements AutoCloseable {
  /** The most coefficients that one job scores on the held-out rows. */
  private static final int SCORED_TOGETHER = 1 << 18;

  /** One fit, with the params that gave it. */
  record Fitted(ApbmLogisticRegression params, Outcome outcome, FitReport report) {
    LogisticRegressionModel model() {
      return StockModel.of(params, outcome);
    }
  }

  private final ApbmLogisticRegression estimator;
  private final TrainingInput input;
  private final LogisticOracle.Data rows;
  private final Objective unpenalised;
  private final Coordinates coordinates;
  private final LogisticOracle oracle;
  private double @Nullable [] nullGradient;

  /** The input must come from {@link #withClassesOf}. */
  PathFits(ApbmLogisticRegression estimator, TrainingInput input, LogisticOracle.Data rows) {
    this.estimator = estimator;
    this.input = input;
    this.rows = rows;
    unpenalised = Training.objectiveOf(estimator).withPenalty(0, 0);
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

  /** A copy that later changes to the estimator do not reach. */
  static ApbmLogisticRegression snapshot(ApbmLogisticRegression estimator) {
    if (!estimator.getCheckpointDir().isEmpty()) {
      throw new IllegalArgumentException("A path keeps no checkpoints. Unset checkpointDir.");
    }
    return estimator.copy(ParamMap.empty());
  }

  /** Every model has the shape that all rows give, though a class may be held out whole. */
  static TrainingInput withClassesOf(
      LogisticOracle.Data all, TrainingInput input, ApbmLogisticRegression estimator) {
    Objective objective = Training.objectiveOf(estimator);
    return input.withClasses(
        Classes.of(all.statistics(), input.declaredClasses(), objective, input.columns().label())
            .count());
  }

  int coefficients() {
    return coordinates.design().dimension();
  }

  double[] grid(int size, double elasticNetParam) {
    if (nullGradient == null) {
      nullGradient =
          oracle.evaluate(List.of(nullModel()), CurvatureRequest.NONE).cuts().get(0).slope();
    }
    return PathGrid.of(
        size, unpenalised.withPenalty(0, elasticNetParam), coordinates, nullGradient);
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
    ApbmLogisticRegression lasso =
        at(Math.min(strength, 1e300), 1)
            .setMethod("auto")
            .setCertify(false)
            .setFailOnNonConvergence(false);
    return coordinates.toPoint(new Training(lasso).run(input, rows, null).coefficients());
  }

  /** Fits the regParams in order, each warm-started by extrapolating the earlier solutions. */
  List<Fitted> trace(double[] regParams, double elasticNetParam) {
    List<Fitted> fits = new ArrayList<>();
    PathPredictor predictor = new PathPredictor();
    for (double regParam : regParams) {
      ApbmLogisticRegression params = at(regParam, elasticNetParam);
      Training training = new Training(params);
      Outcome outcome = training.run(input, rows, predictor.startFor(regParam));
      fits.add(new Fitted(params, outcome, training.report(outcome)));
      predictor.add(regParam, outcome.coefficients());
    }
    return fits;
  }

  /**
   * The mean log loss of each fit on the other rows whose class it knows; NaN if there are none.
   */
  double[] heldOutLosses(List<Fitted> fits) {
    int together = Math.max(1, SCORED_TOGETHER / (coordinates.design().dimension() + 1));
    return IntStream.iterate(0, first -> first < fits.size(), first -> first + together)
        .mapToObj(first -> fits.subList(first, Math.min(fits.size(), first + together)))
        .map(
            batch ->
                batch.stream()
                    .map(fit -> coordinates.toPoint(fit.outcome().coefficients()))
                    .toList())
        .flatMapToDouble(points -> Arrays.stream(oracle.heldOutLosses(points)))
        .toArray();
  }

  /** The AUC of each fit on the other rows; NaN if they are of one class. */
  double[] heldOutAucs(List<Fitted> fits) {
    return fits.stream()
        .mapToDouble(
            fit ->
                Evaluation.aucOf(fit.model(), input.tiles().blocks(), rows.subset().complement()))
        .toArray();
  }

  private ApbmLogisticRegression at(double regParam, double elasticNetParam) {
    return estimator
        .copy(ParamMap.empty())
        .setRegParam(regParam)
        .setElasticNetParam(elasticNetParam);
  }

  @Override
  public void close() {
    oracle.close();
  }
}
