package io.apbm.optim.internal.stop;

/**
 * What a run keeps of each pass. Users see it as {@code Progress}, which explains the components.
 */
public record PassRecord(
    int pass,
    int iteration,
    double value,
    double gapBound,
    int nullSteps,
    double rho,
    double seconds) {
  /** A bound on value / optimum - 1. */
  public double relativeGap() {
    return relativeGap(value, gapBound);
  }

  /** The same, from the bound on their difference. */
  public static double relativeGap(double value, double gapBound) {
    return gapBound == 0
        ? 0
        : gapBound < value ? gapBound / (value - gapBound) : Double.POSITIVE_INFINITY;
  }
}
