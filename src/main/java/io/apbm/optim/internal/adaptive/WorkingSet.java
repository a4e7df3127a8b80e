package io.apbm.optim.internal.adaptive;

import io.apbm.optim.internal.linalg.ParallelLoops;
import io.apbm.optim.internal.linalg.Vec;
import io.apbm.optim.internal.model.Penalty;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** Chooses the coordinates that a step may move, and on which a pass measures the Hessian. */
final class WorkingSet {

  /** A coordinate at zero joins when its slope passes this share of its L1 weight. */
  private static final double NEARLY_VIOLATING = 0.8;

  private WorkingSet() {}

  /**
   * The free coordinates, and those at zero or on a bound that most violate the optimality (KKT)
   * conditions. The most important come first, since the Hessian may cover only a prefix.
   */
  static int[] forPass(double[] point, double[] slopes, Penalty penalty, double[] urgency) {
    int[] free = penalty.offCorners(point);
    int[] joining = worstViolators(point, slopes, penalty.scaled(NEARLY_VIOLATING), free.length);
    int[] all = IntStream.concat(Arrays.stream(free), Arrays.stream(joining)).toArray();
    return descending(all, i -> urgency[all[i]]);
  }

  /**
   * Violators to add to a step although its pass measured no Hessian for them. It is empty unless
   * most of the violation in that pass's gradient lies outside the set.
   */
  static int[] latecomers(int[] ofPass, double[] centre, double[] slopes, Penalty penalty) {
    double[] outside = slopes.clone();
    double inside = 0;
    for (int j : ofPass) {
      double violation = penalty.steepest(j, centre[j], slopes[j]);
      inside += violation * violation;
      outside[j] = 0;
    }
    double all = Vec.norm(penalty.leastSubgradient(centre, slopes));
    if (all * all <= 2 * inside) {
      return new int[0];
    }
    int[] member = ofPass.clone();
    Arrays.sort(member);
    return Arrays.stream(worstViolators(centre, outside, penalty, ofPass.length))
        .filter(j -> Arrays.binarySearch(member, j) < 0)
        .toArray();
  }

  private static int[] worstViolators(double[] x, double[] slopes, Penalty penalty, int free) {
    int[] violators =
        ParallelLoops.where(
            x.length, j -> penalty.isCorner(j, x[j]) && penalty.steepest(j, x[j], slopes[j]) != 0);

    int[] ranked =
        descending(
            violators,
            i -> {
              int j = violators[i];
              return Math.abs(slopes[j]) / (penalty.l1()[j] > 0 ? penalty.l1()[j] : 1);
            });
    return Arrays.copyOf(
        ranked, Math.min(ranked.length, Math.max(WorkingSetRule.LEAST_GROWTH, free)));
  }

  /**
   * A stable sort by a key of each position that is not negative. Keys are compared as floats, so
   * that the rounding of sums over other partitions does not change the order.
   */
  private static int[] descending(int[] items, IntToDoubleFunction key) {
    long[] packed = new long[items.length];
    Arrays.setAll(
        packed, i -> (long) -Float.floatToIntBits((float) key.applyAsDouble(i)) << 32 | i);
    Arrays.sort(packed);
    return Arrays.stream(packed).mapToInt(each -> items[(int) each]).toArray();
  }
}
