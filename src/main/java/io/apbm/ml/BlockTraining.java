package io.apbm.ml;

import io.apbm.ml.internal.input.ReadOptions;
import io.apbm.ml.internal.input.TrainingInput;
import io.apbm.optim.ProgressListener;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.apache.spark.annotation.Private;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.sql.Dataset;

/**
 * Not public API: it is visible only because the layers above need it, and may change in any
 * release.
 *
 * <p>It gives this package's fits on rows that are in blocks already, so that one set of blocks
 * serves a fit, its inference and its metrics. The caller closes the input.
 */
@Private
public final class BlockTraining {
  private BlockTraining() {}

  /** The rows are asked for only if the model's summary is used. */
  public static LogisticRegressionModel fit(
      ApbmLogisticRegression estimator, TrainingInput input, Supplier<Dataset<?>> rows) {
    return new Training(estimator).fit(input, rows);
  }

  /** The blocks must be built as {@link #optionsOf} says. */
  public static RegularizationPath.Result fit(
      RegularizationPath path, TrainingInput input, Supplier<Dataset<?>> rows) {
    return path.fit(input, rows);
  }

  /** The blocks must have split keys that differ between the rows, or between the groups. */
  public static CrossValidatedPath.Result fit(
      CrossValidatedPath path, TrainingInput input, Supplier<Dataset<?>> rows) {
    return path.fit(input, rows);
  }

  /** How the blocks of a path must be built. */
  public static ReadOptions optionsOf(RegularizationPath path) {
    return path.readOptions();
  }

  /** The path that a stage fits, with a listener. */
  public static CrossValidatedPath pathOf(CrossValidatedStage stage, ProgressListener listener) {
    return stage.path(List.of(listener));
  }

  /** The model keeps the result for {@link Inference#of}, since no dataset has these rows. */
  public static Inference infer(
      LogisticRegressionModel model, TrainingInput input, int referenceClass) {
    return attach(model, Inference.class, Inference.of(model, input, referenceClass));
  }

  /** The same without figures, for this reason. */
  public static Inference skipInference(
      LogisticRegressionModel model, TrainingInput input, String why) {
    return attach(model, Inference.class, Inference.without(model, input, why));
  }

  /**
   * Keeps a value with the model's {@link FitReport}, and so with the model's copies. It gives the
   * value.
   */
  public static <T> T attach(LogisticRegressionModel model, Class<T> type, T value) {
    FitReport.of(model).attachments().put(type, value);
    return value;
  }

  /** What {@link #attach} kept. */
  public static <T> Optional<T> attached(LogisticRegressionModel model, Class<T> type) {
    return FitReport.find(model).map(report -> type.cast(report.attachments().get(type)));
  }
}
