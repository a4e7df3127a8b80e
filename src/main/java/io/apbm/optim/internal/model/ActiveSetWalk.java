package io.apbm.optim.internal.model;

import io.apbm.optim.internal.linalg.Vec;
import io.apbm.optim.internal.metric.FactoredMetric;
import java.util.ArrayList;
import java.util.List;

/**
 * The primal active-set method on one face of a {@link Quadratic}: go along the Newton step to the
 * first corner of the penalty, pin that coordinate, and go on with the others (Nocedal and Wright,
 * Numerical Optimization, section 16.5). One factor serves the whole walk, since a pin is a
 * rank-one change of the inverse.
 */
final class ActiveSetWalk {
  /**
   * Each pin makes the later ones more expensive and less exact, so a longer walk starts afresh.
   */
  private static final int MOST_PINS = 100;

  /** The inverse's column for a pinned coordinate, as it was just before the pin. */
  private record Pin(int position, double[] column) {
    /** Makes a solution zero at this coordinate, and keeps it a solution on the others. */
    void removeFrom(double[] solution) {
      Vec.addTo(solution, -solution[position] / column[position], column);
      solution[position] = 0;
    }
  }

  private final Quadratic quadratic;
  private final double[] start;
  private final int[] free;
  private final FactoredMetric onFace;

  /** The free coordinates are those that are off the penalty's corners at the start. */
  ActiveSetWalk(Quadratic quadratic, FactoredMetric metric, double[] start, int[] free) {
    this.quadratic = quadratic;
    this.start = start;
    this.free = free;
    onFace = metric.restrictedTo(free);
  }

  /** The end of the walk, where the quadratic is no higher than at the start. */
  double[] end() {
    double[] slope = quadratic.penalty().leastSubgradient(start, quadratic.gradient(start));
    double[] newton = Vec.scaled(-1 / quadratic.rho(), onFace.solve(Vec.pick(slope, free)));
    // In a nearly singular metric the rank-one updates that pin a corner can lose all their digits.
    // If the value has risen, the walk is tried again without pins.
    for (int pins : new int[] {MOST_PINS, 0}) {
      double[] end = walk(newton.clone(), pins);
      if (quadratic.change(start, end) <= 0) {
        return end;
      }
    }
    return start;
  }

  private double[] walk(double[] step, int mostPins) {
    double[] x = start.clone();
    List<Pin> pins = new ArrayList<>();
    while (true) {
      int blocking = -1;
      double length = 1;
      for (int i = 0; i < free.length; i++) {
        double room = step[i] == 0 ? 1 : (corner(i, step[i]) - x[free[i]]) / step[i];
        if (room < length) {
          length = room;
          blocking = i;
        }
      }
      for (int i = 0; i < free.length; i++) {
        double moved = Vec.clamp(x[free[i]] + length * step[i], corner(i, -1), corner(i, 1));
        x[free[i]] = i == blocking ? corner(i, step[i]) : moved;
        step[i] *= 1 - length;
      }
      if (blocking < 0 || pins.size() == mostPins) {
        return x;
      }
      double[] unit = new double[free.length];
      unit[blocking] = 1;
      double[] column = onFace.solve(unit);
      pins.forEach(pin -> pin.removeFrom(column));
      if (!(column[blocking] > 0)) {
        return x;
      }
      pins.add(new Pin(blocking, column));
      pins.get(pins.size() - 1).removeFrom(step);
    }
  }

  /** Where the face ends for a free coordinate that moves in this direction. */
  private double corner(int position, double direction) {
    int j = free[position];
    Penalty penalty = quadratic.penalty();
    return direction < 0 ? penalty.cornerBelow(j, start[j]) : penalty.cornerAbove(j, start[j]);
  }
}
