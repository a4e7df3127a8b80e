package io.apbm.optim.internal.metric;

import io.apbm.optim.internal.linalg.Vec;
import java.util.List;

/**
 * Dense blocks on disjoint sets of coordinates, and a diagonal on the rest.
 *
 * @param diagonal positive for every coordinate, and unused where a block stands
 * @param trustBlocks whether rescaling leaves the blocks alone
 */
public record BlockMetric(
    List<DenseBlock> blocks, double[] diagonal, boolean trustBlocks, double scale)
    implements Metric {
  @Override
  public double[] solve(double[] v) {
    double[] out = new double[v.length];
    for (int j = 0; j < v.length; j++) {
      out[j] = v[j] / (scale * diagonal[j]);
    }
    blocks.forEach(block -> block.solve(v, trustBlocks ? 1 : scale, out));
    return out;
  }

  @Override
  public double[] times(double[] v) {
    double[] out = new double[v.length];
    for (int j = 0; j < v.length; j++) {
      out[j] = v[j] * (scale * diagonal[j]);
    }
    blocks.forEach(block -> block.times(v, trustBlocks ? 1 : scale, out));
    return out;
  }

  @Override
  public Metric restrictedTo(int[] coordinates) {
    List<DenseBlock> parts = blocks.stream().map(b -> b.restrictedTo(coordinates)).toList();
    return new BlockMetric(parts, Vec.pick(diagonal, coordinates), trustBlocks, scale);
  }

  @Override
  public MetricTerms terms(int dimension) {
    double[] outside = Vec.scaled(scale, diagonal);
    for (DenseBlock block : blocks) {
      Vec.place(new double[block.coordinates().length], block.coordinates(), outside);
    }
    return MetricTerms.of(blocks, trustBlocks ? 1 : scale, outside);
  }

  @Override
  public Metric rescaled(double factor) {
    return new BlockMetric(blocks, diagonal, trustBlocks, scale * factor);
  }
}
