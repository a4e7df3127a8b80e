package io.apbm.optim.internal.metric;

import io.apbm.optim.internal.linalg.Vec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A metric plus a {@link LowRank} matrix. */
final class LowRankMetric implements FactoredMetric {
  /** One term {@code -weight * u u'} of the inverse, by the formula of Sherman and Morrison. */
  private record Correction(double[] u, double weight) {}

  private final FactoredMetric base;
  private final LowRank update;
  private final List<Correction> corrections = new ArrayList<>();

  LowRankMetric(FactoredMetric base, LowRank update) {
    this.base = base;
    this.update = update;
  }

  @Override
  public double[] solve(double[] v) {
    if (corrections.isEmpty()) {
      // Additions come first, so that every matrix on the way is positive definite.
      update.added().forEach(vector -> correct(vector, 1));
      update.removed().forEach(vector -> correct(vector, -1));
    }
    return solveSoFar(v);
  }

  private void correct(double[] vector, int sign) {
    double[] u = solveSoFar(vector);
    double pivot = 1 + sign * Vec.dot(vector, u);
    corrections.add(new Correction(u, sign / Math.max(pivot, 1e-14)));
  }

  private double[] solveSoFar(double[] v) {
    double[] x = base.solve(v);
    List<double[]> vectors = corrections.stream().map(Correction::u).toList();
    double[] factors = Vec.dots(vectors, v);
    Arrays.setAll(factors, i -> -corrections.get(i).weight() * factors[i]);
    Vec.addCombination(x, factors, vectors);
    return x;
  }

  @Override
  public double[] times(double[] v) {
    double[] out = base.times(v);
    update.addProduct(v, out);
    return out;
  }

  @Override
  public FactoredMetric restrictedTo(int[] coordinates) {
    return new LowRankMetric(base.restrictedTo(coordinates), update.restrictedTo(coordinates));
  }

  @Override
  public MetricTerms terms(int dimension) {
    return base.terms(dimension).with(update);
  }
}
