package io.apbm.optim.internal.paper;

/**
 * The pairs of rho and beta for which Theorem 1 holds: {@code beta >= 1 - 1 / (c + 2 sqrt(c) + 3)},
 * with {@code c = M / rho} and M the smoothness.
 */
public final class AdmissibleRange {
  /** Lets a pair on the edge of the range, such as (M, 5/6), pass despite rounding. */
  private static final double ROUNDING = 1e-12;

  private AdmissibleRange() {}

  public static double smallestBeta(double smoothness, double rho) {
    double c = smoothness / rho;
    return 1 - 1 / (c + 2 * Math.sqrt(c) + 3);
  }

  /** Infinite for a beta of 2/3 and below. */
  public static double smallestRho(double smoothness, double beta) {
    double rootOfC = Math.sqrt(1 / (1 - beta) - 2) - 1;
    return rootOfC > 0 ? smoothness / (rootOfC * rootOfC) : Double.POSITIVE_INFINITY;
  }

  public static boolean admits(double smoothness, double rho, double beta) {
    return rho > 0 && beta < 1 && beta >= smallestBeta(smoothness, rho) - ROUNDING;
  }
}
