package io.apbm.ml.internal.input;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.Transformer;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.tuning.CrossValidatorModel;
import org.apache.spark.ml.tuning.TrainValidationSplitModel;
import org.apache.spark.sql.Dataset;

/**
 * The last logistic regression within a fitted model, through any nesting of pipelines and tuners.
 *
 * @param before the stages that prepare its rows
 */
public record FittedStages(List<Transformer> before, LogisticRegressionModel model) {
  public static FittedStages of(Transformer fitted) {
    List<Transformer> stages = flat(fitted).toList();
    for (int at = stages.size() - 1; at >= 0; at--) {
      if (stages.get(at) instanceof LogisticRegressionModel model) {
        return new FittedStages(stages.subList(0, at), model);
      }
    }
    throw new IllegalArgumentException(
        "No stage of this "
            + (fitted instanceof PipelineModel ? "pipeline" : fitted.getClass().getSimpleName())
            + " is a logistic regression.");
  }

  private static Stream<Transformer> flat(Transformer stage) {
    if (stage instanceof PipelineModel pipeline) {
      return Arrays.stream(pipeline.stages()).flatMap(FittedStages::flat);
    }
    if (stage instanceof CrossValidatorModel tuned) {
      return flat(tuned.bestModel());
    }
    return stage instanceof TrainValidationSplitModel tuned
        ? flat(tuned.bestModel())
        : Stream.of(stage);
  }

  /** The rows as they reach the model. */
  public Dataset<?> prepared(Dataset<?> rows) {
    Dataset<?> prepared = rows;
    for (Transformer stage : before) {
      prepared = stage.transform(prepared);
    }
    return prepared;
  }
}
