package io.apbm.optim;

import io.apbm.optim.internal.paper.AdmissibleRange;

/**
 * The parameter ranges and bounds of the paper's Theorem 1, for a convex function whose gradient
 * has the Lipschitz constant {@code smoothness} (the paper's M).
 */
public final class Theorem {

  private Theorem() {}

  /** The least beta that the theorem admits beside this rho. */
  public static double smallestBeta(double smoothness, double rho) {
    return AdmissibleRange.smallestBeta(smoothness, rho);
  }

  /** The least rho that the theorem admits beside this beta: infinite for 2/3 and below. */
  public static double smallestRho(double smoothness, double beta) {
    return AdmissibleRange.smallestRho(smoothness, beta);
  }

  /** Whether the pair is in the theorem's range. */
  public static boolean admits(double smoothness, double rho, double beta) {
    return AdmissibleRange.admits(smoothness, rho, beta);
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
