package io.apbm.optim.internal.model;

import io.apbm.optim.internal.linalg.Vec;
import io.apbm.optim.internal.metric.FactoredMetric;
import io.apbm.optim.internal.metric.Metric;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * The function {@code slope . s + rho/2 * s' H s + penalty(centre + s)} of a step s, which is the
 * subproblem for one cut. Coordinate descent finds out cheaply which coordinates end at a corner of
 * the penalty. It converges slowly along directions with almost no curvature, such as a shift
 * common to all classes. So where the metric has a factor, an active-set walk then makes the
 * solution exact.
 */
public record Quadratic(
    double[] centre, double[] slope, double rho, Metric metric, Penalty penalty) {
  /**
   * Each round lowers the value, and a few reach the minimum; this only ends cycles in rounding.
   */
  private static final int MOST_ROUNDS = 50;

  /** A slope below this share of the terms that it is the sum of is rounding. */
  private static final double ROUNDING = 1e-11;

  /** The point {@code centre + s} at the minimum. */
  public double[] minimiser() {
    FactoredMetric factored = metric.factored().orElse(null);
    if (factored == null) {
      return roughMove().point();
    }
    CoordinateDescent descent =
        new CoordinateDescent(this, IntStream.range(0, centre.length).toArray());
    double[] x = descent.from(penalty.clip(centre)).point();
    for (int round = 0; descent.isCoupled() && round < MOST_ROUNDS; round++) {
      double[] walked = new ActiveSetWalk(this, factored, x, penalty.offCorners(x)).end();
      if (isOptimal(walked)) {
        return walked;
      }

      double[] next = descent.from(walked).point();
      if (!(change(walked, next) < 0)) {
        return walked;
      }
      x = next;
    }
    return x;
  }

  /** By coordinate descent alone, which gains most of what there is. */
  Move roughMove() {
    return new CoordinateDescent(this, IntStream.range(0, centre.length).toArray())
        .from(penalty.clip(centre));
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
    FactoredMetric factored = metric.factored().orElse(null);
    if (factored == null) {
      double[] origin = new double[dimension];
      return v ->
          new CoordinateDescent(
                  new Quadratic(origin, Vec.scaled(-1, v), 1, metric, Penalty.NONE), free)
              .from(origin)
              .point();
    }
    if (free.length == dimension) {
      return factored::solve;
    }
    FactoredMetric onFace = factored.restrictedTo(free);
    return v -> {
      double[] solved = new double[dimension];
      Vec.place(onFace.solve(Vec.pick(v, free)), free, solved);
      return solved;
    };
  }
}
