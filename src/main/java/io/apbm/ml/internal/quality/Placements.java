package io.apbm.ml.internal.quality;

import io.apbm.rdd.internal.cache.InputChangedException;
import java.io.Serializable;
import java.util.Arrays;

/**
 * For each score of a model of two classes, the share of the other class's rows against which a row
 * with that score is ranked rightly. The mean over either class is the AUC (DeLong, DeLong and
 * Clarke-Pearson, 1988).
 *
 * @param keys of the bins of a {@link ScoreHistogram}, ascending
 */
public record Placements(long[] keys, int droppedBits, double[] ofPositives, double[] ofNegatives)
    implements Serializable {
  public double of(double[] logProbabilities, int label) {
    int at =
        Arrays.binarySearch(
            keys, ScoreHistogram.keyOf(logProbabilities[1] - logProbabilities[0]) >> droppedBits);
    if (at < 0) {
      throw new InputChangedException();
    }
    return (label == 1 ? ofPositives : ofNegatives)[at];
  }
}
