package io.apbm.optim.internal.bound;

import io.apbm.optim.internal.linalg.Vec;
import io.apbm.optim.internal.metric.Curvature;
import io.apbm.optim.internal.metric.FactoredMetric;
import io.apbm.optim.internal.metric.LossHessian;
import io.apbm.optim.internal.model.Cut;
import io.apbm.optim.internal.model.Penalty;
import io.apbm.optim.internal.model.Quadratic;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The bound from the Newton step, which needs no penalty and no pass of its own.
 *
 * <p>At a point w, let p be a row's class probabilities, and {@code a = p + dp} their first-order
 * change along a step s. If s changes no log-odds by more than d, and d is below 1, then a is a
 * distribution too, and Fenchel's inequality gives a cut of the log loss. Summed over the rows, it
 * has the slope {@code g + H s}, and at w it lies below the loss by the mean of KL(a, p), which is
 * at most {@code (1 + d)/2 * s' H s}. Where s is the Newton step, that slope is the one that the
 * ridge and the penalty cancel, and the bound is within a factor of {@code 1 + d} of the true gap.
 */
public final class NewtonBound implements LowerBound {
  /** Where classes are separable, the Newton step moves some log-odds by 1 or more for ever. */
  private static final double LARGEST_MARGIN_CHANGE = 0.9;

  /**
   * Rounds of iterative refinement: each solves in the damped metric for the residual in the exact
   * Hessian.
   */
  private static final int REFINEMENTS = 3;

  /**
   * A slope within rounding of zero is set to zero, and the bound is lowered by that slope times
   * this multiple of the largest coordinate.
   */
  private static final double HORIZON = 1e4;

  private final DualFunction dual;
  private final double slopeNoise;
  private double bound = Double.NEGATIVE_INFINITY;

  /**
   * Starts with no bound.
   *
   * @param slopeNoise the rounding error of a gradient's entry, relative to the loss. Along a
   *     coordinate with no penalty, a smaller slope counts as zero.
   */
  public NewtonBound(DualFunction dual, double slopeNoise) {
    this.dual = dual;
    this.slopeNoise = slopeNoise;
  }

  @Override
  public double improve(List<Cut> cuts, @Nullable Curvature curvature, double[] best) {
    Cut cut = cuts.get(cuts.size() - 1);
    if (curvature == null || curvature.exact() == null) {
      return bound;
    }
    LossHessian hessian = curvature.exact();
    double[] step = newtonStep(cut, curvature.metric(), hessian);
    double change = hessian.largestMarginChange(step);
    if (change <= LARGEST_MARGIN_CHANGE) {
      Affine tangent = Affine.ofLoss(cut, dual.ridge());
      double[] turn = hessian.times(step);
      double[] slope = Vec.plus(tangent.slope(), 1, turn);
      double dropped = dropRounding(slope, slopeNoise * Math.min(1, cut.value()));

      double divergence = (1 + change) / 2 * Math.max(0, Vec.dot(step, turn));
      double tilt = Vec.dot(Vec.minus(slope, tangent.slope()), cut.point());
      double value =
          dual.at(new Affine(tangent.constant() - tilt - divergence, slope), best)
              - dropped * horizon(cut.point());
      // The dual function falls back on 0, which proves nothing of use.
      if (value > Math.max(0, bound)) {
        bound = value;
      }
    }
    return bound;
  }

  /** The distance by which a slope that was set to zero is multiplied; see {@link #HORIZON}. */
  static double horizon(double[] point) {
    return HORIZON * Arrays.stream(point).map(Math::abs).reduce(1, Math::max);
  }

  /**
   * Finds from the subproblem which coordinates are free, and solves for those in the undamped
   * Hessian.
   */
  private double[] newtonStep(Cut cut, FactoredMetric metric, LossHessian hessian) {
    Penalty penalty = dual.penalty();
    double[] w = cut.point();
    double[] end =
        penalty.isNone() ? w : new Quadratic(w, cut.slope(), 1, metric, penalty).minimiser();
    int[] free = penalty.offCorners(end);
    UnaryOperator<double[]> inverse = Quadratic.inverseOn(metric, free, w.length);
    double[] step = Vec.minus(end, w);
    for (int round = 0; round < REFINEMENTS; round++) {
      double[] gradient = Vec.plus(cut.slope(), 1, withRidge(hessian, step));
      double[] correction = inverse.apply(penalty.leastSubgradient(end, gradient));
      // Along collinear columns the damped inverse magnifies rounding. This removes the part that
      // lies in H's null space.
      Vec.addTo(step, -1, inverse.apply(withRidge(hessian, correction)));
    }

    return step;
  }

  private double[] withRidge(LossHessian hessian, double[] step) {
    double[] product = hessian.times(step);
    Arrays.setAll(product, j -> product[j] + dual.ridge()[j] * step[j]);
    return product;
  }

  /**
   * Brings a slope that rounding alone has carried out of the L1 term's range back into it, and
   * gives the sum of the changes.
   */
  private double dropRounding(double[] slope, double rounding) {
    double dropped = 0;
    for (int j = 0; j < slope.length; j++) {
      double excess = Math.abs(slope[j]) - dual.l1(j);
      if (excess > 0 && excess <= rounding) {
        slope[j] = Math.copySign(dual.l1(j), slope[j]);
        dropped += excess;
      }
    }
    return dropped;
  }
}
