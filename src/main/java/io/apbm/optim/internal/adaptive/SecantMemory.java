package io.apbm.optim.internal.adaptive;

import io.apbm.optim.internal.linalg.ParallelLoops;
import io.apbm.optim.internal.metric.SecantPair;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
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
  private double[] gradient;
  private double progress;
  private double progressAtCentre;

  /** The gradient that is expected at the start may be empty. */
  public SecantMemory(double[] expectedGradient) {
    gradient = expectedGradient;
  }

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

  /** At the centre, or before the first step as it is expected. */
  double[] gradient() {
    return gradient;
  }

  /**
   * How pairs are kept.
   *
   * @param capacity the most pairs
   * @param conjugate whether each is made conjugate to the one before
   */
  public record Keeping(int capacity, boolean conjugate) {
    public static Keeping plain(int capacity) {
      return new Keeping(capacity, false);
    }
  }

  /** Adds the pair from the centre to this point. */
  void learn(double[] point, double[] slope, Keeping keeping) {
    if (centre.length > 0) {
      Optional<SecantPair> earlier =
          keeping.conjugate() && !pairs.isEmpty()
              ? Optional.of(pairs.get(pairs.size() - 1).pair())
              : Optional.empty();
      SecantPair.between(centre, gradient, point, slope, earlier)
          .ifPresent(pair -> pairs.add(new Dated(pair, progressAtCentre)));
    }
    pairs.subList(0, Math.max(0, pairs.size() - keeping.capacity())).clear();
  }

  /** The same for a point that becomes the centre. */
  void moveTo(double[] point, double[] slope, Keeping keeping) {
    learn(point, slope, keeping);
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
  public List<SecantPair> pairs() {
    return pairs.stream().map(Dated::pair).toList();
  }

  List<SecantPair> pairsOn(int[] coordinates) {
    return pairs.stream().map(dated -> dated.pair().restrictedTo(coordinates)).toList();
  }

  public void restore(List<SecantPair> saved) {
    saved.forEach(pair -> pairs.add(new Dated(pair, progress)));
  }

  /**
   * The wanted coordinates, and all that the pairs' steps move, without which the pairs would be
   * wrong.
   */
  int[] withMoved(IntPredicate wanted) {
    // A sum has no branch, which the processor could not predict.
    double[] travelled = new double[centre.length];
    ParallelLoops.forEach(
        travelled.length,
        (from, to) -> {
          for (Dated dated : pairs) {
            double[] step = dated.pair().step();
            for (int j = from; j < to; j++) {
              travelled[j] += Math.abs(step[j]);
            }
          }
        });
    return ParallelLoops.where(travelled.length, j -> travelled[j] > 0 || wanted.test(j));
  }
}
