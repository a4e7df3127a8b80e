package io.apbm.table.internal.train;

import io.apbm.ml.ApbmLogisticRegression;
import io.apbm.ml.CrossValidatedPath;
import io.apbm.table.internal.message.UsageException;
import io.apbm.table.internal.options.ObjectiveOptions;
import io.apbm.table.internal.options.TableOption;
import io.apbm.table.internal.options.TableOptions;
import java.util.Objects;

/** Finds from the options how the penalty is chosen. */
final class TuningOptions {
  private static final int LONGEST_PATH = 1000;

  private TuningOptions() {}

  /**
   * Sets single values on the estimator, and checks the rest, so that a mistake shows before the
   * reading.
   */
  static Tuning tuning(ApbmLogisticRegression estimator, TableOptions options) {
    ObjectiveOptions objective = new ObjectiveOptions(options);
    Integer pathSize = options.integer(TableOption.PATH_SIZE);
    boolean oneStandardError = options.isOn(TableOption.ONE_STANDARD_ERROR);
    boolean crossValidates = options.has(TableOption.FOLDS) || options.has(TableOption.FOLD_COLUMN);
    double[] strengths = objective.regParams(crossValidates);
    double[] shares = objective.l1Shares();
    if (pathSize != null && (strengths.length > 0 || pathSize < 1 || pathSize > LONGEST_PATH)) {
      throw new UsageException(
          "--path-size goes with --reg-param auto, and must be from 1 to 1,000.");
    }

    if (!crossValidates
        && (shares.length > 1 || oneStandardError || options.has(TableOption.MEASURE))) {
      throw new UsageException(
          (oneStandardError
                  ? "--one-standard-error"
                  : shares.length > 1 ? "A list in --elastic-net-param" : "--measure")
              + " needs --folds, such as --folds 5.");
    }
    estimator.setElasticNetParam(shares[0]);
    if (!crossValidates && strengths.length == 1) {
      estimator.setRegParam(strengths[0]);
      return new Tuning.None();
    }
    if (!estimator.getCheckpointDir().isEmpty()) {
      throw new UsageException(
          "A path keeps no checkpoints. Give one --reg-param and no folds, or drop --checkpoint-dir.");
    }
    CrossValidatedPath trial = new CrossValidatedPath(estimator);
    FitOptions.set(TableOption.FOLDS, options::integer, trial::setFolds, "from 2 to 1,000");
    FitOptions.set(TableOption.MEASURE, options::text, trial::setMeasure, "log-loss or auc");
    Tuning.Grid grid = new Tuning.Grid(strengths, pathSize);
    return crossValidates
        ? new Tuning.ByFolds(
            grid,
            shares,
            options.integer(TableOption.FOLDS),
            Objects.requireNonNullElse(options.text(TableOption.FOLD_COLUMN), ""),
            Objects.requireNonNullElse(options.text(TableOption.MEASURE), "log-loss"),
            oneStandardError)
        : new Tuning.ByHoldout(grid);
  }
}
