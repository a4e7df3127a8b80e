package io.apbm.ml.internal.problem;

import io.apbm.rdd.internal.statistics.Moments;
import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Groups of columns that the objective cannot tell apart: equal ones, and with standardization
 * positive multiples too. In text, all the words that occur in just one document are such a group.
 * The solver sees the first column of each group, and its coordinate is the sum of the group's. The
 * L1 term is then unchanged, and the ridge of m columns that share the sum is that of one, over m.
 *
 * @param columns the input's indices of all columns that get a coefficient, ascending
 * @param groupOf the number of each one's group, in the order of the groups' first columns
 * @param ratios each one's values over those of its group's first
 * @param firsts for each group, the place of its first column among the columns
 * @param sizes of the groups
 */
public record DuplicateColumns(
    int[] columns, int[] groupOf, double[] ratios, int[] firsts, int[] sizes) {
  /** The relative rounding of each term of a projection. */
  private static final double ROUNDING = 2e-15;

  /** Each column in a group of its own. */
  static DuplicateColumns none(int[] columns) {
    int[] own = IntStream.range(0, columns.length).toArray();
    double[] ratios = new double[columns.length];
    int[] sizes = new int[columns.length];
    Arrays.fill(ratios, 1);
    Arrays.fill(sizes, 1);
    return new DuplicateColumns(columns, own, ratios, own, sizes);
  }

  /**
   * Duplicates have the same rows, the same projection and the same penalty factor. An offset has
   * none.
   */
  static DuplicateColumns among(int[] columns, Moments moments, Objective objective) {
    boolean multiples = objective.penalty().standardized();
    int[] positions = new int[columns.length];
    for (int i = 0, position = 0; i < columns.length; i++) {
      // An offset may be zero throughout, and then has no moments.
      if (columns[i] != objective.bounds().offset()) {
        while (moments.keys()[position] != columns[i]) {
          position++;
        }
        positions[i] = position;
      }
    }
    int[] groupOf = new int[columns.length];
    double[] ratios = new double[columns.length];
    int[] firsts = new int[columns.length];
    int[] sizes = new int[columns.length];
    int groups = 0;
    long[] slots = new long[4 * Integer.highestOneBit(columns.length + 1)];
    for (int i = 0; i < columns.length; i++) {
      if (columns[i] == objective.bounds().offset()) {
        firsts[groups] = i;
        ratios[i] = 1;
        sizes[groups] = 1;
        groupOf[i] = groups++;
        continue;
      }
      int position = positions[i];
      double factor = objective.penalty().factor(columns[i]);
      int hash = hash(moments, position, multiples);
      IntPredicate isItsGroup =
          group ->
              alike(moments, position, positions[firsts[group]], multiples)
                  && objective.penalty().factor(columns[firsts[group]]) == factor;
      int slot = probe(slots, hash, isItsGroup);
      if (slots[slot] == 0) {
        firsts[groups] = i;
        slots[slot] = ((long) hash << Integer.SIZE) | ++groups;
      }
      groupOf[i] = (int) slots[slot] - 1;
      sizes[groupOf[i]]++;
      ratios[i] = moments.largest(position) / moments.largest(positions[firsts[groupOf[i]]]);
    }
    return new DuplicateColumns(
        columns, groupOf, ratios, Arrays.copyOf(firsts, groups), Arrays.copyOf(sizes, groups));
  }

  /**
   * The slot of the wanted group, or a free one, by open addressing. A slot holds a group's hash
   * above its number plus one, so that a collision fetches nothing else.
   */
  private static int probe(long[] slots, int hash, IntPredicate isWanted) {
    int slot = hash & (slots.length - 1);
    while (slots[slot] != 0
        && !(slots[slot] >>> Integer.SIZE == hash && isWanted.test((int) slots[slot] - 1))) {
      slot = (slot + 1) & (slots.length - 1);
    }
    return slot;
  }

  /** Columns with an entry in every row share their support, so the rough projection counts too. */
  private static int hash(Moments moments, int position, boolean multiples) {
    double unit = multiples ? moments.largest(position) : 1;
    long shape = Float.floatToIntBits((float) (moments.projection(position) / unit));
    return (int) (((moments.support(position) + shape) * 0x9E3779B97F4A7C15L) >>> 33);
  }

  private static boolean alike(Moments moments, int a, int b, boolean multiples) {
    double difference =
        moments.projection(a) / moments.largest(a) - moments.projection(b) / moments.largest(b);
    return moments.support(a) == moments.support(b)
        && (multiples || moments.largest(a) == moments.largest(b))
        && Math.abs(difference) <= ROUNDING * moments.count(a);
  }

  /** The input's index of each group's first column. */
  int[] firstColumns() {
    return Arrays.stream(firsts).map(first -> columns[first]).toArray();
  }

  /** The coordinates that a model has without merging, where it has so many with it. */
  public int unmergedDimension(int dimension, int coefficientRows) {
    return dimension + coefficientRows * (columns.length - sizes.length);
  }

  /**
   * A vector with an entry for each column, from one with an entry for each group. Any entry after
   * those of a coefficient row's columns is its intercept.
   *
   * @param gradient whether each column gets its group's entry whole, or an equal share as in a
   *     point
   */
  public double[] spread(double[] merged, int coefficientRows, boolean gradient) {
    double[] each = new double[unmergedDimension(merged.length, coefficientRows)];
    for (int k = 0, j = 0; k < coefficientRows; k++) {
      int first = k * (merged.length / coefficientRows);
      for (int i = 0; i < each.length / coefficientRows; i++, j++) {
        each[j] = merged[first + placeOf(i)] / (gradient ? 1 : sizeOf(i));
      }
    }
    return each;
  }

  /** The inverse of {@link #spread}: a point's sum over each group, or a gradient's mean. */
  public double[] gather(double[] each, int coefficientRows, boolean gradient) {
    double[] merged = new double[each.length - coefficientRows * (columns.length - sizes.length)];
    for (int k = 0, j = 0; k < coefficientRows; k++) {
      int first = k * (merged.length / coefficientRows);
      for (int i = 0; i < each.length / coefficientRows; i++, j++) {
        merged[first + placeOf(i)] += each[j] / (gradient ? sizeOf(i) : 1);
      }
    }
    return merged;
  }

  private int placeOf(int column) {
    return column < columns.length ? groupOf[column] : sizes.length;
  }

  private int sizeOf(int column) {
    return column < columns.length ? sizes[groupOf[column]] : 1;
  }
}
