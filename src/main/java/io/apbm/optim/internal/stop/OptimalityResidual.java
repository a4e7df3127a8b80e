package io.apbm.optim.internal.stop;

import io.apbm.optim.internal.linalg.Indices;
import io.apbm.optim.internal.linalg.Vec;
import io.apbm.optim.internal.metric.Metric;
import io.apbm.optim.internal.model.Cut;
import io.apbm.optim.internal.model.Penalty;
import io.apbm.optim.internal.model.Quadratic;
import java.util.Arrays;

/**
 * How far a point is from the objective's own optimality conditions, in units of the objective:
 * {@code r' H^-1 r} for its least subgradient r, on the coordinates that are free or that r would
 * move. In the exact Hessian that is at least twice the gap of a quadratic. No solution of a
 * subproblem enters it, so a poor one cannot make it small.
 */
public final class OptimalityResidual {
  private OptimalityResidual() {}

  public static double of(Cut cut, Metric metric, Penalty penalty) {
    double[] x = cut.point().clone();
    // An extrapolated centre misses the zeros of an L1 term by rounding.
    double rounding = 1e-14 * Vec.norm(x);
    Arrays.setAll(x, j -> Math.abs(x[j]) < rounding && penalty.isCorner(j, 0) ? 0 : x[j]);
    double[] residual = penalty.leastSubgradient(x, cut.slope());
    int[] moving = Indices.where(x.length, j -> penalty.mayMove(j, x[j], cut.slope()[j]));

    return Math.abs(
        Vec.dot(residual, Quadratic.inverseOn(metric, moving, x.length).apply(residual)));
  }
}
