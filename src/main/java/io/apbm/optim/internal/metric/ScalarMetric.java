package io.apbm.optim.internal.metric;

import io.apbm.optim.internal.linalg.Vec;
import java.util.Arrays;
import java.util.List;

/** A multiple of the identity. */
public record ScalarMetric(double scale) implements FactoredMetric {
  @Override
  public double[] solve(double[] v) {
    return Vec.scaled(1 / scale, v);
  }

  @Override
  public double[] times(double[] v) {
    return Vec.scaled(scale, v);
  }

  @Override
  public FactoredMetric restrictedTo(int[] coordinates) {
    return this;
  }

  @Override
  public MetricTerms terms(int dimension) {
    double[] diagonal = new double[dimension];
    Arrays.fill(diagonal, scale);
    return MetricTerms.of(List.of(), 1, diagonal);
  }

  @Override
  public FactoredMetric rescaled(double factor) {
    return new ScalarMetric(scale * factor);
  }
}
