package io.apbm.table.internal.train;

import io.apbm.ml.ApbmLogisticRegression;
import io.apbm.ml.BlockTraining;
import io.apbm.ml.CrossValidatedPath;
import io.apbm.ml.RegularizationPath;
import io.apbm.ml.internal.input.ReadOptions;
import io.apbm.ml.internal.input.TrainingInput;
import io.apbm.rdd.internal.data.SplitKeys;
import io.apbm.table.internal.report.PathTable;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.sql.Dataset;
import org.jspecify.annotations.Nullable;

/** How a fit comes by its penalty. */
public sealed interface Tuning {
  /** The model that is kept, and the path that it was chosen from, if any. */
  record Choice(LogisticRegressionModel model, @Nullable PathTable path) {}

  /**
   * The values of regParam to try.
   *
   * @param given empty for the automatic ones
   * @param size of the automatic ones; null for the default
   */
  record Grid(double[] given, @Nullable Integer size) {
    void applyTo(Consumer<double[]> setGiven, IntConsumer setSize) {
      if (given.length > 0) {
        setGiven.accept(given);
      } else if (size != null) {
        setSize.accept(size);
      }
    }
  }

  /** How the blocks must be built. */
  ReadOptions readOptions(ApbmLogisticRegression estimator);

  Choice fit(ApbmLogisticRegression estimator, TrainingInput input, Supplier<Dataset<?>> rows);

  /** The estimator's own penalty. */
  record None() implements Tuning {
    @Override
    public ReadOptions readOptions(ApbmLogisticRegression estimator) {
      return ReadOptions.of(estimator);
    }

    @Override
    public Choice fit(
        ApbmLogisticRegression estimator, TrainingInput input, Supplier<Dataset<?>> rows) {
      return new Choice(BlockTraining.fit(estimator, input, rows), null);
    }
  }

  /** The best on a fifth of the rows. */
  record ByHoldout(Grid grid) implements Tuning {
    private RegularizationPath path(ApbmLogisticRegression estimator) {
      RegularizationPath path = new RegularizationPath(estimator);
      grid.applyTo(path::setRegParams, path::setSize);
      return path;
    }

    @Override
    public ReadOptions readOptions(ApbmLogisticRegression estimator) {
      return BlockTraining.optionsOf(path(estimator));
    }

    @Override
    public Choice fit(
        ApbmLogisticRegression estimator, TrainingInput input, Supplier<Dataset<?>> rows) {
      RegularizationPath.Result fits = BlockTraining.fit(path(estimator), input, rows);
      return new Choice(fits.bestModel(), PathTable.of(fits, estimator.getElasticNetParam()));
    }
  }

  /**
   * By cross-validation.
   *
   * @param folds null for the default
   * @param foldColumn empty to stratify by class
   */
  record ByFolds(
      Grid grid,
      double[] l1Shares,
      @Nullable Integer folds,
      String foldColumn,
      String measure,
      boolean oneStandardError)
      implements Tuning {
    private CrossValidatedPath path(ApbmLogisticRegression estimator) {
      CrossValidatedPath path =
          new CrossValidatedPath(estimator)
              .setElasticNetParams(l1Shares)
              .setFoldCol(foldColumn)
              .setMeasure(measure);
      grid.applyTo(path::setRegParams, path::setSize);
      return folds == null ? path : path.setFolds(folds);
    }

    @Override
    public ReadOptions readOptions(ApbmLogisticRegression estimator) {
      // Without a fold column the encoder makes each row a group, which no partitioning changes.
      return ReadOptions.of(estimator)
          .withSplitKeys(SplitKeys.Basis.GROUP, foldColumn, estimator.getSeed());
    }

    @Override
    public Choice fit(
        ApbmLogisticRegression estimator, TrainingInput input, Supplier<Dataset<?>> rows) {
      CrossValidatedPath.Result fits = BlockTraining.fit(path(estimator), input, rows);
      CrossValidatedPath.Point chosen = oneStandardError ? fits.oneStandardError() : fits.best();
      return new Choice(chosen.model(), PathTable.of(fits, chosen, foldColumn));
    }
  }
}
