package io.apbm.rdd.internal.additive;

import io.apbm.rdd.internal.data.Block;
import io.apbm.rdd.internal.kernel.Chunk;
import io.apbm.rdd.internal.kernel.LogLoss;
import java.util.Arrays;
import java.util.function.ToIntFunction;

/**
 * Some rows as entries of the grids' tables, which lie end to end. Each entry is an array over the
 * rows, so that a loop stays within one effect's nodes.
 */
public final class GridRows {
  private final Grid[] grids;
  private final int[] firstNodes;
  private final int[] firstEntries;

  /** By entry and row. A row's nodes never fall from one entry to the next. */
  final int[][] nodes;

  final double[][] values;

  /** By column and row. */
  private double[][] cells = {};

  /** The low and high entries of a pair's two sides. */
  private final int[][] sideNodes;

  private final double[][] sideShares;

  int count;

  /** For so many rows at a time. */
  public GridRows(Grid[] grids, int capacity) {
    this.grids = grids;
    firstNodes = starts(grids, Grid::nodes);
    firstEntries = starts(grids, Grid::entries);
    nodes = new int[firstEntries[grids.length]][capacity];
    values = new double[nodes.length][capacity];
    sideNodes = new int[4][capacity];
    sideShares = new double[4][capacity];
  }

  /** Where each item starts if they lie end to end, and then where the last ends. */
  public static <T> int[] starts(T[] items, ToIntFunction<T> size) {
    int[] starts = new int[items.length + 1];
    for (int at = 0; at < items.length; at++) {
      starts[at + 1] = Math.addExact(starts[at], size.applyAsInt(items[at]));
    }
    return starts;
  }

  int firstNode(int grid) {
    return firstNodes[grid];
  }

  int firstEntry(int grid) {
    return firstEntries[grid];
  }

  public int count() {
    return count;
  }

  public void clear() {
    count = 0;
  }

  /** Takes a row. Call {@link #encode} after the last. */
  public void add(Block block, int row) {
    if (cells.length == 0) {
      cells = new double[block.features()][sideNodes[0].length];
    }
    int start = block.start(row);
    if (block.isDense()) {
      double[] stored = block.values();
      for (int column = 0; column < cells.length; column++) {
        cells[column][count] = stored[start + column];
      }
    } else {
      for (double[] column : cells) {
        column[count] = 0;
      }
      for (int entry = start; entry < block.start(row + 1); entry++) {
        cells[block.column(entry, start)][count] = block.value(entry);
      }
    }
    count++;
  }

  /** Of the rows that were added. */
  public double[] column(int column) {
    return cells[column];
  }

  public void encode() {
    for (int at = 0; at < grids.length && count > 0; at++) {
      Grid grid = grids[at];
      Side[] sides = grid.sides();
      int first = firstEntries[at];
      if (sides.length == 0) {
        line(grid, first, firstNodes[at]);
      } else if (sides.length == 1) {
        place(
            sides[0],
            firstNodes[at],
            1,
            nodes[first],
            values[first],
            nodes[firstEntries[at + 1] - 1],
            values[firstEntries[at + 1] - 1]);
      } else {
        cross(sides[0], sides[1], first, firstNodes[at]);
      }
    }
  }

  private void line(Grid grid, int entry, int node) {
    Arrays.fill(nodes[entry], 0, count, node);
    for (int row = 0; row < count; row++) {
      values[entry][row] =
          grid.column() < 0 ? 1 : (cells[grid.column()][row] - grid.shift()) * grid.scale();
    }
  }

  /**
   * The nodes around each row's position on a side, from the first and so far apart, and its shares
   * in them.
   */
  private void place(
      Side side,
      int first,
      int stride,
      int[] lowNodes,
      double[] lows,
      int[] highNodes,
      double[] highs) {
    double[] own = cells[side.column()];
    int last = side.nodes() - 1;
    for (int row = 0; row < count; row++) {
      double position = side.position(own[row]);
      int node = (int) position;
      // The low entry comes last, since it is the only one of a side that does not interpolate.
      highNodes[row] = first + Math.min(node + 1, last) * stride;
      highs[row] = position - node;
      lowNodes[row] = first + node * stride;
      lows[row] = node + 1 - position;
    }
  }

  private void cross(Side down, Side across, int firstEntry, int firstNode) {
    place(
        down, firstNode, across.nodes(), sideNodes[0], sideShares[0], sideNodes[1], sideShares[1]);
    place(across, 0, 1, sideNodes[2], sideShares[2], sideNodes[3], sideShares[3]);
    for (int entry = 0; entry < down.entries() * across.entries(); entry++) {
      int left = entry / across.entries();
      int right = 2 + entry % across.entries();
      add(sideNodes[left], sideNodes[right], nodes[firstEntry + entry]);
      multiply(sideShares[left], sideShares[right], values[firstEntry + entry]);
    }
  }

  private void add(int[] left, int[] right, int[] sums) {
    for (int row = 0; row < count; row++) {
      sums[row] = left[row] + right[row];
    }
  }

  private void multiply(double[] left, double[] right, double[] products) {
    for (int row = 0; row < count; row++) {
      products[row] = left[row] * right[row];
    }
  }

  /** Sets each row's margin from a table of values at the nodes, which begins at this place. */
  public void margins(double[] table, int first, double[] margins, int at) {
    Arrays.fill(margins, at, at + count, 0);
    for (int entry = 0; entry < nodes.length; entry++) {
      int[] own = nodes[entry];
      double[] shares = values[entry];
      for (int row = 0; row < count; row++) {
        margins[at + row] += table[first + own[row]] * shares[row];
      }
    }
  }

  /**
   * From the tables of all classes and the chunk's weights and labels, as {@link LogLoss} leaves
   * them. It gives the loss.
   */
  double derivatives(double[] tables, Chunk chunk) {
    int classes = tables.length / firstNodes[grids.length];
    chunk.rows = count;
    for (int k = 0; k < classes; k++) {
      margins(tables, k * firstNodes[grids.length], chunk.margins, k * chunk.capacity);
    }
    return classes == 1 ? LogLoss.binomial(chunk, 0) : LogLoss.multinomial(chunk, 0, classes);
  }

  /** The transpose of {@link #margins}: adds each row's amount to its nodes. */
  void spread(double[] amounts, int at, double[] table, int first) {
    for (int entry = 0; entry < nodes.length; entry++) {
      int[] own = nodes[entry];
      double[] shares = values[entry];
      for (int row = 0; row < count; row++) {
        table[first + own[row]] += amounts[at + row] * shares[row];
      }
    }
  }
}
