package io.apbm.optim;

/**
 * The parameter ranges and bounds of the paper's Theorem 1, for a convex function whose gradient
 * has the Lipschitz constant {@code smoothness} (the paper's M).
 */
public final class Theorem {
  /** Lets a pair on the edge of the range, such as (M, 5/6), pass despite rounding. */
  private static final double ROUNDING = 1e-12;

  private Theorem() {}

  /** The least beta that the theorem admits beside this rho. */
  public static double smallestBeta(double smoothness, double rho) {
    double c = smoothness / rho;
    return 1 - 1 / (c + 2 * Math.sqrt(c) + 3);
  }

  /** The least rho that the theorem admits beside this beta: infinite for 2/3 and below. */
  public static double smallestRho(double smoothness, double beta) {
    double rootOfC = Math.sqrt(1 / (1 - beta) - 2) - 1;
    return rootOfC > 0 ? smoothness / (rootOfC * rootOfC) : Double.POSITIVE_INFINITY;
  }

  /** Whether the pair is in the theorem's range. */
  public static boolean admits(double smoothness, double rho, double beta) {
    return rho > 0 && beta < 1 && beta >= smallestBeta(smoothness, rho) - ROUNDING;
  }

  /** The bound on {@code f(x_k) - f*}, from a start at this distance from the nearest minimiser. */
  public static double gapBound(double rho, double distance, int k) {
    return 2 * rho * distance * distance / ((double) k * k);
  }

  /** Lemma 1: the most iterations of one call of ProxDescent. */
  public static double innerStepBound(double smoothness, double rho, double beta) {
    return 16 * Math.pow(smoothness / rho + 1, 3) / ((1 - beta) * (1 - beta));
  }

  /** The bound on all iterations, inner ones included, until the gap is at most {@code gap}. */
  public static double totalStepBound(
      double smoothness, double rho, double beta, double distance, double gap) {
    return innerStepBound(smoothness, rho, beta) * distance * Math.sqrt(2 * rho / gap);
  }
}
