package io.apbm.table.internal.train;

import io.apbm.ml.ApbmLogisticRegression;
import io.apbm.table.internal.message.UsageException;
import io.apbm.table.internal.options.ObjectiveOptions;
import io.apbm.table.internal.options.TableOption;
import io.apbm.table.internal.options.TableOptions;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Sets the estimator's params that need no knowledge of the data. An option that is not given keeps
 * the estimator's default.
 */
final class FitOptions {
  private FitOptions() {}

  static ApbmLogisticRegression estimator(TableOptions options) {
    ApbmLogisticRegression estimator = new ApbmLogisticRegression();
    ObjectiveOptions objective = new ObjectiveOptions(options);
    estimator
        .setStandardization(objective.standardization())
        .setBalanceClasses(options.isOn(TableOption.BALANCE_CLASSES));
    set(TableOption.MAX_ITER, unused -> objective.maxIter(), estimator::setMaxIter, "0 or more");
    set(TableOption.TOL, options::number, estimator::setTol, "0 or more");
    set(TableOption.FIT_INTERCEPT, options::truth, estimator::setFitIntercept, "true or false");
    set(TableOption.FAMILY, options::text, estimator::setFamily, "auto, binomial or multinomial");
    set(TableOption.THRESHOLD, options::number, estimator::setThreshold, "from 0 to 1");
    set(TableOption.METHOD, options::text, estimator::setMethod, "auto, apbm, pbm or agd");
    set(TableOption.RHO, options::number, estimator::setRho, "above 0");
    set(TableOption.BETA, options::number, estimator::setBeta, "above 0 and below 1");
    set(TableOption.BUNDLE_SIZE, options::integer, estimator::setBundleSize, "2 or more");
    set(TableOption.CERTIFY, options::truth, estimator::setCertify, "true or false");
    set(TableOption.CHECKPOINT_DIR, options::text, estimator::setCheckpointDir, "a folder");
    set(
        TableOption.AGGREGATION_DEPTH,
        options::integer,
        estimator::setAggregationDepth,
        "2 or more");
    set(
        TableOption.MAX_BLOCK_SIZE_IN_MB,
        options::number,
        estimator::setMaxBlockSizeInMB,
        "0 or more");
    return estimator.setSeed(Objects.requireNonNullElse(options.longInteger(TableOption.SEED), 0L));
  }

  /** Gives an option's value, or null. */
  interface Getter<T> {
    @Nullable T get(TableOption option);
  }

  /** The estimator does the checking. Its own message names neither the option nor the range. */
  static <T> void set(TableOption option, Getter<T> getter, Consumer<T> setter, String range) {
    T value = getter.get(option);
    if (value == null) {
      return;
    }
    if (value instanceof Double number && !Double.isFinite(number)) {
      throw new UsageException(option.flag() + " must be a finite number, not " + value + ".");
    }
    try {
      setter.accept(value);
    } catch (IllegalArgumentException refused) {
      throw new UsageException(
          option.flag() + " must be " + range + ", not " + value + ".", refused);
    }
  }
}
