package io.apbm.ml;

import io.apbm.ml.internal.fit.LogisticProblem;
import io.apbm.ml.internal.fit.Search;
import io.apbm.ml.internal.fit.Solution;
import io.apbm.ml.internal.input.TrainingInput;
import io.apbm.ml.internal.path.FittedPath;
import io.apbm.ml.internal.path.Tuning;
import io.apbm.ml.internal.problem.Coefficients;
import io.apbm.ml.internal.problem.ElasticNet;
import io.apbm.ml.internal.problem.Objective;
import io.apbm.optim.Method;
import io.apbm.optim.Progress;
import io.apbm.plan.internal.Ladder;
import io.apbm.plan.internal.Planner;
import java.util.Locale;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.function.Function;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;

/** Carries an estimator's params to a {@link LogisticProblem}, and its solution back to a model. */
final class Training {
  private final ApbmLogisticRegression estimator;
  private final LogisticProblem problem;

  Training(ApbmLogisticRegression estimator) {
    this(estimator, Planner::ladder);
  }

  Training(ApbmLogisticRegression params, Function<Planner, Ladder> planning) {
    estimator = params;
    params.checkThresholdConsistency();
    double[] factors =
        params.isSet(params.penaltyFactors()) ? params.getPenaltyFactors() : new double[0];
    problem =
        new LogisticProblem(
            Objective.of(params, factors, params.getOffsetIndex()),
            searchOf(params, planning),
            params.getBalanceClasses(),
            params.getFailOnNonConvergence(),
            params.isSet(params.thresholds()) ? params.getThresholds() : new double[0]);
  }

  private static Search searchOf(
      ApbmLogisticRegression params, Function<Planner, Ladder> planning) {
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
        planning);
  }

  LogisticRegressionModel fit(Dataset<?> dataset) {
    LogisticRegressionModel initial = estimator.initialModel();
    try (TrainingInput input = TrainingInput.of(dataset, estimator.readOptions())) {
      return modelWithSummary(
          Solution.of(
              problem, input, initial == null ? null : Coefficients.of(initial), this::tell),
          dataset);
    }
  }

  FittedPath fit(Tuning tuning, Dataset<?> dataset) {
    try (TrainingInput input =
        TrainingInput.of(dataset, tuning.keyed(estimator.readOptions(), estimator.getSeed()))) {
      return tuning.fit(problem, input, this::tell);
    }
  }

  private void tell(Progress pass) {
    estimator.listeners().forEach(listener -> listener.onPass(pass));
  }

  /** With the penalty of one of a path's fits. */
  Training at(Solution fit) {
    ElasticNet penalty = fit.problem().penalty();
    return new Training(
        estimator
            .copy(ParamMap.empty())
            .setRegParam(penalty.strength())
            .setElasticNetParam(penalty.l1Share()));
  }

  LogisticRegressionModel model(Solution fit) {
    return StockModel.of(estimator, fit.outcome());
  }

  LogisticRegressionModel modelWithSummary(Solution fit, Dataset<?> dataset) {
    LogisticRegressionModel model = model(fit);
    StockModel.addSummary(model, () -> fit.columns().asOutcomes(dataset), new FitReport(fit));
    return model;
  }
}
