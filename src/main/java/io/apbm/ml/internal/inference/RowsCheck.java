package io.apbm.ml.internal.inference;

import io.apbm.rdd.internal.statistics.Statistics;
import org.apache.commons.math3.distribution.ChiSquaredDistribution;

/**
 * Whether some rows are those that a model was fitted to. On many other rows of the same kind the
 * model is all but optimal, so that its gap alone does not tell.
 */
public interface RowsCheck {
  /** For rows that are known to be the right ones. */
  RowsCheck NONE = (loss, promised, terms) -> {};

  /**
   * Of the model on the rows.
   *
   * @param loss its mean loss
   * @param promised twice the decrease of that loss which Newton's step promises
   */
  void require(double loss, double promised, int terms) throws NoInference;

  /**
   * For a model with its fit report: the rows must have its fingerprint, or else its total weight
   * and loss, as the same rows in another form do.
   */
  static RowsCheck againstTheFit(
      Statistics rows, long fingerprint, double weight, double objective) {
    return (loss, promised, terms) -> {
      boolean alike =
          Math.abs(rows.totals().weight() - weight) <= 1e-9 * weight
              && Math.abs(loss - objective) <= 1e-9 * objective + 1e-13;
      if (rows.fingerprint() != fingerprint && !alike) {
        throw new NoInference(
            "The model is not the optimum for these rows, since it was fitted to others. Use its training rows.");
      }
    };
  }

  /**
   * For a model that comes without its fit. On other rows the score statistic is about chi-squared
   * or larger, however many they are, and on its own it is all but 0.
   */
  static RowsCheck byScore(Statistics rows) {
    return (loss, promised, terms) -> {
      double unlikelyLow =
          new ChiSquaredDistribution(Math.max(1, terms)).inverseCumulativeProbability(0.01);
      if (rows.rows() * promised > Math.max(0.05, unlikelyLow)) {
        throw new NoInference(
            "The model is not the optimum for these rows. Use its training rows. If these are the ones, fit it again with a smaller tol.");
      }
    };
  }
}
