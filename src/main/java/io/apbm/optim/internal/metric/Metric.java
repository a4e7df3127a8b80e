package io.apbm.optim.internal.metric;

import java.util.Optional;

/** The positive definite matrix H of the proximal term {@code rho/2 * (x-y)' H (x-y)}. */
public interface Metric {
  /** The identity, as in the paper. */
  static FactoredMetric euclidean() {
    return new ScalarMetric(1);
  }

  /** {@code H v}, in a new array. */
  double[] times(double[] v);

  /** The metric in the form that coordinate descent works on. */
  MetricTerms terms(int dimension);

  /** This metric with its inverse; empty if factoring it would cost too much. */
  default Optional<FactoredMetric> factored() {
    return Optional.empty();
  }
}
