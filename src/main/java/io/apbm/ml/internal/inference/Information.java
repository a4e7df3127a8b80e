package io.apbm.ml.internal.inference;

import io.apbm.optim.internal.linalg.SemidefiniteFactor;
import io.apbm.optim.internal.linalg.Vec;
import io.apbm.optim.internal.metric.Centring;
import io.apbm.rdd.internal.logistic.Hessian;
import java.util.Arrays;
import java.util.List;

/**
 * The Hessian of the mean loss on the free coordinates, and its generalised inverse. It is measured
 * with the columns centred, so vectors pass through that {@link Centring} on their way in and out.
 */
final class Information {
  /** A smaller share of a null vector's largest entry is rounding. */
  private static final double NULL_ENTRY = 1e-6;

  private final Centring centring;
  private final SemidefiniteFactor factor;

  /** A coordinate is tested against those before it among the free ones. */
  Information(Hessian hessian, int[] free, long rows) {
    centring = hessian.centring();
    double rounding = 1e-15 * (30 + Math.sqrt((double) rows));
    factor = new SemidefiniteFactor(hessian.block(0), free, hessian.uncentredDiagonal(), rounding);
  }

  double[] newtonStep(double[] gradient) {
    return Vec.scaled(
        -1, centring.invertInPlace(factor.solve(centring.invertTransposed(gradient))));
  }

  /** The variance of {@code form . x}, times the total weight. */
  double variance(double[] form) {
    return factor.inverseForm(centring.invertTransposed(form));
  }

  /** The directions along which the loss has no curvature. */
  List<SemidefiniteFactor.Dependent> flatDirections() {
    return factor.dependents().stream()
        .map(
            flat ->
                new SemidefiniteFactor.Dependent(
                    flat.coordinate(), centring.invertInPlace(flat.nullVector().clone())))
        .toList();
  }

  /** The direction without the entries that only rounding has put there. */
  static double[] withoutRounding(double[] direction) {
    double least = NULL_ENTRY * Arrays.stream(direction).map(Math::abs).reduce(0, Math::max);
    return Arrays.stream(direction).map(entry -> Math.abs(entry) > least ? entry : 0).toArray();
  }

  /** Whether {@code form . x} changes along the direction by more than rounding. */
  static boolean changes(double[] form, int[] support, double[] direction) {
    double change = 0;
    double size = 0;
    for (int j : support) {
      change += form[j] * direction[j];
      size += Math.abs(form[j] * direction[j]);
    }
    return Math.abs(change) > 10 * NULL_ENTRY * size;
  }
}
