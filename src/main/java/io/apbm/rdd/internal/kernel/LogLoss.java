package io.apbm.rdd.internal.kernel;

/**
 * The loss of each row of a chunk as a function of its margins. Both forms keep their relative
 * precision at any margin, replace the margins by the weighted derivatives, and return the weighted
 * sum of the losses.
 */
public final class LogLoss {
  private LogLoss() {}

  public static double binomial(Chunk chunk, int point) {
    double[] margins = chunk.margins;
    int at = point * chunk.capacity;
    double sum = 0;
    for (int i = 0; i < chunk.rows; i++) {
      // Labels and signs come in no order, so arithmetic stands in for branches on them.
      double sign = 1 - 2 * chunk.classes[i];
      double against = sign * margins[at + i];
      double odds = Exponential.of(-Math.abs(against));
      double likelier = 1 / (1 + odds);
      double wrong = 0.5 + Math.copySign(0.5, against);
      double weight = chunk.weights[i];
      sum += weight * wrong * against;
      chunk.odds[i] = odds;
      margins[at + i] = weight * sign * likelier * (wrong + (1 - wrong) * odds);
      chunk.curvatures[i] = weight * odds * likelier * likelier;
    }
    return sum + weightedLogs(chunk);
  }

  /**
   * The sum of {@code weight * log(1 + odds)}, for odds up to 1. Rows of one weight share one
   * logarithm, of their product. That product is kept less 1, so that small odds keep their digits.
   */
  private static double weightedLogs(Chunk chunk) {
    double sum = 0;
    double shared = 0;
    double excess = 0;
    for (int i = 0; i < chunk.rows; i++) {
      double weight = chunk.weights[i];
      // Zero for a row of the same weight or of none. A branch on either alone could not be
      // predicted.
      if (Math.min(weight, Math.abs(weight - shared)) > 0) {
        sum += shared * logOnePlus(excess);
        shared = weight;
        excess = 0;
      }
      double odds = shared == 0 ? 0 : chunk.odds[i] * (weight / shared);
      excess = excess * (1 + odds) + odds;
    }
    return sum + shared * logOnePlus(excess);
  }

  public static double multinomial(Chunk chunk, int point, int classes) {
    double[] margins = chunk.margins;
    int step = chunk.capacity;
    double sum = 0;
    for (int i = 0; i < chunk.rows; i++) {
      int at = point * classes * step + i;
      int top = 0;
      for (int k = 1; k < classes; k++) {
        top = margins[at + k * step] > margins[at + top * step] ? k : top;
      }
      double highest = margins[at + top * step];
      double deficit = highest - margins[at + chunk.classes[i] * step];
      double rest = 0;
      for (int k = 0; k < classes; k++) {
        double odds = k == top ? 0 : Exponential.of(margins[at + k * step] - highest);
        margins[at + k * step] = odds;
        rest += odds;
      }
      margins[at + top * step] = 1;
      double share = 1 / (1 + rest);
      double weight = chunk.weights[i];
      sum += weight * (deficit + logOnePlus(rest));
      for (int k = 0; k < classes; k++) {
        double probability = margins[at + k * step] * share;
        double complement = k == top ? rest * share : 1 - probability;
        margins[at + k * step] = weight * (k == chunk.classes[i] ? -complement : probability);
        chunk.curvatures[k * step + i] = weight * probability * complement;
        chunk.probabilities[k * step + i] = probability;
      }
    }
    return sum;
  }

  /**
   * Takes the derivatives of a pass at one point to their limit under separation: a wrong class
   * whose probability is below the given chance gets the probability 0.
   */
  static void dropNegligible(Chunk chunk, int coefficientRows, double chance) {
    for (int i = 0; i < chunk.rows; i++) {
      if (coefficientRows > 1) {
        dropNegligibleClasses(chunk, i, coefficientRows, chance);
      } else if (Math.abs(chunk.margins[i]) < chance * chunk.weights[i]) {
        chunk.margins[i] = 0;
        chunk.curvatures[i] = 0;
      }
    }
  }

  private static void dropNegligibleClasses(Chunk chunk, int i, int classes, double chance) {
    double[] probabilities = chunk.probabilities;
    double kept = 0;
    for (int k = 0, at = i; k < classes; k++, at += chunk.capacity) {
      probabilities[at] =
          k != chunk.classes[i] && probabilities[at] < chance ? 0 : probabilities[at];
      kept += probabilities[at];
    }
    for (int k = 0, at = i; k < classes; k++, at += chunk.capacity) {
      double probability = probabilities[at] / kept;
      probabilities[at] = probability;
      chunk.margins[at] = chunk.weights[i] * (probability - (k == chunk.classes[i] ? 1 : 0));
      chunk.curvatures[at] = chunk.weights[i] * probability * (1 - probability);
    }
  }

  /** Math.log1p is a native call in Java 17. The second term restores what the addition lost. */
  private static double logOnePlus(double x) {
    double rounded = 1 + x;
    return Math.log(rounded) + (x - (rounded - 1)) / rounded;
  }
}
