package io.apbm.rdd.internal.additive;

import io.apbm.rdd.internal.data.Block;
import io.apbm.rdd.internal.kernel.Chunk;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One task of a {@link NodePass}. */
final class NodeSweep {
  private final NodePass.Query query;
  private final int partition;
  private final int nodes;
  private final int classes;
  private final Chunk chunk;
  private final GridRows rows;
  private final double[] sums;
  private final @Nullable HessianRows hessian;

  /** The block's row at each place of the chunk. */
  private final int[] origins;

  /** The intercept's entry, and those of the grids that have a rarer node. */
  private final int[] telling;

  private long place;

  NodeSweep(NodePass.Query query, int partition) {
    this.query = query;
    this.partition = partition;
    nodes = query.nodes();
    classes = query.layout().coefficientRows();
    chunk = new Chunk(classes, classes);
    rows = new GridRows(query.layout().grids(), chunk.capacity);
    origins = new int[chunk.capacity];
    sums = new double[query.size()];
    double[] rates = query.rates();
    telling =
        IntStream.range(0, rates.length == 0 ? 0 : query.layout().dense())
            .filter(
                grid ->
                    grid == 0
                        || Arrays.stream(rates, rows.firstNode(grid), rows.firstNode(grid + 1))
                            .anyMatch(rate -> rate > rates[0]))
            .flatMap(grid -> IntStream.range(rows.firstEntry(grid), rows.firstEntry(grid + 1)))
            .toArray();
    hessian =
        query.rates().length == 0
            ? null
            : new HessianRows(query.layout(), sums, NodePass.GRADIENT + 2 * classes * nodes);
  }

  void add(Block block) {
    // One sum for each block keeps the rounding of the loss small.
    double loss = 0;
    for (int row = 0; row < block.rows(); row++) {
      double weight = block.tags().weight(row, query.subset());
      if (weight > 0) {
        chunk.weights[rows.count] = weight;
        chunk.classes[rows.count] = block.label(row);
        origins[rows.count] = row;
        rows.add(block, row);
        sums[NodePass.WEIGHT] += weight;
      }
      if (rows.count == chunk.capacity || row == block.rows() - 1) {
        loss += addChunk(block);
        rows.clear();
      }
    }
    sums[NodePass.LOSS] += loss;
    place += block.rows();
  }

  private double addChunk(Block block) {
    rows.encode();
    if (query.table().length == 0) {
      rows.spread(chunk.weights, 0, sums, NodePass.GRADIENT);
      return 0;
    }
    double loss = rows.derivatives(query.table(), chunk);
    for (int k = 0; k < classes; k++) {
      rows.spread(chunk.margins, k * chunk.capacity, sums, NodePass.GRADIENT + k * nodes);
    }
    if (hessian != null) {
      addDiagonal();
      draw(block, hessian);
    }
    return loss;
  }

  private void addDiagonal() {
    for (int entry = rows.firstEntry(query.layout().dense()); entry < rows.nodes.length; entry++) {
      for (int k = 0; k < classes; k++) {
        int first = NodePass.GRADIENT + (classes + k) * nodes;
        for (int row = 0; row < rows.count; row++) {
          double value = rows.values[entry][row];
          sums[first + rows.nodes[entry][row]] +=
              chunk.curvatures[k * chunk.capacity + row] * value * value;
        }
      }
    }
  }

  private void draw(Block block, HessianRows drawn) {
    double[] rates = new double[rows.count];
    double[] ofNodes = query.rates();
    for (int entry : telling) {
      int[] own = rows.nodes[entry];
      double[] values = rows.values[entry];
      for (int row = 0; row < rates.length; row++) {
        rates[row] =
            ofNodes[own[row]] > rates[row] && values[row] != 0 ? ofNodes[own[row]] : rates[row];
      }
    }
    for (int row = 0; row < rates.length; row++) {
      double curvature = 0;
      for (int k = 0; k < classes; k++) {
        curvature += chunk.curvatures[k * chunk.capacity + row];
      }
      double chance = Math.min(1, rates[row] * curvature);
      if (query.chance().of(block, origins[row], partition, place + origins[row]) < chance) {
        drawn.add(block, origins[row], chunk, row, 1 / chance);
      }
    }
  }

  double[] finish() {
    if (hessian != null) {
      hessian.flush();
    }
    return sums;
  }
}
