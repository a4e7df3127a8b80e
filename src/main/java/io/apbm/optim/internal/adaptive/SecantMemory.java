package io.apbm.optim.internal.adaptive;

import io.apbm.optim.internal.linalg.ParallelLoops;
import io.apbm.optim.internal.metric.SecantPair;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;

/**
 * The latest secant pairs of a fit, and the centre at which the next one begins. They outlive a
 * change of metric.
 */
public final class SecantMemory {
  /** A pair, and the progress of the fit when its step began. */
  private record Dated(SecantPair pair, double began) {}

  private final List<Dated> pairs = new ArrayList<>();
  private double[] centre = {};
  private double[] gradient = {};
  private double progress;
  private double progressAtCentre;

  /**
   * The sum of {@code predicted decrease / value} over the steps, which tells how much the
   * curvature may have changed.
   */
  double progress() {
    return progress;
  }

  void advance(double promisedShare) {
    progress += Math.min(1, promisedShare);
  }

  /** Empty before the first step. */
  double[] centre() {
    return centre;
  }

  double[] gradient() {
    return gradient;
  }

  /** Adds the pair from the centre to this point, and keeps at most so many. */
  void learn(double[] point, double[] slope, int capacity) {
    if (centre.length > 0) {
      SecantPair.between(centre, gradient, point, slope)
          .ifPresent(pair -> pairs.add(new Dated(pair, progressAtCentre)));
    }
    pairs.subList(0, Math.max(0, pairs.size() - capacity)).clear();
  }

  /** The same for a point that becomes the centre. */
  void moveTo(double[] point, double[] slope, int capacity) {
    learn(point, slope, capacity);
    centre = point;
    gradient = slope;
    progressAtCentre = progress;
  }

  /** Drops the pairs that are older by this much progress, but for so many of the newest. */
  void expire(double shelfLife, int kept) {
    pairs
        .subList(0, Math.max(0, pairs.size() - kept))
        .removeIf(dated -> progress - dated.began() >= shelfLife);
  }

  /** Oldest first. */
  List<SecantPair> pairs() {
    return pairs.stream().map(Dated::pair).toList();
  }

  List<SecantPair> pairsOn(int[] coordinates) {
    return pairs.stream().map(dated -> dated.pair().restrictedTo(coordinates)).toList();
  }

  void restore(List<SecantPair> saved) {
    saved.forEach(pair -> pairs.add(new Dated(pair, progress)));
  }

  /**
   * The wanted coordinates, and all that the pairs' steps move, without which the pairs would be
   * wrong.
   */
  int[] withMoved(IntPredicate wanted) {
    boolean[] moved = new boolean[centre.length];
    ParallelLoops.forEach(
        moved.length,
        (from, to) -> {
          for (Dated dated : pairs) {
            double[] step = dated.pair().step();
            for (int j = from; j < to; j++) {
              moved[j] |= step[j] != 0;
            }
          }
        });
    return ParallelLoops.where(moved.length, j -> moved[j] || wanted.test(j));
  }
}
