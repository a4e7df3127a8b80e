package io.apbm.optim.internal.model;

import io.apbm.optim.internal.linalg.ParallelLoops;
import io.apbm.optim.internal.linalg.Vec;
import java.util.Arrays;
import java.util.function.UnaryOperator;

/**
 * The part of the objective that stays exact in every subproblem: {@code sum of l1[j] * |x[j]|},
 * within the box from lower to upper. A coordinate is at a corner where this has no derivative: at
 * zero under an L1 term, or on a bound.
 *
 * @param lowers with the uppers, empty if no bound is finite, which spares long loops two arrays
 */
public record Penalty(double[] l1, double[] lowers, double[] uppers) {
  public Penalty {
    if (Arrays.stream(lowers).allMatch(bound -> bound == Double.NEGATIVE_INFINITY)
        && Arrays.stream(uppers).allMatch(bound -> bound == Double.POSITIVE_INFINITY)) {
      lowers = new double[0];
      uppers = lowers;
    }
  }

  public static final Penalty NONE = new Penalty(new double[0], new double[0], new double[0]);

  public boolean isNone() {
    return l1.length == 0;
  }

  private boolean hasBounds() {
    return lowers.length > 0;
  }

  public double lower(int j) {
    return hasBounds() ? lowers[j] : Double.NEGATIVE_INFINITY;
  }

  public double upper(int j) {
    return hasBounds() ? uppers[j] : Double.POSITIVE_INFINITY;
  }

  public boolean hasL1() {
    return Arrays.stream(l1).anyMatch(weight -> weight > 0);
  }

  /** Whether every coordinate has two finite bounds. */
  public boolean isBoxed() {
    return hasBounds() && Vec.isFinite(lowers) && Vec.isFinite(uppers);
  }

  /** Infinite outside the box. */
  public double at(double[] x) {
    return ParallelLoops.sum(
        l1.length,
        (from, to) -> {
          double sum = 0;
          for (int j = from; j < to; j++) {
            if (x[j] < lower(j) || x[j] > upper(j)) {
              return Double.POSITIVE_INFINITY;
            }
            sum += l1[j] * Math.abs(x[j]);
          }
          return sum;
        });
  }

  /** The whole objective at the cut's point. */
  public double addedTo(Cut cut) {
    return cut.value() + at(cut.point());
  }

  /** The L1 term at one point less that at another, without the cancellation of two sums. */
  public double change(double[] from, double[] to) {
    return ParallelLoops.sum(
        l1.length,
        (first, end) -> {
          double sum = 0;
          for (int j = first; j < end; j++) {
            sum += l1[j] * (Math.abs(to[j]) - Math.abs(from[j]));
          }
          return sum;
        });
  }

  /** With the L1 term multiplied by a factor. */
  public Penalty scaled(double factor) {
    return factor == 1 ? this : new Penalty(Vec.scaled(factor, l1), lowers, uppers);
  }

  public Penalty restrictedTo(int[] coordinates) {
    UnaryOperator<double[]> part = all -> all.length == 0 ? all : Vec.pick(all, coordinates);
    return new Penalty(part.apply(l1), part.apply(lowers), part.apply(uppers));
  }

  /** The minimum in coordinate j, of the penalty plus a parabola with this slope at the value. */
  public double minimiseParabola(int j, double value, double slope, double curvature) {
    if (isNone()) {
      return value - slope / curvature;
    }
    // Soft thresholding. A branch on the sign could not be predicted.
    double step = 1 / curvature;
    double newton = value - slope * step;
    double next =
        Math.abs(newton) > l1[j] * step ? value - (slope + Math.copySign(l1[j], newton)) * step : 0;
    return hasBounds() ? Vec.clamp(next, lowers[j], uppers[j]) : next;
  }

  /** The nearest point of the box. */
  public double[] clip(double[] x) {
    double[] clipped = hasBounds() ? x.clone() : x;
    ParallelLoops.forEach(
        lowers.length,
        (from, to) -> {
          for (int j = from; j < to; j++) {
            clipped[j] = Vec.clamp(x[j], lower(j), upper(j));
          }
        });
    return clipped;
  }

  /** The nearest point to x that keeps the zeros, the signs and the active bounds of the anchor. */
  public double[] clipToFaceOf(double[] anchor, double[] x) {
    if (isNone() || Arrays.equals(anchor, x)) {
      return x;
    }
    double[] clipped = x.clone();
    for (int j = 0; j < l1.length; j++) {
      double at = anchor[j];
      clipped[j] = isCorner(j, at) ? at : Vec.clamp(x[j], cornerBelow(j, at), cornerAbove(j, at));
    }
    return clipped;
  }

  /** Whether the penalty has no derivative in coordinate j at this value. */
  public boolean isCorner(int j, double value) {
    return (hasBounds() && (value == lowers[j] || value == uppers[j]))
        || (!isNone() && value == 0 && l1[j] > 0);
  }

  /** The coordinates in which the penalty is linear around the point. */
  public int[] offCorners(double[] x) {
    return ParallelLoops.where(x.length, j -> !isCorner(j, x[j]));
  }

  /** The next corner strictly below the value, or the lower bound. */
  double cornerBelow(int j, double value) {
    return l1[j] > 0 && value > 0 ? Math.max(0, lower(j)) : lower(j);
  }

  /** The next corner strictly above the value, or the upper bound. */
  double cornerAbove(int j, double value) {
    return l1[j] > 0 && value < 0 ? Math.min(0, upper(j)) : upper(j);
  }

  /** The least subgradient in coordinate j, of the penalty plus a function with this slope. */
  public double steepest(int j, double value, double slope) {
    if (isNone()) {
      return slope;
    }
    if (!hasBounds()) {
      // The common case, with no branch on a sign.
      return value != 0
          ? slope + Math.copySign(l1[j], value)
          : Math.abs(slope) > l1[j] ? slope - Math.copySign(l1[j], slope) : 0;
    }
    double upward = slope + (value >= 0 ? l1[j] : -l1[j]);
    double downward = slope + (value > 0 ? l1[j] : -l1[j]);
    if (upward < 0 && value < upper(j)) {
      return upward;
    }
    return downward > 0 && value > lower(j) ? downward : 0;
  }

  /** Whether coordinate j is off its corners, or has a slope that would take it off. */
  public boolean mayMove(int j, double value, double slope) {
    return !isCorner(j, value) || steepest(j, value, slope) != 0;
  }

  /** The optimality residual: {@link #steepest} in every coordinate. It is zero at a minimum. */
  public double[] leastSubgradient(double[] x, double[] gradient) {
    double[] least = new double[x.length];
    ParallelLoops.forEach(
        x.length,
        (from, to) -> {
          for (int j = from; j < to; j++) {
            least[j] = steepest(j, x[j], gradient[j]);
          }
        });
    return least;
  }
}
