package io.apbm.table.internal.score;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.apbm.ml.internal.quality.Evaluation;
import io.apbm.table.internal.store.Provenance;
import org.jspecify.annotations.Nullable;

/**
 * A model against another on the same rows.
 *
 * @param auc null if the rows hold one class
 */
public record Comparison(
    Provenance.ModelId against, Difference logLoss, Difference accuracy, @Nullable Difference auc) {
  /**
   * One figure of both.
   *
   * @param interval of the difference, paired by row, at 95%; null with too few rows, and for the
   *     AUC of many classes
   */
  public record Difference(
      double model, double against, double difference, Evaluation.@Nullable Interval interval) {
    private static Difference of(double model, double against, double variance) {
      double difference = model - against;
      return new Difference(
          model,
          against,
          difference,
          Double.isNaN(variance) ? null : Evaluation.Interval.around(difference, variance));
    }
  }

  static Comparison of(
      Provenance.ModelId against, Evaluation first, Evaluation second, PairedTally paired) {
    return new Comparison(
        against,
        Difference.of(first.logLoss(), second.logLoss(), paired.varianceOfLogLoss()),
        Difference.of(first.accuracy(), second.accuracy(), paired.varianceOfAccuracy()),
        first.auc() == null || second.auc() == null
            ? null
            : Difference.of(first.auc(), second.auc(), paired.varianceOfAuc()));
  }

  /** Whether the log loss is lower, beyond chance. */
  @JsonProperty
  public boolean better() {
    return logLoss.interval() != null && logLoss.interval().upper() < 0;
  }

  /** Whether the log loss is higher, beyond chance. */
  @JsonProperty
  public boolean worse() {
    return logLoss.interval() != null && logLoss.interval().lower() > 0;
  }
}
