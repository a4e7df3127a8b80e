package io.apbm.optim.internal.adaptive;

import io.apbm.optim.internal.linalg.Indices;
import io.apbm.optim.internal.linalg.ParallelLoops;
import io.apbm.optim.internal.model.Penalty;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;

/** Chooses the coordinates that a step may move, and on which a pass measures the Hessian. */
final class WorkingSet {
  /** A coordinate at zero joins when its slope passes this share of its L1 weight. */
  private static final double NEARLY_VIOLATING = 0.85;

  private WorkingSet() {}

  /**
   * The free coordinates, and those at zero or on a bound that most violate the optimality (KKT)
   * conditions. The most urgent come first, since the Hessian may cover only a prefix.
   */
  static int[] forPass(
      double[] point, double[] slopes, Penalty penalty, IntToDoubleFunction urgency) {
    int[] free = penalty.offCorners(point);
    int[] joining =
        worst(violators(point, slopes, penalty, NEARLY_VIOLATING), slopes, penalty, free.length);
    return Indices.descending(Indices.concat(free, joining), urgency);
  }

  /**
   * Violators to add to a step although its pass measured no Hessian for them. It is empty unless
   * most of the violation lies outside the set.
   */
  static int[] latecomers(
      int[] set, boolean[] inSet, double[] centre, double[] slopes, Penalty penalty) {
    int[] outside =
        Arrays.stream(violators(centre, slopes, penalty, 1)).filter(j -> !inSet[j]).toArray();
    ToDoubleFunction<int[]> violation =
        part ->
            Arrays.stream(part)
                .mapToDouble(j -> Math.pow(penalty.steepest(j, centre[j], slopes[j]), 2))
                .sum();
    return violation.applyAsDouble(outside) <= violation.applyAsDouble(set)
        ? new int[0]
        : worst(outside, slopes, penalty, set.length);
  }

  /** The coordinates that would leave their corners if the L1 term were this share of itself. */
  static int[] violators(double[] x, double[] slopes, Penalty penalty, double share) {
    double factor = 1 / share;
    return ParallelLoops.where(
        x.length,
        j -> penalty.isCorner(j, x[j]) && penalty.steepest(j, x[j], factor * slopes[j]) != 0);
  }

  static int[] worst(int[] violators, double[] slopes, Penalty penalty, int free) {
    int most = Math.max(WorkingSetRule.LEAST_GROWTH, free);
    return violators.length <= most
        ? violators
        : Arrays.copyOf(
            Indices.descending(
                violators, j -> Math.abs(slopes[j]) / (penalty.l1()[j] > 0 ? penalty.l1()[j] : 1)),
            most);
  }
}
