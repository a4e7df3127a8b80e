package io.apbm.optim.internal.metric;

import io.apbm.optim.internal.linalg.ParallelLoops;
import io.apbm.optim.internal.linalg.Vec;
import java.util.List;
import java.util.stream.Stream;

/**
 * Dense blocks on disjoint sets of coordinates, and a diagonal on the rest.
 *
 * @param diagonal positive for every coordinate, and unused where a block stands
 * @param trustBlocks whether rescaling leaves the blocks alone
 */
public record BlockMetric(
    List<DenseBlock> blocks, double[] diagonal, boolean trustBlocks, double scale)
    implements FactoredMetric {
  /** A product with a block of this side takes as long as waking a thread. */
  private static final int LARGE_BLOCK = 200;

  @Override
  public double[] solve(double[] v) {
    double[] out = new double[v.length];
    ParallelLoops.forEach(
        v.length,
        (from, to) -> {
          for (int j = from; j < to; j++) {
            out[j] = v[j] / (scale * diagonal[j]);
          }
        });
    eachBlock().forEach(block -> block.solve(v, trustBlocks ? 1 : scale, out));
    return out;
  }

  @Override
  public double[] times(double[] v) {
    double[] out = new double[v.length];
    ParallelLoops.forEach(
        v.length,
        (from, to) -> {
          for (int j = from; j < to; j++) {
            out[j] = v[j] * (scale * diagonal[j]);
          }
        });
    eachBlock().forEach(block -> block.times(v, trustBlocks ? 1 : scale, out));
    return out;
  }

  /** Large blocks go to a core each, which also factors its block. */
  private Stream<DenseBlock> eachBlock() {
    boolean large = blocks.size() > 1 && blocks.get(0).coordinates().length >= LARGE_BLOCK;
    return large ? blocks.parallelStream() : blocks.stream();
  }

  @Override
  public FactoredMetric restrictedTo(int[] coordinates) {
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
  public FactoredMetric rescaled(double factor) {
    return new BlockMetric(blocks, diagonal, trustBlocks, scale * factor);
  }
}
