package io.apbm.optim.internal.bound;

import io.apbm.optim.internal.linalg.ParallelLoops;
import io.apbm.optim.internal.linalg.Vec;
import io.apbm.optim.internal.model.Penalty;

/**
 * Turns a cut of the loss into a lower bound on {@code loss + ridge + penalty}: with the exact
 * ridge and penalty added, the cut has a minimum in closed form. The loss is never negative.
 *
 * @param ridge the weights of {@code sum of ridge[j]/2 * x[j]^2}
 * @param noise the relative rounding error of the cuts
 */
public record DualFunction(
    double[] ridge, Penalty penalty, DualFeasibility feasibility, double noise) {
  /**
   * Makes a cut dual feasible: turns it into one whose slope is zero along every unpenalised
   * coordinate, such as the intercept. Otherwise its minimum would be minus infinity.
   */
  @FunctionalInterface
  public interface DualFeasibility {
    DualFeasibility NONE = (cut, best) -> cut;

    Affine level(Affine cut, double[] best);
  }

  /** The bound that a cut of the loss gives. The best point so far decides only how tight it is. */
  double at(Affine cut, double[] best) {
    return minimum(feasibility.level(cut, best));
  }

  /** The least value of the cut plus the ridge and the penalty, less what rounding may add. */
  private double minimum(Affine cut) {
    double share = finiteShare(cut.slope());
    double[] sumAndSize =
        ParallelLoops.sums(
            ridge.length,
            2,
            (from, to, sums) -> {
              double sum = 0;
              double size = 0;
              for (int j = from; j < to; j++) {
                double slope = share * cut.slope()[j];
                double excess = Math.abs(slope) - l1(j);
                double x = excess > 0 ? Math.copySign(excess / ridge[j], -slope) : 0;
                x = Vec.clamp(x, penalty.lower(j), penalty.upper(j));
                sum += (slope + ridge[j] / 2 * x) * x + l1(j) * Math.abs(x);
                size += Math.abs(slope * x);
              }
              sums[0] = sum;
              sums[1] = size;
            });
    double size = Math.abs(cut.constant()) + sumAndSize[1];
    return share * cut.constant() + sumAndSize[0] - (8 + Math.sqrt(ridge.length)) * noise * size;
  }

  /**
   * The largest t up to 1 for which {@code t * cut} plus the penalty is bounded below, as when a
   * lasso's dual point is rescaled. Since the loss is not negative, that is a cut too.
   */
  private double finiteShare(double[] slope) {
    return ParallelLoops.reduce(
        ridge.length,
        1,
        Math::min,
        (from, to) -> {
          double share = 1;
          for (int j = from; j < to; j++) {
            if (ridge[j] == 0 && Math.abs(slope[j]) > l1(j)) {
              if (Double.isInfinite(slope[j] > 0 ? penalty.lower(j) : penalty.upper(j))) {
                share = Math.min(share, (1 - 1e-15) * l1(j) / Math.abs(slope[j]));
              }
            }
          }
          return share;
        });
  }

  double l1(int j) {
    return penalty.isNone() ? 0 : penalty.l1()[j];
  }
}
