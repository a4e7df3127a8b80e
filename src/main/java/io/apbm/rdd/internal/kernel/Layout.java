package io.apbm.rdd.internal.kernel;

import java.util.Arrays;

/**
 * What the executors must know of a fit, the same in every pass. The columns that have a
 * coefficient are called active, and are numbered in ascending order.
 *
 * @param features the size of the input's vectors
 * @param active the input's index of each active column
 * @param lookup the active number of each index of the input, or -1; empty where few are in use
 * @param head the active numbers of the columns whose products enter the dense curvature
 * @param inverseMeanSquares one over each active column's mean square; empty if the draw of rows
 *     ignores their size
 * @param shift empty, or with {@code unit} the map {@code (value - shift) * unit} of each column
 * @param classes the label of each class of the problem, ascending
 */
public record Layout(
    int features,
    int[] active,
    int[] lookup,
    int[] head,
    double[] inverseMeanSquares,
    double[] shift,
    double[] unit,
    int[] classes) {
  /** The table for {@code lookup}, where it is no more than a few times the model's size. */
  public static int[] lookupOf(int[] active, int features) {
    if (features > 8L * active.length || active.length == features) {
      return new int[0];
    }
    int[] lookup = new int[features];
    Arrays.fill(lookup, -1);
    for (int number = 0; number < active.length; number++) {
      lookup[active[number]] = number;
    }
    return lookup;
  }

  /** Whether the pass needs the rows' squared lengths. */
  boolean sizesRows(Request request) {
    return !request.draw().takesAll() && inverseMeanSquares.length > 0;
  }

  /** Negative for a column that is not active. */
  public int numberOf(int index) {
    if (index < lookup.length) {
      return lookup[index];
    }
    return positionIn(active, index);
  }

  /** Negative for a label that the problem does not have. */
  int classOf(int label) {
    return positionIn(classes, label);
  }

  private static int positionIn(int[] ascending, int key) {
    boolean noGaps = key < ascending.length && ascending[ascending.length - 1] < ascending.length;
    return noGaps ? key : Arrays.binarySearch(ascending, key);
  }
}
