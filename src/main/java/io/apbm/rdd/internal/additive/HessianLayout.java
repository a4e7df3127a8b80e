package io.apbm.rdd.internal.additive;

import java.util.function.ToIntFunction;
import java.util.stream.IntStream;

/**
 * Which second derivatives a pass measures among the nodes, and where they lie in its sums. Runs of
 * grids share a block, and those after the last run have only the diagonal.
 *
 * @param blocks the first grid of each run, and then the end of the last
 * @param couplesClasses whether all classes share a run's block, or else each has its own
 */
public record HessianLayout(
    Grid[] grids, int coefficientRows, int[] blocks, boolean couplesClasses) {
  /** The grids that are in blocks. */
  public int dense() {
    return blocks[blocks.length - 1];
  }

  /** Whether those all share one. */
  public boolean isOneRun() {
    return blocks.length == 2;
  }

  /**
   * The classes whose mixed derivatives a block holds, as a lower triangle of nodes for each two.
   */
  public int[][] classPairs() {
    return IntStream.range(0, coefficientRows)
        .boxed()
        .flatMap(
            k -> IntStream.rangeClosed(couplesClasses ? 0 : k, k).mapToObj(l -> new int[] {k, l}))
        .toArray(int[][]::new);
  }

  public static long triangle(long side) {
    return side * (side + 1) / 2;
  }

  /** How many numbers the blocks hold, one after another. */
  public long size() {
    return overBlocks(Grid::nodes);
  }

  /** The products that one row adds to them. */
  public long workOfARow() {
    return overBlocks(Grid::entries);
  }

  private long overBlocks(ToIntFunction<Grid> side) {
    int[] starts = GridRows.starts(grids, side);
    long ofOnePair =
        IntStream.range(1, blocks.length)
            .mapToLong(at -> triangle(starts[blocks[at]] - starts[blocks[at - 1]]))
            .sum();
    return ofOnePair * (couplesClasses ? triangle(coefficientRows) : coefficientRows);
  }
}
