package io.apbm.optim.internal.bound;

import io.apbm.optim.internal.linalg.Arithmetic;
import io.apbm.optim.internal.linalg.Indices;
import io.apbm.optim.internal.linalg.ParallelLoops;
import io.apbm.optim.internal.linalg.SimplexQp;
import io.apbm.optim.internal.linalg.Vec;
import io.apbm.optim.internal.metric.Curvature;
import io.apbm.optim.internal.model.Cut;
import io.apbm.optim.internal.model.Penalty;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The dual bound of a convex combination (a mix) of the latest cuts. Any mix lies below the loss,
 * so a poor one only makes the bound looser. It needs a penalty on the coefficients, and is loose
 * where some coefficient's penalty is very weak, as with large unstandardised columns.
 */
public final class DualBound implements LowerBound {
  /** A bound above this share of the value is near its end. */
  private static final double NEAR = 0.99;

  // The most cuts that are kept for the intercepts' sake, and the most numbers in them.
  private static final int MOST_CANCELLED = 6;
  private static final int SPARE_NUMBERS = 1 << 23;

  private final DualFunction dual;
  private final double[] ridge;
  private final int[] withoutRidge;

  /** One over the root of each ridge. */
  private final double[] softness;

  private final Penalty penalty;
  private final int capacity;

  /** The last mix, then the latest cuts of the loss. */
  private final List<Affine> cuts = new ArrayList<>();

  private double bound;

  /** Starts from the bound 0. */
  public DualBound(DualFunction dual) {
    this.dual = dual;
    ridge = dual.ridge();
    withoutRidge = Indices.where(ridge.length, j -> ridge[j] == 0);
    penalty = dual.penalty();
    softness = Arrays.stream(ridge).map(weight -> 1 / Math.sqrt(weight)).toArray();

    // The Gram matrix of the cuts costs capacity^2 inner products, which must stay small beside a
    // pass.
    double affordable = Math.sqrt(2e6 / (ridge.length + 1));
    // A slope along an intercept lowers the bound in proportion, and it takes one more cut to
    // cancel each.
    int unpenalised =
        (int)
            Arrays.stream(withoutRidge).filter(j -> dual.l1(j) == 0).limit(MOST_CANCELLED).count();
    capacity =
        (int)
            Vec.clamp(
                affordable, 2 + Math.min(unpenalised, SPARE_NUMBERS / (ridge.length + 1)), 12);
  }

  @Override
  public double improve(List<Cut> fresh, @Nullable Curvature curvature, double[] best) {
    for (Cut cut : fresh) {
      if (cuts.size() == capacity) {
        cuts.remove(1);
      }
      cuts.add(Affine.ofLoss(cut, ridge));
    }
    if (cuts.size() == 1) {
      cuts.add(cuts.get(0));
    }
    Affine mix = mix(best);

    double minimum = dual.at(mix, best);
    if (minimum > bound) {
      bound = minimum;
    }
    if (withoutRidge.length == ridge.length
        && bound > NEAR * (fresh.get(0).value() + penalty.at(best))) {
      // The mix balances the slopes around their L1 weights, and the latest cut may lie within them
      // all.
      bound = Math.max(bound, dual.at(cuts.get(cuts.size() - 1), best));
    }
    cuts.set(0, mix);
    return bound;
  }

  /** The mix that maximises a quadratic approximation of the bound at the best point. */
  private Affine mix(double[] best) {
    int count = cuts.size();
    List<double[]> cutSlopes = cuts.stream().map(Affine::slope).toList();
    double typical = typicalResidual(best, cutSlopes.get(count - 1));
    double[] products =
        ParallelLoops.sums(
            best.length,
            count * (count + 1),
            (from, to, sums) -> addProducts(best, typical, from, to, sums));
    double[][] q = new double[count][count];
    double[] slopes = new double[count];
    for (int a = 0; a < count; a++) {
      for (int b = 0; b <= a; b++) {
        q[a][b] = products[a * count + b];
        q[b][a] = q[a][b];
      }
      slopes[a] = -cuts.get(a).constant() - products[count * count + a];
    }
    double[] weights = new double[count];
    weights[count - 1] = 1;
    weights = SimplexQp.minimise(q, weights, Vec.plus(slopes, 1, q[count - 1]));
    double[] constants = cuts.stream().mapToDouble(Affine::constant).toArray();
    return new Affine(Vec.dot(weights, constants), Vec.combination(weights, cutSlopes));
  }

  /**
   * Adds a range of coordinates to two sums: the lower triangle of the Gram matrix of the cuts'
   * weighted residuals, and, stored after that matrix, each cut's {@code slope . best}.
   */
  private void addProducts(double[] best, double typical, int from, int to, double[] sums) {
    int count = cuts.size();
    int length = to - from;
    double[] newest = cuts.get(count - 1).slope();
    double usual = 1 / Math.sqrt(typical);
    double[] weights = new double[length];
    double[] pulls = new double[length];
    for (int j = from; j < to; j++) {
      double residual = penalty.steepest(j, best[j], newest[j] + ridge[j] * best[j]);
      if (residual != 0 || !penalty.isCorner(j, best[j])) {
        // A residual r lowers the bound by r^2 / (2 ridge). Without a ridge it does so in
        // proportion to r, which r^2 / typical imitates.
        weights[j - from] = ridge[j] > 0 ? softness[j] : usual;
        pulls[j - from] = residual - newest[j];
      }
    }
    double[][] residuals = new double[count][length];
    for (int a = 0; a < count; a++) {
      double[] slope = cuts.get(a).slope();
      for (int i = 0; i < length; i++) {
        residuals[a][i] = weights[i] * (slope[from + i] + pulls[i]);
      }
      for (int b = 0; b <= a; b++) {
        sums[a * count + b] = Vec.dot(residuals[a], residuals[b]);
      }
      sums[count * count + a] = Arithmetic.BEST.dot(slope, from, best, from, length);
    }
  }

  private double typicalResidual(double[] best, double[] slope) {
    return ParallelLoops.reduce(
            withoutRidge.length,
            1e-16,
            Math::max,
            (from, to) -> {
              double largest = 0;
              for (int at = from; at < to; at++) {
                int j = withoutRidge[at];
                double residual = Math.abs(penalty.steepest(j, best[j], slope[j]));
                largest = residual > largest ? residual : largest;
              }
              return largest;
            })
        / 10;
  }
}
