package io.apbm.optim.internal.bound;

import io.apbm.optim.internal.linalg.SimplexQp;
import io.apbm.optim.internal.linalg.Vec;
import io.apbm.optim.internal.model.Cut;
import io.apbm.optim.internal.model.Penalty;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A lower bound for {@code loss + ridge + penalty}, where the loss is never negative and f is the
 * loss plus the ridge. Any convex mix of the loss's cuts lies below the loss, and with the exact
 * ridge and penalty it has a minimum in closed form. The choice of the mix decides only how tight
 * the bound is.
 */
public final class DualBound implements LowerBound {
  /** Turns a cut of the loss into one that does not fall along any unpenalised coordinate. */
  @FunctionalInterface
  public interface Balance {
    Affine level(Affine cut, double[] best);
  }

  private final double[] ridge;
  private final Penalty penalty;
  private final Balance balance;
  private final double noise;
  private final int capacity;

  /** The last mix, then the latest cuts of the loss. */
  private final List<Affine> cuts = new ArrayList<>();

  private double bound;

  /**
   * Starts from the bound 0.
   *
   * @param ridge the weights of {@code sum of ridge[j]/2 * x[j]^2}
   * @param noise the relative rounding error of the cuts
   */
  public DualBound(double[] ridge, Penalty penalty, Balance balance, double noise) {
    this.ridge = ridge;
    this.penalty = penalty;
    this.balance = balance;
    this.noise = noise;
    // Mixing costs capacity^2 sweeps, which must stay small beside a pass.
    capacity = (int) Vec.clamp(Math.sqrt(2e6 / (ridge.length + 1)), 2, 12);
  }

  @Override
  public double improve(List<Cut> fresh, double[] best) {
    for (Cut cut : fresh) {
      if (cuts.size() == capacity) {
        cuts.remove(1);
      }
      cuts.add(withoutRidge(cut));
    }
    if (cuts.size() == 1) {
      cuts.add(cuts.get(0));
    }
    Affine mix = mix(best);
    double minimum = minimum(balance.level(mix, best));
    if (minimum > bound) {
      bound = minimum;
    }
    cuts.set(0, mix);
    return bound;
  }

  private Affine withoutRidge(Cut cut) {
    double[] x = cut.point();
    double[] slope = new double[x.length];
    double constant = cut.value();
    double offset = 0;
    for (int j = 0; j < x.length; j++) {
      slope[j] = cut.slope()[j] - ridge[j] * x[j];
      offset += (slope[j] + ridge[j] / 2 * x[j]) * x[j];
    }
    return new Affine(constant - offset, slope);
  }

  /** The mix that is best for a quadratic stand-in of the bound around the best point. */
  private Affine mix(double[] best) {
    int count = cuts.size();
    double[] newest = cuts.get(count - 1).slope();
    double[] roots = new double[best.length];
    double[] pulls = new double[best.length];
    double typical = typicalResidual(best, newest);
    for (int j = 0; j < best.length; j++) {
      double slope = newest[j] + ridge[j] * best[j];
      double residual = penalty.steepest(j, best[j], slope);
      if (residual != 0 || !penalty.isCorner(j, best[j])) {
        // Without a ridge a residual costs in proportion to its size, which this weight mimics.
        roots[j] = 1 / Math.sqrt(ridge[j] > 0 ? ridge[j] : typical);
        pulls[j] = residual - newest[j];
      }
    }
    double[][] residuals = new double[count][best.length];
    double[][] q = new double[count][count];
    double[] slopes = new double[count];
    for (int a = 0; a < count; a++) {
      Affine cut = cuts.get(a);
      for (int j = 0; j < best.length; j++) {
        residuals[a][j] = roots[j] * (cut.slope()[j] + pulls[j]);
      }
      for (int b = 0; b <= a; b++) {
        q[a][b] = Vec.dot(residuals[a], residuals[b]);
        q[b][a] = q[a][b];
      }
      slopes[a] = -cut.constant() - Vec.dot(cut.slope(), best);
    }
    double[] weights = new double[count];
    weights[count - 1] = 1;
    if (Arrays.stream(q).allMatch(row -> Vec.norm(row) < 1e100)) {
      weights = SimplexQp.minimise(q, weights, Vec.plus(slopes, 1, q[count - 1]));
    }
    double constant = 0;
    double[] slope = new double[best.length];
    for (int a = 0; a < count; a++) {
      constant += weights[a] * cuts.get(a).constant();
      Vec.addTo(slope, weights[a], cuts.get(a).slope());
    }
    return new Affine(constant, slope);
  }

  private double typicalResidual(double[] best, double[] slope) {
    double largest = 1e-16;
    for (int j = 0; j < best.length; j++) {
      if (ridge[j] == 0) {
        largest = Math.max(largest, Math.abs(penalty.steepest(j, best[j], slope[j])));
      }
    }
    return largest / 10;
  }

  /** The least value of the cut plus the ridge and the penalty, less what rounding may add. */
  private double minimum(Affine cut) {
    double share = finiteShare(cut.slope());
    double sum = 0;
    double size = Math.abs(cut.constant());
    for (int j = 0; j < ridge.length; j++) {
      double slope = share * cut.slope()[j];
      double excess = Math.abs(slope) - l1(j);
      double x = excess > 0 ? Math.copySign(excess / ridge[j], -slope) : 0;
      x = penalty.isNone() ? x : Vec.clamp(x, penalty.lower()[j], penalty.upper()[j]);
      sum += (slope + ridge[j] / 2 * x) * x + l1(j) * Math.abs(x);
      size += Math.abs(slope * x);
    }
    return share * cut.constant() + sum - (8 + Math.sqrt(ridge.length)) * noise * size;
  }

  /** How much of the cut can be mixed with "the loss is at least 0" and leave a finite minimum. */
  private double finiteShare(double[] slope) {
    double share = 1;
    for (int j = 0; j < ridge.length; j++) {
      if (ridge[j] == 0 && Math.abs(slope[j]) > l1(j)) {
        double[] ends = slope[j] > 0 ? penalty.lower() : penalty.upper();
        if (penalty.isNone() || Double.isInfinite(ends[j])) {
          share = Math.min(share, (1 - 1e-15) * l1(j) / Math.abs(slope[j]));
        }
      }
    }
    return share;
  }

  private double l1(int j) {
    return penalty.isNone() ? 0 : penalty.l1()[j];
  }
}
