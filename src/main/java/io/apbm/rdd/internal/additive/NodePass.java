package io.apbm.rdd.internal.additive;

import io.apbm.optim.internal.linalg.Arithmetic;
import io.apbm.rdd.internal.aggregate.Aggregation;
import io.apbm.rdd.internal.aggregate.Range;
import io.apbm.rdd.internal.aggregate.Shipped;
import io.apbm.rdd.internal.cache.CachedTiles;
import io.apbm.rdd.internal.data.Block;
import io.apbm.rdd.internal.data.Subset;
import io.apbm.rdd.internal.data.Untiler;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Sums over the rows at the nodes of an additive model. They lie in one array: the loss and the
 * weight; the gradient, class by class; and with curvature the diagonal likewise, and then the
 * blocks.
 */
public record NodePass(Shipped<Query> query, int size)
    implements Aggregation<Object[], NodePass.Part> {
  public static final int LOSS = 0;
  public static final int WEIGHT = 1;
  public static final int GRADIENT = 2;

  /**
   * What a pass measures.
   *
   * @param table the values at the nodes, class by class; empty to get the rows' weights at the
   *     nodes in place of a gradient
   * @param rates empty for no curvature. A row enters the blocks with the chance of its own
   *     curvature times the highest rate of its nodes.
   */
  public record Query(
      HessianLayout layout, Subset subset, double[] table, double[] rates, RowChance chance) {
    int nodes() {
      return GridRows.starts(layout.grids(), Grid::nodes)[layout.grids().length];
    }

    int size() {
      int gradient = nodes() * layout.coefficientRows();
      return Math.toIntExact(
          GRADIENT + gradient + (rates.length == 0 ? 0 : gradient + layout.size()));
    }
  }

  /** Some consecutive sums. */
  public record Part(int first, double[] sums) {}

  /** One job. */
  public static double[] run(CachedTiles tiles, Query query, String description) {
    try (Shipped<Query> shipped = Shipped.forOneJob(tiles.context(), Query.class, query)) {
      NodePass pass = new NodePass(shipped, query.size());
      return tiles
          .aggregate(pass, 8L * pass.size, description, () -> pass.newTotal(Range.WHOLE))
          .toPartial()
          .sums();
    }
  }

  @Override
  public Class<Part> partialType() {
    return Part.class;
  }

  @Override
  public Part summarise(int partition, Iterator<Object[]> tiles) {
    NodeSweep sweep = new NodeSweep(query.value(), partition);
    new Untiler(tiles).forEachRemaining(block -> sweep.add(Block.unpack(block)));
    return new Part(0, sweep.finish());
  }

  @Override
  public List<Part> split(Part whole, int ranges) {
    return IntStream.range(0, ranges)
        .mapToObj(at -> new Range(at, ranges))
        .map(
            range ->
                new Part(
                    range.first(size),
                    Arrays.copyOfRange(whole.sums(), range.first(size), range.end(size))))
        .toList();
  }

  @Override
  public Total<Part> newTotal(Range range) {
    Part total = new Part(range.first(size), new double[range.end(size) - range.first(size)]);
    return new Total<>() {
      @Override
      public void add(Part part) {
        Arithmetic.BEST.addScaled(
            1, part.sums(), 0, total.sums(), part.first() - total.first(), part.sums().length);
      }

      @Override
      public Part toPartial() {
        return total;
      }
    };
  }
}
