package io.apbm.optim.internal.metric;

/** The positive definite matrix H of the proximal term {@code rho/2 * (x-y)' H (x-y)}. */
public interface Metric {
  /** The identity, as in the paper. */
  static Metric euclidean() {
    return new ScalarMetric(1);
  }

  /** {@code H^-1 v}, in a new array. */
  double[] solve(double[] v);

  /** {@code H v}, in a new array. Called only beside L1 terms or bounds. */
  double[] times(double[] v);

  /**
   * The principal submatrix on the given ascending coordinates, among which are all that have
   * neither an L1 term nor a bound. Called only beside L1 terms or bounds.
   */
  Metric restrictedTo(int[] coordinates);

  /** This metric, with the part whose scale is a guess multiplied by the factor. */
  default Metric rescaled(double factor) {
    return this;
  }
}
