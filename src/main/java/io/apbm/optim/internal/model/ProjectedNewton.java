package io.apbm.optim.internal.model;

import io.apbm.optim.internal.linalg.ParallelLoops;
import io.apbm.optim.internal.linalg.Vec;
import io.apbm.optim.internal.metric.FactoredMetric;
import java.util.Optional;

/**
 * A rough minimiser of a {@link Quadratic} in one solve: Newton's step on the coordinates that may
 * move, each stopped at zero or at its bound, as in OWL-QN. Once few coordinates change sign, a fit
 * takes as many passes as with coordinate descent, in half the time on the driver.
 */
final class ProjectedNewton {
  /** The share of the gain of Newton's step that the projection may lose. */
  private static final double MOST_LOST = 0.2;

  private ProjectedNewton() {}

  /**
   * Empty if the projection loses too much, or the metric has no factor. The centre is in the box.
   */
  static Optional<Move> move(Quadratic quadratic) {
    return quadratic.metric().factored().flatMap(metric -> move(quadratic, metric));
  }

  private static Optional<Move> move(Quadratic quadratic, FactoredMetric metric) {
    Penalty penalty = quadratic.penalty();
    double[] centre = quadratic.centre();
    double rho = quadratic.rho();
    double[] slope = penalty.leastSubgradient(centre, quadratic.slope());
    int[] free =
        ParallelLoops.where(centre.length, j -> slope[j] != 0 || !penalty.isCorner(j, centre[j]));
    double[] direction = metric.solveOn(free, slope);
    double squaredStep = Vec.dot(slope, direction) / rho;

    double[] point = new double[centre.length];
    double[] cutOff = new double[centre.length];
    ParallelLoops.forEach(
        centre.length,
        (from, to) -> {
          for (int j = from; j < to; j++) {
            double newton = centre[j] - direction[j] / rho;
            point[j] = stopAtCorner(penalty, j, centre[j], slope[j], newton);
            cutOff[j] = newton - point[j];
          }
        });
    return rho * metric.squaredLengthBound(cutOff) < MOST_LOST * squaredStep
        ? Optional.of(new Move(point, squaredStep))
        : Optional.empty();
  }

  /** A coordinate that starts at a corner may leave it only downhill. */
  private static double stopAtCorner(
      Penalty penalty, int j, double start, double slope, double end) {
    if (penalty.isCorner(j, start) && !(slope * (end - start) < 0)) {
      return start;
    }
    return Vec.clamp(end, penalty.cornerBelow(j, start), penalty.cornerAbove(j, start));
  }
}
