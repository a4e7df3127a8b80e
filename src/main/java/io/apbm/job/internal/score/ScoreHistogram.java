package io.apbm.job.internal.score;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * The weight of positive and negative rows at each score. It is exact until it has too many scores,
 * and then drops their last bits, so that only near ties are joined.
 */
final class ScoreHistogram implements Serializable {
  private static final long serialVersionUID = 1;
  private static final int CALIBRATION_GROUPS = 10;

  /** The least move along the ROC curve that earns a point. */
  private static final double ROC_STEP = 0.005;

  private static final class Bin implements Serializable {
    private static final long serialVersionUID = 1;
    double positive;
    double negative;
    double expected;

    void add(Bin other) {
      positive += other.positive;
      negative += other.negative;
      expected += other.expected;
    }

    double weight() {
      return positive + negative;
    }
  }

  private final int capacity;
  private HashMap<Long, Bin> bins = new HashMap<>();
  private int droppedBits;

  ScoreHistogram(int capacity) {
    this.capacity = capacity;
  }

  void add(double logProbability, boolean positive, double weight) {
    // The bits of a magnitude order as it does, so the likeliest rows get the lowest keys.
    long key = Double.doubleToLongBits(Math.abs(logProbability)) >> droppedBits;
    Bin bin = bins.computeIfAbsent(key, unused -> new Bin());
    bin.positive += positive ? weight : 0;
    bin.negative += positive ? 0 : weight;
    bin.expected += weight * Math.exp(logProbability);
    shrink();
  }

  void merge(ScoreHistogram other) {
    coarsen(Math.max(0, other.droppedBits - droppedBits));
    include(other.bins, droppedBits - other.droppedBits);
    shrink();
  }

  private void shrink() {
    if (bins.size() <= capacity) {
      return;
    }
    long[] keys = bins.keySet().stream().mapToLong(Long::longValue).sorted().toArray();
    // Neighbours stay apart until the highest bit in which they differ is dropped.
    int[] lasting =
        IntStream.range(1, keys.length)
            .map(at -> Long.SIZE - Long.numberOfLeadingZeros(keys[at] ^ keys[at - 1]))
            .sorted()
            .toArray();
    coarsen(lasting[keys.length - capacity - 1]);
  }

  private void coarsen(int bits) {
    if (bits > 0) {
      Map<Long, Bin> fine = bins;
      bins = new HashMap<>();
      droppedBits += bits;
      include(fine, bits);
    }
  }

  private void include(Map<Long, Bin> others, int bits) {
    others.forEach((key, bin) -> bins.computeIfAbsent(key >> bits, unused -> new Bin()).add(bin));
  }

  private List<Bin> likeliestFirst() {
    return List.copyOf(new TreeMap<>(bins).values());
  }

  private Bin total() {
    Bin total = new Bin();
    likeliestFirst().forEach(total::add);
    return total;
  }

  /** The area under the ROC curve, with ties counted half. NaN unless both kinds of row came. */
  double auc() {
    Bin total = total();
    double above = 0;
    double area = 0;
    for (Bin bin : likeliestFirst()) {
      area += bin.negative / total.negative * ((above + bin.positive / 2) / total.positive);
      above += bin.positive;
    }
    return area;
  }

  /** False against true positive rate. */
  List<Evaluation.Point> roc() {
    Bin total = total();
    if (total.positive == 0 || total.negative == 0) {
      return List.of();
    }
    List<Evaluation.Point> curve = new ArrayList<>(List.of(new Evaluation.Point(0, 0)));
    Bin passed = new Bin();
    double drawn = 0;
    for (Bin bin : likeliestFirst()) {
      passed.add(bin);
      var point =
          new Evaluation.Point(passed.negative / total.negative, passed.positive / total.positive);
      if (point.x() + point.y() >= Math.min(2, drawn + ROC_STEP)) {
        curve.add(point);
        drawn = point.x() + point.y();
      }
    }
    return curve;
  }

  /** Mean probability against observed share, in groups of about equal weight. */
  List<Evaluation.Point> calibration() {
    double share = total().weight() / CALIBRATION_GROUPS;
    Map<Integer, Bin> groups = new TreeMap<>();
    double passed = 0;
    for (Bin bin : likeliestFirst()) {
      int group = (int) ((passed + bin.weight() / 2) / share);
      groups.computeIfAbsent(-group, unused -> new Bin()).add(bin);
      passed += bin.weight();
    }
    return groups.values().stream()
        .map(bin -> new Evaluation.Point(bin.expected / bin.weight(), bin.positive / bin.weight()))
        .toList();
  }
}
