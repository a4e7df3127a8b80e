package io.apbm.optim.internal.adaptive;

import io.apbm.optim.internal.linalg.ParallelLoops;
import io.apbm.optim.internal.model.Penalty;
import java.util.Arrays;
import java.util.Optional;

/**
 * The last steps of a lasso. Its duality gap has two parts. One is the slack, {@code sum of |x| (l1
 * - |slope|)}. The other comes from the one slope that most exceeds its L1 weight, and among
 * dependent columns that falls only after a long drift which gains next to nothing. So once the
 * slack is small enough, steps may only move coefficients away from zero. That leaves no drift, and
 * brings every slope within its weight.
 *
 * @param tol the relative gap to prove; 0 for a fit that takes no such steps
 */
public record FeasibleSteps(Penalty penalty, double tol) {
  /** The share of the gap that the slack may take. These steps raise it. */
  private static final double SHARE = 0.3;

  /** The penalty for the step from this centre, if it is to be such a step. */
  public Optional<Penalty> at(double[] centre, double[] gradient, double value) {
    if (tol == 0 || !(slack(centre, gradient) < SHARE * tol * value)) {
      return Optional.empty();
    }
    double[] lowers = new double[centre.length];
    double[] uppers = new double[centre.length];
    Arrays.setAll(lowers, j -> centre[j] > 0 && penalty.l1()[j] > 0 ? centre[j] : penalty.lower(j));
    Arrays.setAll(uppers, j -> centre[j] < 0 && penalty.l1()[j] > 0 ? centre[j] : penalty.upper(j));
    return Optional.of(new Penalty(penalty.l1(), lowers, uppers));
  }

  private double slack(double[] x, double[] gradient) {
    return ParallelLoops.sum(
        x.length,
        (from, to) -> {
          double sum = 0;
          for (int j = from; j < to; j++) {
            if (x[j] != 0 && penalty.l1()[j] > 0) {
              sum += Math.max(0, x[j] * penalty.steepest(j, x[j], gradient[j]));
            }
          }
          return sum;
        });
  }
}
