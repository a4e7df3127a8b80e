package io.apbm.optim.internal.metric;

import io.apbm.optim.internal.linalg.Vec;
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

  /**
   * {@code H^-1 v} with all coordinates held but these, which are as for {@link #restrictedTo}. A
   * metric may approximate it, where that is much cheaper.
   */
  default double[] solveOn(int[] free, double[] v) {
    double[] solved = new double[v.length];
    Vec.place(restrictedTo(free).solve(Vec.pick(v, free)), free, solved);
    return solved;
  }

  /** An upper bound on {@code v' H v}. */
  default double squaredLengthBound(double[] v) {
    return Vec.dot(v, times(v));
  }

  /** This metric, with the part whose scale is a guess multiplied by the factor. */
  default FactoredMetric rescaled(double factor) {
    return this;
  }

  @Override
  default Optional<FactoredMetric> factored() {
    return Optional.of(this);
  }
}
