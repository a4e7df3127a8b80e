package io.apbm.ml.internal.quality;

import io.apbm.ml.internal.quality.ScoreBins.Bin;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Rows in order of their scores, and the figures that follow from that order.
 *
 * @param isExact whether no two scores share a bin
 * @param thresholdBelow gives the threshold that parts the bin at a position from the next, or NaN
 */
record Ranking(
    List<Bin> likeliestFirst, Bin total, boolean isExact, IntToDoubleFunction thresholdBelow) {
  private static final int CALIBRATION_GROUPS = 10;
  private static final int DECILES = 10;

  /** The area under the ROC curve, with ties counted half. NaN unless both kinds of row came. */
  double auc() {
    double above = 0;
    double area = 0;
    for (Bin bin : likeliestFirst) {
      area += bin.negative() / total.negative() * ((above + bin.positive() / 2) / total.positive());
      above += bin.positive();
    }
    return area;
  }

  /** By DeLong, DeLong and Clarke-Pearson (1988), with a weight as so many rows. */
  Evaluation.@Nullable Interval aucInterval() {
    double positives = total.positive();
    double negatives = total.negative();
    if (positives <= 1 || negatives <= 1) {
      return null;
    }
    double auc = auc();
    double variance = 0;
    double[] ofPositives = placements(true);
    double[] ofNegatives = placements(false);
    for (int at = 0; at < ofPositives.length; at++) {
      Bin bin = likeliestFirst.get(at);
      variance +=
          bin.positive() / positives * Math.pow(ofPositives[at] - auc, 2) / (positives - 1)
              + bin.negative() / negatives * Math.pow(ofNegatives[at] - auc, 2) / (negatives - 1);
    }
    Evaluation.Interval normal = Evaluation.Interval.around(auc, variance);
    return new Evaluation.Interval(Math.max(0, normal.lower()), Math.min(1, normal.upper()));
  }

  /** For each bin, as {@link Placements} has them. */
  double[] placements(boolean ofPositives) {
    double[] shares = new double[likeliestFirst.size()];
    Bin above = Bin.EMPTY;
    for (int at = 0; at < shares.length; at++) {
      Bin bin = likeliestFirst.get(at);
      shares[at] =
          ofPositives
              ? 1 - (above.negative() + bin.negative() / 2) / total.negative()
              : (above.positive() + bin.positive() / 2) / total.positive();
      above = above.plus(bin);
    }
    return shares;
  }

  /**
   * The Kolmogorov-Smirnov distance between the scores of the two kinds of row. NaN unless both
   * came.
   */
  double ks() {
    double largest = 0;
    Bin passed = Bin.EMPTY;
    for (Bin bin : likeliestFirst) {
      passed = passed.plus(bin);
      largest =
          Math.max(
              largest,
              Math.abs(
                  passed.positive() / total.positive() - passed.negative() / total.negative()));
    }
    return largest;
  }

  /** In exact tenths: rows that tie across a border are shared between its sides. */
  List<Evaluation.Decile> lift() {
    double tenth = total.weight() / DECILES;
    double[] positives = new double[DECILES];
    double[] expected = new double[DECILES];
    double passed = 0;
    for (Bin bin : likeliestFirst) {
      for (int decile = 0; decile < DECILES; decile++) {
        double overlap =
            Math.min(passed + bin.weight(), (decile + 1) * tenth)
                - Math.max(passed, decile * tenth);
        positives[decile] += Math.max(0, overlap) / bin.weight() * bin.positive();
        expected[decile] += Math.max(0, overlap) / bin.weight() * bin.expected();
      }
      passed += bin.weight();
    }
    return IntStream.range(0, total.positive() > 0 ? DECILES : 0)
        .mapToObj(
            at ->
                new Evaluation.Decile(
                    at + 1,
                    tenth,
                    expected[at] / tenth,
                    positives[at] / tenth,
                    DECILES * positives[at] / total.positive(),
                    Arrays.stream(positives, 0, at + 1).sum() / total.positive()))
        .toList();
  }

  /** False against true positive rate, at each corner. */
  List<Evaluation.Point> roc() {
    if (total.positive() == 0 || total.negative() == 0) {
      return List.of();
    }
    List<Evaluation.Point> curve = new ArrayList<>(List.of(new Evaluation.Point(0, 0)));
    Bin passed = Bin.EMPTY;
    for (int at = 0; at < likeliestFirst.size(); at++) {
      Bin bin = likeliestFirst.get(at);
      passed = passed.plus(bin);
      Bin next = at + 1 < likeliestFirst.size() ? likeliestFirst.get(at + 1) : null;
      if (next == null
          || (bin.positive() + next.positive() > 0 && bin.negative() + next.negative() > 0)) {
        curve.add(
            new Evaluation.Point(
                passed.negative() / total.negative(), passed.positive() / total.positive()));
      }
    }
    return isExact ? curve : Evaluation.thinned(curve);
  }

  /**
   * The area under the precision-recall curve, in steps: the mean over the positive rows of the
   * precision down to each. Straight lines between the points would flatter. NaN without such rows.
   */
  double averagePrecision() {
    Bin passed = Bin.EMPTY;
    double sum = 0;
    for (Bin bin : likeliestFirst) {
      passed = passed.plus(bin);
      sum += bin.positive() * (passed.positive() / passed.weight());
    }
    return sum / total.positive();
  }

  /** Recall against precision, wherever the recall grows. */
  List<Evaluation.Point> precisionRecall() {
    List<Evaluation.Point> curve = new ArrayList<>();
    Bin passed = Bin.EMPTY;
    for (Bin bin : likeliestFirst) {
      passed = passed.plus(bin);
      if (bin.positive() > 0) {
        curve.add(
            new Evaluation.Point(
                passed.positive() / total.positive(), passed.positive() / passed.weight()));
      }
    }
    return isExact ? curve : Evaluation.thinned(curve);
  }

  /** The highest of the thresholds that give the best F1; null if none finds a positive row. */
  Evaluation.@Nullable Threshold bestF1() {
    Retrieval[] downTo = new Retrieval[likeliestFirst.size()];
    Bin passed = Bin.EMPTY;
    for (int at = 0; at < downTo.length; at++) {
      passed = passed.plus(likeliestFirst.get(at));
      downTo[at] = Retrieval.of(passed.positive(), passed.weight(), total.positive());
    }
    return IntStream.range(0, downTo.length)
        .boxed()
        .filter(at -> downTo[at].f1() > 0)
        .sorted(Comparator.comparingDouble(at -> -downTo[at].f1()))
        .filter(at -> !Double.isNaN(thresholdBelow.applyAsDouble(at)))
        .findFirst()
        .map(
            at ->
                new Evaluation.Threshold(
                    thresholdBelow.applyAsDouble(at),
                    downTo[at].precision(),
                    downTo[at].recall(),
                    downTo[at].f1()))
        .orElse(null);
  }

  /** Mean probability against observed share, in groups of about equal weight. */
  List<Evaluation.Point> calibration() {
    double share = total.weight() / CALIBRATION_GROUPS;
    Map<Integer, Bin> groups = new TreeMap<>();
    double passed = 0;
    for (Bin bin : likeliestFirst) {
      int group = (int) ((passed + bin.weight() / 2) / share);
      groups.merge(-group, bin, Bin::plus);
      passed += bin.weight();
    }
    return groups.values().stream()
        .map(
            bin ->
                new Evaluation.Point(bin.expected() / bin.weight(), bin.positive() / bin.weight()))
        .toList();
  }
}
