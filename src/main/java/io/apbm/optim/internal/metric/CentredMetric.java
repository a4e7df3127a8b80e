package io.apbm.optim.internal.metric;

/**
 * The metric {@code T' B T}, for a {@link Centring} T whose pivots, the intercepts, have no L1 term
 * and no bound.
 */
public record CentredMetric(FactoredMetric inner, Centring centring) implements FactoredMetric {
  @Override
  public double[] solve(double[] v) {
    return centring.invertInPlace(inner.solve(centring.invertTransposed(v)));
  }

  @Override
  public double[] times(double[] v) {
    return centring.applyTransposedInPlace(inner.times(centring.apply(v)));
  }

  @Override
  public FactoredMetric restrictedTo(int[] coordinates) {
    return new CentredMetric(inner.restrictedTo(coordinates), centring.restrictedTo(coordinates));
  }

  @Override
  public MetricTerms terms(int dimension) {
    return inner.terms(dimension).centredBy(centring);
  }

  @Override
  public FactoredMetric rescaled(double factor) {
    return new CentredMetric(inner.rescaled(factor), centring);
  }
}
