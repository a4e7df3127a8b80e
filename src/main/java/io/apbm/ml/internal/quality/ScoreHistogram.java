package io.apbm.ml.internal.quality;

import io.apbm.ml.internal.quality.ScoreBins.Bin;
import java.io.Serializable;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;

/**
 * The weight of positive and negative rows at each score, which is a log-odds. It is exact until it
 * has too many scores, and then drops their last bits, so that only near ties are joined.
 */
final class ScoreHistogram implements Serializable {
  private static final long serialVersionUID = 1;
  private final int capacity;
  private ScoreBins bins = new ScoreBins();
  private int droppedBits;

  ScoreHistogram(int capacity) {
    this.capacity = capacity;
  }

  void add(double logOdds, boolean positive, double weight) {
    bins.add(
        keyOf(logOdds) >> droppedBits,
        positive ? weight : 0,
        positive ? 0 : weight,
        weight * ScoreBins.probabilityOf(logOdds));
    // With room to spare, so that the bins are not sorted for every bit that goes.
    if (bins.size() > 2 * capacity) {
      shrink();
    }
  }

  /**
   * The likeliest rows get the lowest keys. A double's bits order as it does, but backwards below
   * 0.
   */
  static long keyOf(double logOdds) {
    return flipBelowZero(Double.doubleToLongBits(0 - logOdds));
  }

  private static double probabilityAt(long key) {
    return ScoreBins.probabilityOf(logOddsAt(key));
  }

  private static double logOddsAt(long key) {
    return -Double.longBitsToDouble(flipBelowZero(key));
  }

  private static long flipBelowZero(long bits) {
    return bits < 0 ? bits ^ Long.MAX_VALUE : bits;
  }

  void merge(ScoreHistogram other) {
    coarsen(Math.max(0, other.droppedBits - droppedBits));
    bins.addAll(other.bins, droppedBits - other.droppedBits);
    shrink();
  }

  private void shrink() {
    if (bins.size() <= capacity) {
      return;
    }
    long[] keys = bins.sortedKeys();
    // Neighbours stay apart until the highest bit in which they differ is dropped.
    int[] joinedAt = new int[Long.SIZE + 1];
    for (int at = 1; at < keys.length; at++) {
      joinedAt[Long.SIZE - Long.numberOfLeadingZeros(keys[at] ^ keys[at - 1])]++;
    }
    int bits = 0;
    int left = keys.length;
    while (left > capacity) {
      left -= joinedAt[++bits];
    }
    coarsen(bits);
  }

  private void coarsen(int bits) {
    if (bits > 0) {
      ScoreBins fine = bins;
      bins = new ScoreBins();
      bins.addAll(fine, bits);
      droppedBits += bits;
    }
  }

  EvaluationTally.Scores scores() {
    long[] keys = bins.sortedKeys();
    ArrayUtils.reverse(keys);
    Stream<Evaluation.Point> ranges =
        Arrays.stream(keys)
            .mapToObj(
                key ->
                    new Evaluation.Point(
                        logOddsAt(((key + 1) << droppedBits) - 1), bins.get(key).weight()));
    return new EvaluationTally.Scores(ranges.toList(), droppedBits == 0);
  }

  Placements placements() {
    Ranking ranking = ranking();
    return new Placements(
        bins.sortedKeys(), droppedBits, ranking.placements(true), ranking.placements(false));
  }

  /** The figures of all rows so far. */
  Ranking ranking() {
    long[] keys = bins.sortedKeys();
    List<Bin> ordered = Arrays.stream(keys).mapToObj(bins::get).toList();
    return new Ranking(
        ordered,
        ordered.stream().reduce(Bin.EMPTY, Bin::plus),
        droppedBits == 0,
        at -> thresholdBelow(keys, at));
  }

  /**
   * A probability of few digits that the rows of this bin exceed, and those of the next do not. NaN
   * if there is none, as where both round to 1.
   */
  private double thresholdBelow(long[] keys, int at) {
    double lowestAbove = probabilityAt(((keys[at] + 1) << droppedBits) - 1);
    double highestBelow = at + 1 < keys.length ? probabilityAt(keys[at + 1] << droppedBits) : 0;
    if (!(lowestAbove > highestBelow)) {
      // The ends of two joined ranges touch, but their rows seldom lie on them.
      return droppedBits > 0 && lowestAbove < probabilityAt(keys[at] << droppedBits)
          ? highestBelow
          : Double.NaN;
    }
    double middle = (lowestAbove + highestBelow) / 2;
    for (int digits = 1; digits < 17; digits++) {
      double rounded = new BigDecimal(middle).round(new MathContext(digits)).doubleValue();
      if (Math.abs(rounded - middle) < 0.4 * (lowestAbove - highestBelow)) {
        return rounded;
      }
    }
    return highestBelow;
  }
}
