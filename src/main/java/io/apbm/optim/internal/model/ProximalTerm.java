package io.apbm.optim.internal.model;

import io.apbm.optim.internal.linalg.Vec;
import io.apbm.optim.internal.metric.ConfinedMetric;
import io.apbm.optim.internal.metric.Metric;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;

/**
 * All of a subproblem but its model: {@code penalty(x) + rho/2 * |x - centre|^2} in a metric.
 *
 * @param exact whether a search for the trial point goes on to the last digits
 */
public record ProximalTerm(Cut centre, double rho, Metric metric, Penalty penalty, boolean exact) {
  public ProximalTerm(Cut centre, double rho, Metric metric, Penalty penalty) {
    this(centre, rho, metric, penalty, true);
  }

  /** On the coordinates that its metric lets move. */
  ProximalTerm within(ConfinedMetric confined) {
    int[] movable = confined.coordinates();
    Cut inside =
        new Cut(
            Vec.pick(centre.point(), movable), centre.value(), Vec.pick(centre.slope(), movable));
    return new ProximalTerm(inside, rho, confined.inside(), penalty.restrictedTo(movable), exact);
  }

  /** Minimises this term plus one cut, which lies {@code slack} below f at the centre. */
  public Trial minimiseWith(double[] slope, double slack) {
    double[] y = centre.point();
    if (isClosedForm()) {
      double[] direction = metric.factored().orElseThrow().solve(slope);
      double squared = Math.max(0, Vec.dot(slope, direction) / rho);
      Cut aggregate =
          new Cut(Vec.plus(y, -1 / rho, direction), centre.value() - slack - squared, slope);
      return new Trial(aggregate, slack, squared, rho);
    }
    Quadratic quadratic = new Quadratic(y, slope, rho, metric, penalty);
    boolean inBox = Double.isFinite(penalty.at(y));
    Move move = solve(quadratic, inBox);
    double[] x = move.point();
    double rise = Vec.dot(slope, Vec.minus(x, y));
    // The model falls by at least the squared step at an exact solution, but not at a rough one.
    double squared =
        inBox ? Math.min(move.squaredStep(), -rise - penalty.change(y, x)) : move.squaredStep();
    return new Trial(
        new Cut(x, centre.value() - slack + rise, slope), slack, Math.max(0, squared), rho);
  }

  private Move solve(Quadratic quadratic, boolean inBox) {
    if (isExact()) {
      return moveTo(quadratic.minimiser());
    }
    Optional<Move> projected = inBox ? ProjectedNewton.move(quadratic) : Optional.empty();
    return projected.orElseGet(() -> quadratic.roughMove());
  }

  private Move moveTo(double[] point) {
    return new Move(point, squaredLength(Vec.minus(point, centre.point())));
  }

  private double squaredLength(double[] step) {
    return rho * Vec.dot(step, metric.times(step));
  }

  /** Whether trial points are solved to the last digits, and not roughly. */
  boolean isExact() {
    return isClosedForm() || (exact && metric.factored().isPresent());
  }

  /** Whether a trial point takes one solve with a factor, and no search. */
  boolean isClosedForm() {
    return penalty.isNone() && metric.factored().isPresent();
  }

  /** The subproblem's value at a trial point, less a constant. */
  double valueAt(Trial trial) {
    if (isClosedForm()) {
      return -trial.slack() - trial.squaredStep() / 2;
    }
    double[] step = Vec.minus(trial.point(), centre.point());
    return Vec.dot(trial.aggregate().slope(), step)
        - trial.slack()
        + penalty.change(centre.point(), trial.point())
        + squaredLength(step) / 2;
  }

  /** The Hessian of the subproblem's dual in the weights of the cuts, with its sign changed. */
  double[][] dualCurvature(List<double[]> slopes, double[] trialPoint) {
    UnaryOperator<double[]> inverse =
        Quadratic.inverseOn(metric, penalty.offCorners(trialPoint), trialPoint.length);
    double[][] q = new double[slopes.size()][slopes.size()];
    // The weights sum to one, so only differences of slopes matter. Taking them first avoids
    // cancellation.
    List<double[]> turns = slopes.stream().map(slope -> Vec.minus(slope, slopes.get(0))).toList();
    for (int a = 1; a < q.length; a++) {
      double[] solved = inverse.apply(turns.get(a));
      for (int b = 1; b <= a; b++) {
        q[a][b] = Vec.dot(solved, turns.get(b)) / rho;
        q[b][a] = q[a][b];
      }
    }
    return q;
  }
}
