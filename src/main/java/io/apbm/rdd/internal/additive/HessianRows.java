package io.apbm.rdd.internal.additive;

import io.apbm.rdd.internal.data.Block;
import io.apbm.rdd.internal.kernel.Chunk;
import java.util.Arrays;

/**
 * Gathers the rows from which a task measures the Hessian's blocks, and adds their outer products
 * to the sums.
 */
final class HessianRows {
  /**
   * Enough that the part of a block which two grids share is used many times while it is in the
   * cache.
   */
  private static final int MOST_ROWS = 4096;

  /** Of all those rows, which bounds their memory. */
  private static final int MOST_ENTRIES = 1 << 20;

  private final HessianLayout layout;
  private final int[][] classPairs;
  private final GridRows rows;
  private final double[][] curvatures;
  private final double[] sums;
  private final int start;

  /**
   * For the entries of one grid: where each row's line of the triangle starts, and its curvature
   * times its value.
   */
  private final int[][] starts;

  private final double[][] scaled;

  /** The blocks begin at this place of the sums. */
  HessianRows(HessianLayout layout, double[] sums, int start) {
    this.layout = layout;
    this.sums = sums;
    this.start = start;
    classPairs = layout.classPairs();
    Grid[] grids = Arrays.copyOf(layout.grids(), layout.dense());
    int entries = GridRows.starts(grids, Grid::entries)[grids.length];
    int capacity = Math.min(MOST_ROWS, 1 + MOST_ENTRIES / (entries + classPairs.length));
    rows = new GridRows(grids, capacity);
    curvatures = new double[classPairs.length][capacity];
    starts = new int[Arrays.stream(grids).mapToInt(Grid::entries).max().orElse(0)][capacity];
    scaled = new double[starts.length][capacity];
  }

  /** The row is the chunk's at this place, and its curvature counts so many times. */
  void add(Block block, int row, Chunk chunk, int at, double times) {
    for (int pair = 0; pair < classPairs.length; pair++) {
      int k = classPairs[pair][0] * chunk.capacity + at;
      int l = classPairs[pair][1] * chunk.capacity + at;
      double curvature =
          k == l
              ? chunk.curvatures[k]
              : -chunk.weights[at] * chunk.probabilities[k] * chunk.probabilities[l];
      curvatures[pair][rows.count] = times * curvature;
    }
    rows.add(block, row);
    if (rows.count == curvatures[0].length) {
      flush();
    }
  }

  void flush() {
    rows.encode();
    int[] blocks = layout.blocks();
    int at = start;
    for (int block = 1; block < blocks.length; block++) {
      int side = rows.firstNode(blocks[block]) - rows.firstNode(blocks[block - 1]);
      for (double[] ofPair : curvatures) {
        addProducts(blocks[block - 1], blocks[block], ofPair, at);
        at += (int) HessianLayout.triangle(side);
      }
    }
    rows.clear();
  }

  private void addProducts(int firstGrid, int endGrid, double[] weights, int triangle) {
    int firstNode = rows.firstNode(firstGrid);
    for (int grid = firstGrid; grid < endGrid; grid++) {
      int first = rows.firstEntry(grid);
      int entries = rows.firstEntry(grid + 1) - first;
      for (int entry = 0; entry < entries; entry++) {
        for (int row = 0; row < rows.count; row++) {
          starts[entry][row] =
              triangle
                  + (int) HessianLayout.triangle(rows.nodes[first + entry][row] - firstNode)
                  - firstNode;
          scaled[entry][row] = weights[row] * rows.values[first + entry][row];
        }
      }
      for (int low = rows.firstEntry(firstGrid); low < first + entries; low++) {
        for (int high = Math.max(0, low - first); high < entries; high++) {
          addProducts(starts[high], scaled[high], rows.nodes[low], rows.values[low]);
        }
      }
    }
  }

  private void addProducts(int[] lines, double[] factors, int[] nodes, double[] values) {
    for (int row = 0; row < rows.count; row++) {
      sums[lines[row] + nodes[row]] += factors[row] * values[row];
    }
  }
}
