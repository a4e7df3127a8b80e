package io.apbm.optim.internal.model;

import io.apbm.optim.internal.linalg.Vec;
import io.apbm.optim.internal.metric.Metric;
import java.util.stream.IntStream;

/**
 * The coordinates that are free to move from a point, each within a range on which the penalty is
 * linear. There the proximal subproblem is a quadratic in a box.
 */
final class Face {
  /** Each round costs a factorisation, and later ones pin very few coordinates. */
  private static final int PINNING_ROUNDS = 5;

  /**
   * A point of the face.
   *
   * @param gain how far the subproblem's value falls on the way there
   * @param settled whether it is the minimum on the coordinates that end off their corners
   */
  record Move(double[] to, double gain, boolean settled) {}

  final int[] coordinates;

  /** Whether any coordinate is about to leave a corner. */
  final boolean widens;

  private final double[] from;
  private final double[] slope;
  private final double[] lowest;
  private final double[] highest;

  Face(Penalty penalty, double[] x, double[] gradient) {
    coordinates =
        IntStream.range(0, x.length)
            .filter(j -> !penalty.isCorner(j, x[j]) || penalty.steepest(j, x[j], gradient[j]) != 0)
            .toArray();
    from = Vec.pick(x, coordinates);
    slope = new double[from.length];
    lowest = new double[from.length];
    highest = new double[from.length];
    boolean leavesCorner = false;
    for (int i = 0; i < from.length; i++) {
      int j = coordinates[i];
      boolean corner = penalty.isCorner(j, x[j]);
      slope[i] = penalty.steepest(j, x[j], gradient[j]);
      lowest[i] = corner && slope[i] < 0 ? x[j] : penalty.cornerBelow(j, x[j]);
      highest[i] = corner && slope[i] > 0 ? x[j] : penalty.cornerAbove(j, x[j]);
      leavesCorner |= corner;
    }
    widens = leavesCorner;
  }

  /** Lowers the quadratic whose Hessian is rho times the metric. */
  Move descend(Metric whole, double rho) {
    Metric metric = whole.restrictedTo(coordinates);
    double[] newton = Vec.scaled(-1 / rho, metric.solve(slope));
    Move pinned = pinAndResolve(metric, rho, newton);
    return pinned.gain() > 0 ? pinned : backtrack(metric, rho, newton);
  }

  /** Holds every coordinate that leaves its range at the end of it, and solves for the others. */
  private Move pinAndResolve(Metric metric, double rho, double[] newton) {
    double[] target = Vec.plus(from, 1, newton);
    boolean[] pinned = new boolean[from.length];
    for (int round = 0; pin(target, pinned); round++) {
      if (round == PINNING_ROUNDS) {
        return moveTo(target, metric, rho, false);
      }
      int[] free = IntStream.range(0, from.length).filter(i -> !pinned[i]).toArray();
      Vec.place(Vec.pick(from, free), free, target);
      double[] rest = Vec.pick(Vec.plus(slope, rho, metric.times(Vec.minus(target, from))), free);
      double[] step = metric.restrictedTo(free).solve(rest);
      Vec.place(Vec.plus(Vec.pick(from, free), -1 / rho, step), free, target);
    }
    return moveTo(target, metric, rho, true);
  }

  private boolean pin(double[] target, boolean[] pinned) {
    boolean any = false;
    for (int i = 0; i < target.length; i++) {
      if (target[i] < lowest[i] || target[i] > highest[i]) {
        target[i] = Vec.clamp(target[i], lowest[i], highest[i]);
        pinned[i] = true;
        any = true;
      }
    }
    return any;
  }

  /** Searches the clipped Newton path, whose first straight piece always leads down. */
  private Move backtrack(Metric metric, double rho, double[] newton) {
    double straight = 1;
    for (int i = 0; i < from.length; i++) {
      double room = (newton[i] < 0 ? lowest[i] : highest[i]) - from[i];
      if (room == 0) {
        newton[i] = 0;
      } else if (newton[i] != 0) {
        // A little further, so that rounding cannot leave the coordinate just short of its corner.
        straight = Math.min(straight, (1 + 1e-12) * room / newton[i]);
      }
    }
    double lowestPoint = -Vec.dot(slope, newton) / (rho * Vec.dot(newton, metric.times(newton)));
    Move best = moveAlong(newton, lowestPoint < straight ? lowestPoint : straight, metric, rho);
    for (double length = 1; length > straight && length > 1e-16; length /= 4) {
      Move longer = moveAlong(newton, length, metric, rho);
      if (longer.gain() > best.gain()) {
        return longer;
      }
    }
    return best;
  }

  private Move moveAlong(double[] direction, double length, Metric metric, double rho) {
    double[] target = Vec.plus(from, length, direction);
    pin(target, new boolean[from.length]);
    return moveTo(target, metric, rho, false);
  }

  private Move moveTo(double[] target, Metric metric, double rho, boolean settled) {
    double[] step = Vec.minus(target, from);
    double gain = -Vec.dot(slope, step) - rho / 2 * Vec.dot(step, metric.times(step));
    return new Move(target, gain, settled);
  }
}
