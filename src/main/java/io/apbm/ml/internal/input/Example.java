package io.apbm.ml.internal.input;

import io.apbm.model.internal.Scorer;

/**
 * One labelled row as a model's terms.
 *
 * @param outcome its class, or of grouped data the share of its trials that succeeded
 * @param weight with its trials
 * @param group its cluster or segment, or empty
 */
public record Example(int[] terms, double[] values, double outcome, double weight, String group) {
  /** Hears of a class that a row has, and its weight there. */
  public interface Outcomes {
    void add(int label, double weight);
  }

  /** In an array that the scorer reuses. */
  public double[] logProbabilities(Scorer scorer) {
    for (int entry = 0; entry < terms.length; entry++) {
      scorer.add(terms[entry], values[entry]);
    }
    return scorer.logProbabilities();
  }

  /** A row of trials is of both classes. */
  public void forEachOutcome(boolean hasTrials, Outcomes outcomes) {
    if (!hasTrials) {
      outcomes.add((int) outcome, weight);
    }
    for (int label = 0; label < 2 && hasTrials; label++) {
      double part = weight * (label == 1 ? outcome : 1 - outcome);
      if (part > 0) {
        outcomes.add(label, part);
      }
    }
  }
}
