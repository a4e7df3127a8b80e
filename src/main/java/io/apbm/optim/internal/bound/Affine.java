package io.apbm.optim.internal.bound;

import io.apbm.optim.internal.linalg.ParallelLoops;
import io.apbm.optim.internal.linalg.Vec;
import io.apbm.optim.internal.model.Cut;

/** The function {@code constant + slope . x}, where it is known to lie below a loss. */
public record Affine(double constant, double[] slope) {
  /** Within this distance of the origin, {@link DualFunction} allows for the rounding of a cut. */
  private static final double NEAR = 100;

  /** Of the constant, for each unit beyond. */
  private static final double ROUNDING = 1e-15;

  /**
   * Turns a cut of {@code loss + ridge} into one of the loss alone. The ridge is {@code sum of
   * ridge[j]/2 * x[j]^2}.
   */
  static Affine ofLoss(Cut cut, double[] ridge) {
    double[] x = cut.point();
    double[] slope = new double[x.length];
    double linearPart =
        ParallelLoops.sum(
            x.length,
            (from, to) -> {
              double sum = 0;
              for (int j = from; j < to; j++) {
                slope[j] = cut.slope()[j] - ridge[j] * x[j];
                sum += (slope[j] + ridge[j] / 2 * x[j]) * x[j];
              }
              return sum;
            });
    // The constant is a difference of terms that grow with the point, and so does its rounding
    // error.
    double rounding = ROUNDING * Math.min(1, cut.value()) * Math.max(0, Vec.norm(x) - NEAR);
    return new Affine(cut.value() - linearPart - rounding, slope);
  }
}
