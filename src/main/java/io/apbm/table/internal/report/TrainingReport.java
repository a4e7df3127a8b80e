package io.apbm.table.internal.report;

import io.apbm.ml.BlockTraining;
import io.apbm.ml.FitReport;
import io.apbm.ml.internal.fit.Solution;
import io.apbm.ml.internal.problem.ElasticNet;
import io.apbm.ml.internal.quality.Evaluation;
import io.apbm.model.internal.message.Message;
import io.apbm.table.internal.review.Review;
import io.apbm.table.internal.rules.TableFacts;
import io.apbm.table.internal.store.Provenance;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.ml.param.Params;
import org.jspecify.annotations.Nullable;

/** Everything that a training found. The params are those that an estimator would show. */
public record TrainingReport(
    TableFacts data,
    Solution solution,
    Params params,
    CoefficientTable coefficients,
    @Nullable PathSection path,
    Evaluation training,
    @Nullable Evaluation heldOut,
    Review review,
    ModelTests tests,
    Provenance provenance) {
  /** Of the reading, the folds and the fit. */
  List<Message> warnings() {
    List<Message> ofPath = path == null ? List.of() : path.path().warnings();
    return Stream.of(data.notes().warnings(), ofPath, solution.outcome().warnings())
        .flatMap(List::stream)
        .toList();
  }

  boolean isLinear() {
    return review.smoothing() == null;
  }

  EffectSection effects() {
    return new EffectSection(review, data.schema().classes());
  }

  FitReport fit() {
    return BlockTraining.report(solution);
  }

  ElasticNet penalty() {
    return solution.problem().penalty();
  }

  /** On the held-out rows, if there are any. */
  Evaluation judged() {
    return heldOut != null ? heldOut : training;
  }
}
