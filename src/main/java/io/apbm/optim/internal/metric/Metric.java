package io.apbm.optim.internal.metric;

import org.jspecify.annotations.Nullable;

/** The positive definite matrix H of the proximal term {@code rho/2 * (x-y)' H (x-y)}. */
public interface Metric {
  /** The identity, as in the paper. */
  static Metric euclidean() {
    return new ScalarMetric(1);
  }

  /** {@code H^-1 v}, in a new array. */
  double[] solve(double[] v);

  /** {@code H v}, in a new array. */
  double[] times(double[] v);

  /**
   * The principal submatrix on the given ascending coordinates, among which are all that have
   * neither an L1 term nor a bound. Called only beside L1 terms or bounds.
   */
  Metric restrictedTo(int[] coordinates);

  /** The metric in the form that coordinate descent works on. */
  MetricTerms terms(int dimension);

  /**
   * Whether {@link #solve} and {@link #restrictedTo} are offered. A large sparse matrix has no
   * affordable factor.
   */
  default boolean isFactored() {
    return true;
  }

  /** The coordinates to which a step is confined; null if all may move. */
  default int @Nullable [] workingSet() {
    return null;
  }

  /** This metric, with the part whose scale is a guess multiplied by the factor. */
  default Metric rescaled(double factor) {
    return this;
  }
}
