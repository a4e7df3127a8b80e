package io.apbm.rdd.internal.kernel;

import io.apbm.optim.internal.linalg.Arithmetic;
import java.util.Arrays;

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
    for (int i = 0; i < chunk.rows; i++) {
      chunk.odds[i] = -Math.abs(margins[at + i]);
    }
    Arithmetic.BEST.exponentiate(chunk.odds, 0, chunk.rows);
    double sum = 0;
    for (int i = 0; i < chunk.rows; i++) {
      // Labels and signs come in no order, so arithmetic stands in for branches on them.
      double sign = 1 - 2 * chunk.classes[i];
      double against = sign * margins[at + i];
      double odds = chunk.odds[i];
      double likelier = 1 / (1 + odds);
      double wrong = 0.5 + Math.copySign(0.5, against);
      double weight = chunk.weights[i];
      sum += weight * wrong * against;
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

  /** Class by class, so that every loop runs along the memory and has no branch. */
  public static double multinomial(Chunk chunk, int point, int classes) {
    double[] margins = chunk.margins;
    int step = chunk.capacity;
    int first = point * classes * step;
    double sum = toOdds(chunk, first, classes);
    double[] shares = chunk.likeliest;
    for (int i = 0; i < chunk.rows; i++) {
      shares[i] = 1 / (1 + chunk.odds[i]);
      sum += chunk.weights[i] * logOnePlus(chunk.odds[i]);
    }
    for (int k = 0; k < classes; k++) {
      for (int i = 0, at = k * step; i < chunk.rows; i++, at++) {
        double odds = margins[first + at];
        double probability = odds * shares[i];
        margins[first + at] = chunk.weights[i] * probability;
        // One less the probability would cancel.
        chunk.curvatures[at] = margins[first + at] * (chunk.odds[i] + (1 - odds)) * shares[i];
        chunk.probabilities[at] = probability;
      }
    }
    for (int i = 0; i < chunk.rows; i++) {
      int at = chunk.classes[i] * step + i;
      double probability = chunk.probabilities[at];
      margins[first + at] =
          -chunk.weights[i]
              * (probability == shares[i] ? chunk.odds[i] * shares[i] : 1 - probability);
    }
    return sum;
  }

  /**
   * Replaces the margins by the odds against the likeliest class, and gives the weighted sum of its
   * lead over the true one.
   */
  private static double toOdds(Chunk chunk, int first, int classes) {
    double[] margins = chunk.margins;
    double[] highest = chunk.likeliest;
    int step = chunk.capacity;
    System.arraycopy(margins, first, highest, 0, chunk.rows);
    for (int k = 1; k < classes; k++) {
      for (int i = 0, at = first + k * step; i < chunk.rows; i++, at++) {
        highest[i] = Math.max(highest[i], margins[at]);
      }
    }
    double leads = 0;
    for (int i = 0; i < chunk.rows; i++) {
      leads += chunk.weights[i] * (highest[i] - margins[first + chunk.classes[i] * step + i]);
    }
    for (int k = 0; k < classes; k++) {
      Arithmetic.BEST.addScaled(-1, highest, 0, margins, first + k * step, chunk.rows);
      Arithmetic.BEST.exponentiate(margins, first + k * step, chunk.rows);
    }
    // Odds of exactly 1 are counted apart, since the small ones would vanish beside them.
    double[] ties = chunk.likeliest;
    Arrays.fill(ties, -1);
    Arrays.fill(chunk.odds, 0);
    for (int k = 0; k < classes; k++) {
      for (int i = 0, at = first + k * step; i < chunk.rows; i++, at++) {
        double tie = Math.floor(margins[at]);
        ties[i] += tie;
        chunk.odds[i] += margins[at] - tie;
      }
    }
    Arithmetic.BEST.addScaled(1, ties, 0, chunk.odds, 0, chunk.rows);
    return leads;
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
