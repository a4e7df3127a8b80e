package io.apbm.rdd.internal.additive;

import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * Which second derivatives a pass measures among the nodes, and where they lie in its sums. The
 * grids before {@code dense} have blocks, and the others only the diagonal.
 *
 * @param whole whether those grids and all classes share one block, or else each grid has one for
 *     each class
 */
public record HessianLayout(Grid[] grids, int coefficientRows, int dense, boolean whole) {
  /** The first grid of each block, and then the end of the last. */
  public int[] blocks() {
    return whole ? new int[] {0, dense} : IntStream.rangeClosed(0, dense).toArray();
  }

  /**
   * The classes whose mixed derivatives a block holds, as a lower triangle of nodes for each two.
   */
  public int[][] classPairs() {
    return IntStream.range(0, coefficientRows)
        .boxed()
        .flatMap(k -> IntStream.rangeClosed(whole ? 0 : k, k).mapToObj(l -> new int[] {k, l}))
        .toArray(int[][]::new);
  }

  public static long triangle(long side) {
    return side * (side + 1) / 2;
  }

  /** How many numbers the blocks hold, one after another. */
  public long size() {
    int[] nodes = GridRows.starts(grids, Grid::nodes);
    int[] blocks = blocks();
    long ofOnePair =
        IntStream.range(1, blocks.length)
            .mapToLong(at -> triangle(nodes[blocks[at]] - nodes[blocks[at - 1]]))
            .sum();
    return ofOnePair * (whole ? triangle(coefficientRows) : coefficientRows);
  }

  /** The products that one row adds to them. */
  public double workOfARow() {
    LongStream entries = Arrays.stream(grids, 0, dense).mapToLong(Grid::entries);
    return (double)
        (whole
            ? triangle(entries.sum()) * triangle(coefficientRows)
            : entries.map(HessianLayout::triangle).sum() * coefficientRows);
  }
}
