package io.apbm.ml;

import io.apbm.ml.internal.fit.Fit;
import io.apbm.ml.internal.fit.Outcome;
import io.apbm.ml.internal.fit.Search;
import io.apbm.ml.internal.input.TrainingInput;
import io.apbm.ml.internal.problem.Coefficients;
import io.apbm.ml.internal.problem.Objective;
import io.apbm.optim.Method;
import io.apbm.plan.internal.Plan;
import io.apbm.rdd.internal.data.Subset;
import io.apbm.rdd.internal.logistic.LogisticOracle;
import java.util.Locale;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.sql.Dataset;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Carries an estimator's params to a {@link Fit}, and its outcome back to a model and a report. */
final class Training {
  private static final Logger LOG = LoggerFactory.getLogger(ApbmLogisticRegression.class);

  private final ApbmLogisticRegression estimator;
  private final Objective objective;
  private final Search search;
  private final long startedAt = System.nanoTime();

  Training(ApbmLogisticRegression estimator) {
    this(estimator, UnaryOperator.identity());
  }

  Training(ApbmLogisticRegression estimator, UnaryOperator<Plan> revision) {
    this.estimator = estimator;
    estimator.checkThresholdConsistency();
    objective = objectiveOf(estimator);
    search = searchOf(estimator, revision);
  }

  static Objective objectiveOf(ApbmLogisticRegression params) {
    double[] factors =
        params.isSet(params.penaltyFactors()) ? params.getPenaltyFactors() : new double[0];
    return Objective.of(params, factors, params.getOffsetIndex());
  }

  /** One job, and with balanced classes another, since the columns' moments follow the weights. */
  static LogisticOracle.Data measure(
      ApbmLogisticRegression params, TrainingInput input, Subset subset) {
    LogisticOracle.Data rows = input.rows(subset);
    return params.getBalanceClasses()
        ? input.rows(subset.withClassWeights(rows.statistics().balancingFactors()))
        : rows;
  }

  private static Search searchOf(ApbmLogisticRegression params, UnaryOperator<Plan> revision) {
    return new Search(
        Method.valueOf(params.getMethod().toUpperCase(Locale.ROOT)),
        params.isSet(params.rho()) ? OptionalDouble.of(params.getRho()) : OptionalDouble.empty(),
        params.isSet(params.beta()) ? OptionalDouble.of(params.getBeta()) : OptionalDouble.empty(),
        params.isSet(params.bundleSize())
            ? OptionalInt.of(params.getBundleSize())
            : OptionalInt.empty(),
        params.isSet(params.maxIter()) ? params.getMaxIter() : Search.STEPS_IF_UNSET,
        params.getTol(),
        params.getCertify(),
        params.getSeed(),
        params.getCheckpointDir(),
        Search.Ablation.NONE,
        revision);
  }

  LogisticRegressionModel fit(Dataset<?> dataset) {
    try (TrainingInput input = TrainingInput.of(dataset, estimator.readOptions())) {
      return fit(input, () -> input.columns().asOutcomes(dataset));
    }
  }

  LogisticRegressionModel fit(TrainingInput input, Supplier<Dataset<?>> rows) {
    LogisticRegressionModel initial = estimator.initialModel();
    Outcome outcome =
        run(
            input,
            measure(estimator, input, Subset.ALL),
            initial == null ? null : Coefficients.of(initial));
    return modelWithSummary(outcome, rows);
  }

  Outcome run(TrainingInput input, LogisticOracle.Data rows, @Nullable Coefficients initial) {
    Fit fit = new Fit(input, rows, objective, search);
    if (estimator.isSet(estimator.thresholds())
        && estimator.getThresholds().length != fit.classCount()) {
      throw new IllegalArgumentException(
          "thresholds has %s entries, but the labels have %s classes. Give one for each."
              .formatted(estimator.getThresholds().length, fit.classCount()));
    }
    Outcome outcome =
        fit.run(
            initial,
            pass ->
                estimator
                    .listeners()
                    .forEach(listener -> listener.onPass(FitReport.progressOf(pass))));
    if (estimator.getFailOnNonConvergence() && !outcome.result().converged()) {
      throw new IllegalStateException(String.join(" ", outcome.warnings()));
    }
    outcome.warnings().forEach(LOG::warn);
    ConnectWarnings.send(outcome.warnings());
    return outcome;
  }

  FitReport report(Outcome outcome) {
    return new FitReport(
        outcome,
        (System.nanoTime() - startedAt) / 1e9,
        estimator.getBalanceClasses(),
        estimator.readOptions().columns());
  }

  LogisticRegressionModel modelWithSummary(Outcome outcome, Supplier<Dataset<?>> rows) {
    LogisticRegressionModel model = StockModel.of(estimator, outcome);
    StockModel.addSummary(model, rows, report(outcome));
    return model;
  }
}
