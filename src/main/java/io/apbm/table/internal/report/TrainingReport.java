package io.apbm.table.internal.report;

import io.apbm.ml.BlockTraining;
import io.apbm.ml.FitReport;
import io.apbm.ml.internal.fit.Solution;
import io.apbm.ml.internal.path.FittedPath;
import io.apbm.ml.internal.problem.ElasticNet;
import io.apbm.ml.internal.quality.Evaluation;
import java.util.Optional;
import org.apache.spark.ml.param.Params;
import org.jspecify.annotations.Nullable;

/**
 * Everything that a training found.
 *
 * @param params as an estimator would show the problem
 * @param foldColumn empty if any folds are stratified by class
 */
public record TrainingReport(
    TableFacts data,
    Solution solution,
    Params params,
    CoefficientTable coefficients,
    @Nullable FittedPath path,
    String foldColumn,
    Evaluation training,
    @Nullable Evaluation heldOut) {
  FitReport fit() {
    return BlockTraining.report(solution);
  }

  ElasticNet penalty() {
    return solution.problem().penalty();
  }

  Optional<PathSection> pathSection() {
    return Optional.ofNullable(path).map(fits -> new PathSection(fits, foldColumn));
  }
}
