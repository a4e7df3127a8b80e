package io.apbm.model.internal;

import io.apbm.model.internal.effect.Entries;
import java.util.Arrays;
import java.util.BitSet;

/** Scores one row after another, on one thread: add its terms, and then take its probabilities. */
public final class Scorer {
  private final Classifier model;
  private final int rows;
  private final double[] sums;
  private final double[] logs;

  // A bit for each term that has weights, and the count of those before each word of bits. They
  // find a term's weights in one step, and are small enough to stay in the cache.
  private final long[] present;
  private final int[] before;

  public Scorer(Classifier model) {
    this.model = model;
    rows = model.rows();
    sums = new double[rows];
    logs = new double[Math.max(2, rows)];
    BitSet terms = new BitSet();
    Arrays.stream(model.terms()).forEach(terms::set);
    present = terms.toLongArray();
    before = new int[present.length];
    Arrays.setAll(
        before, word -> word == 0 ? 0 : before[word - 1] + Long.bitCount(present[word - 1]));
  }

  public void add(int term, double value) {
    int word = term >>> 6;
    if (word < present.length && (present[word] >>> term & 1) != 0) {
      int first = rows * (before[word] + Long.bitCount(present[word] & ((1L << term) - 1)));
      for (int row = 0; row < rows; row++) {
        sums[row] += value * model.weights()[first + row];
      }
    }
  }

  public double[] logProbabilities(Entries row) {
    for (int entry = 0; entry < row.count(); entry++) {
      add(row.indices()[entry], row.values()[entry]);
    }
    return logProbabilities();
  }

  /** Logarithms, which stay exact where a probability rounds to 0 or 1. The array is reused. */
  public double[] logProbabilities() {
    // A binomial model's margin is that of its second class.
    logs[0] = 0;
    int top = 0;
    for (int row = 0, label = logs.length - rows; row < rows; row++, label++) {
      logs[label] = sums[row] + model.intercepts()[row];
      sums[row] = 0;
      top = logs[label] > logs[top] ? label : top;
    }
    double highest = logs[top];
    double others = 0;
    for (int label = 0; label < logs.length; label++) {
      // A model that saw one class only has an infinite margin, which is not below itself.
      logs[label] = logs[label] == highest ? 0 : logs[label] - highest;
      others += label == top ? 0 : Math.exp(logs[label]);
    }
    double logSum = Math.log1p(others);
    Arrays.setAll(logs, label -> logs[label] - logSum);
    return logs;
  }

  /** The class of the last row, by the thresholds as MLlib applies them. */
  public int prediction() {
    if (rows == 1) {
      return 1 / (1 + Math.exp(logs[0] - logs[1])) > model.thresholds()[0] ? 1 : 0;
    }
    int best = 0;
    for (int label = 1; label < logs.length; label++) {
      best = merit(label) > merit(best) ? label : best;
    }
    return best;
  }

  /**
   * What the stability index bins of the last row: the log-odds of two classes, or else the
   * predicted class.
   */
  public double binnedScore() {
    return logs.length == 2 ? logs[1] - logs[0] : prediction();
  }

  private double merit(int label) {
    return logs[label] - (model.thresholds().length == 0 ? 0 : Math.log(model.thresholds()[label]));
  }
}
