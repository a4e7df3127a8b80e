package io.apbm.optim.internal.model;

import io.apbm.optim.internal.linalg.Stretches;
import io.apbm.optim.internal.linalg.Vec;
import io.apbm.optim.internal.metric.Metric;
import java.util.Arrays;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * The function {@code slope . s + rho/2 * s' H s + penalty(centre + s)} of a step s, which is the
 * subproblem for one cut. Coordinate descent finds out cheaply which coordinates end at a corner of
 * the penalty. Where a small metric has dense blocks to factor, an active-set walk then makes the
 * solution exact, also along directions that have next to no curvature.
 */
public record Quadratic(
    double[] centre, double[] slope, double rho, Metric metric, Penalty penalty) {
  /**
   * Each round lowers the value, and a few reach the minimum; this only ends cycles in rounding.
   */
  private static final int MOST_ROUNDS = 50;

  /**
   * With more coordinates than this the metric is only a rough model, and not worth an exact
   * solution.
   */
  private static final int LARGEST_EXACT = 3000;

  /** A slope below this share of the terms that it is the sum of is rounding. */
  private static final double ROUNDING = 1e-11;

  /** The point {@code centre + s} at the minimum. */
  public double[] minimiser() {
    double[] x = penalty.clip(centre);
    CoordinateDescent descent = new CoordinateDescent(this, candidates(x));
    x = descent.from(x);

    boolean exact = isSolvedExactly(metric, centre.length) && descent.isCoupled();
    for (int round = 0; exact && round < MOST_ROUNDS; round++) {
      double[] walked = new ActiveSetWalk(this, x, penalty.offCorners(x)).end();
      if (isOptimal(walked)) {
        return walked;
      }

      double[] next = descent.from(walked);
      if (!(change(x, next) < 0)) {
        return walked;
      }
      x = next;
    }
    return x;
  }

  static boolean isSolvedExactly(Metric metric, int dimension) {
    return metric.isFactored() && dimension <= LARGEST_EXACT;
  }

  /** What coordinate descent looks at. Among many, it passes over those that rest at a corner. */
  private int[] candidates(double[] x) {
    int[] workingSet = metric.workingSet();
    if (workingSet != null) {
      return workingSet;
    }
    if (x.length <= LARGEST_EXACT) {
      return IntStream.range(0, x.length).toArray();
    }
    double[] gradient = Arrays.equals(x, centre) ? slope : gradient(x);
    return Stretches.where(
        x.length, j -> x[j] != centre[j] || penalty.mayMove(j, x[j], gradient[j]));
  }

  /** The gradient of the smooth part at a point. */
  double[] gradient(double[] x) {
    return Vec.plus(slope, rho, metric.times(Vec.minus(x, centre)));
  }

  /** The value at one point less that at another. */
  double change(double[] from, double[] to) {
    double[] middle = Vec.plus(from, 0.5, Vec.minus(to, from));
    return Vec.dot(gradient(middle), Vec.minus(to, from)) + penalty.change(from, to);
  }

  private boolean isOptimal(double[] x) {
    double[] gradient = gradient(x);
    double size = Vec.norm(slope) + Vec.norm(gradient);
    return Vec.norm(penalty.leastSubgradient(x, gradient)) <= ROUNDING * size;
  }

  /**
   * The map from v to {@code H^-1 v} with every coordinate held but the free ones, which ascend.
   * The result is zero on the others. Without a factor it is approximate.
   */
  public static UnaryOperator<double[]> inverseOn(Metric metric, int[] free, int dimension) {
    if (!metric.isFactored()) {
      double[] origin = new double[dimension];
      return v ->
          new CoordinateDescent(
                  new Quadratic(origin, Vec.scaled(-1, v), 1, metric, Penalty.NONE), free)
              .from(origin);
    }
    if (free.length == dimension) {
      return metric::solve;
    }
    Metric onFace = metric.restrictedTo(free);
    return v -> {
      double[] solved = new double[dimension];
      Vec.place(onFace.solve(Vec.pick(v, free)), free, solved);
      return solved;
    };
  }
}
