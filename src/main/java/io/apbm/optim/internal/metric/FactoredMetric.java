package io.apbm.optim.internal.metric;

import java.util.Optional;

/** A metric in which linear systems are solved directly, and not by iteration. */
public interface FactoredMetric extends Metric {
  /** {@code H^-1 v}, in a new array. */
  double[] solve(double[] v);

  /**
   * The principal submatrix on these ascending coordinates, which must include every one that has
   * neither an L1 term nor a bound.
   */
  FactoredMetric restrictedTo(int[] coordinates);

  /** This metric, with the part whose scale is a guess multiplied by the factor. */
  default FactoredMetric rescaled(double factor) {
    return this;
  }

  @Override
  default Optional<FactoredMetric> factored() {
    return Optional.of(this);
  }
}
