package io.apbm.optim.internal.metric;

/** The metric {@code T' B T}, for a {@link Shear} T whose pivots have no L1 term and no bound. */
public record ShearedMetric(FactoredMetric inner, Shear shear) implements FactoredMetric {
  @Override
  public double[] solve(double[] v) {
    return shear.invertInPlace(inner.solve(shear.invertTransposed(v)));
  }

  @Override
  public double[] times(double[] v) {
    return shear.applyTransposedInPlace(inner.times(shear.apply(v)));
  }

  @Override
  public FactoredMetric restrictedTo(int[] coordinates) {
    return new ShearedMetric(inner.restrictedTo(coordinates), shear.restrictedTo(coordinates));
  }

  @Override
  public MetricTerms terms(int dimension) {
    return inner.terms(dimension).shearedBy(shear);
  }

  @Override
  public FactoredMetric rescaled(double factor) {
    return new ShearedMetric(inner.rescaled(factor), shear);
  }
}
