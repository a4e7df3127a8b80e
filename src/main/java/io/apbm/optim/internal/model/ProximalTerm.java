package io.apbm.optim.internal.model;

import io.apbm.optim.internal.linalg.Vec;
import io.apbm.optim.internal.metric.Metric;
import java.util.List;
import java.util.stream.IntStream;

/** All of a subproblem but its model: {@code penalty(x) + rho/2 * |x - centre|^2} in a metric. */
public record ProximalTerm(Cut centre, double rho, Metric metric, Penalty penalty) {
  /** Far more than a well-posed subproblem takes; it only ends cycles that rounding causes. */
  private static final int MOST_FACES = 200;

  /** A face that adds less than this share to the gain ends the search. */
  private static final double NEGLIGIBLE = 0.05;

  /** Minimises this term plus one cut, which lies {@code slack} below f at the centre. */
  public Trial minimiseWith(double[] slope, double slack) {
    double[] y = centre.point();
    if (penalty.isNone()) {
      double[] direction = metric.solve(slope);
      double squared = Math.max(0, Vec.dot(slope, direction) / rho);
      Cut aggregate =
          new Cut(Vec.plus(y, -1 / rho, direction), centre.value() - slack - squared, slope);
      return new Trial(aggregate, slack, squared, rho);
    }
    double[] x = penalty.clip(y);
    double[] pull = Vec.scaled(rho, metric.times(Vec.minus(x, y)));
    double gained = 0;
    boolean settled = false;
    for (int round = 0; round < MOST_FACES; round++) {
      Face face = new Face(penalty, x, Vec.plus(slope, 1, pull));
      if (settled && !face.widens) {
        break;
      }
      Face.Move move = face.descend(metric, rho);
      if (!(move.gain() > 0)) {
        break;
      }
      Vec.place(move.to(), face.coordinates, x);
      pull = Vec.scaled(rho, metric.times(Vec.minus(x, y)));
      gained += move.gain();
      settled = move.settled();
      if (settled && move.gain() < NEGLIGIBLE * gained) {
        break;
      }
    }
    double[] step = Vec.minus(x, y);
    Cut aggregate = new Cut(x, centre.value() - slack + Vec.dot(slope, step), slope);
    return new Trial(aggregate, slack, Math.max(0, Vec.dot(step, pull)), rho);
  }

  /** The subproblem's value at a trial point, less f at the centre. */
  double valueAt(Trial trial) {
    double model = trial.aggregate().value() - centre.value();
    return penalty.isNone()
        ? -trial.slack() - trial.squaredStep() / 2
        : model + penalty.at(trial.point()) + trial.squaredStep() / 2;
  }

  /** How fast each cut's value at the trial point falls as weight moves to another. */
  double[][] dualCurvature(List<double[]> slopes, double[] trialPoint) {
    Metric onFace = metric;
    List<double[]> parts = slopes;
    if (!penalty.isNone()) {
      int[] free =
          IntStream.range(0, trialPoint.length)
              .filter(j -> !penalty.isCorner(j, trialPoint[j]))
              .toArray();
      onFace = metric.restrictedTo(free);
      parts = slopes.stream().map(slope -> Vec.pick(slope, free)).toList();
    }
    double[][] q = new double[parts.size()][parts.size()];
    for (int a = 0; a < q.length; a++) {
      double[] solved = onFace.solve(parts.get(a));
      for (int b = 0; b <= a; b++) {
        q[a][b] = Vec.dot(solved, parts.get(b)) / rho;
        q[b][a] = q[a][b];
      }
    }
    return q;
  }
}
