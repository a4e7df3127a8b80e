package io.apbm.optim.internal.metric;

import io.apbm.optim.internal.linalg.Vec;
import java.util.Arrays;
import java.util.List;

/**
 * The matrix {@code T' (block + diagonal) T}, whose block covers a working set. It is too large to
 * factor.
 *
 * @param centring T
 * @param variances the loss's own curvature along each coordinate inside T
 */
public record WorkingSetHessian(
    TriangleBlock block, double[] diagonal, Centring centring, double[] variances)
    implements Metric {
  /** The principal submatrix on these ascending coordinates, which include the block's. */
  public WorkingSetHessian restrictedTo(int[] kept) {
    int[] positions = new int[diagonal.length];
    for (int position = 0; position < kept.length; position++) {
      positions[kept[position]] = position;
    }
    int[] renumbered = Arrays.stream(block.coordinates()).map(j -> positions[j]).toArray();
    return new WorkingSetHessian(
        new TriangleBlock(block.triangle(), renumbered, block.columns()),
        Vec.pick(diagonal, kept),
        centring.restrictedTo(kept),
        Vec.pick(variances, kept));
  }

  /** The metric of a step: with more on the diagonal, and after BFGS updates. */
  public Metric forStep(double[] damping, List<SecantPair> pairs) {
    Metric damped =
        new WorkingSetHessian(block, Vec.plus(diagonal, 1, damping), centring, variances);
    // A product with the triangle runs on one core.
    List<double[]> images = pairs.parallelStream().map(pair -> damped.times(pair.step())).toList();
    return new ForStep(damped, LowRank.ofBfgs(pairs, images));
  }

  @Override
  public double[] times(double[] v) {
    double[] centred = centring.apply(v);
    double[] product = new double[v.length];
    for (int j = 0; j < v.length; j++) {
      product[j] = diagonal[j] * centred[j];
    }
    block.addProduct(centred, product);
    return centring.applyTransposedInPlace(product);
  }

  @Override
  public MetricTerms terms(int dimension) {
    return MetricTerms.of(List.of(block), 1, diagonal).centredBy(centring);
  }

  private record ForStep(Metric base, LowRank update) implements Metric {
    @Override
    public double[] times(double[] v) {
      double[] product = base.times(v);
      update.addProduct(v, product);
      return product;
    }

    @Override
    public MetricTerms terms(int dimension) {
      return base.terms(dimension).with(update);
    }
  }
}
