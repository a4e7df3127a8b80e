package io.apbm.table.internal.screen;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Whether one column all but decides the label. Rows are grouped by the column, and the Gini
 * impurity within the groups is compared with that of all rows.
 */
final class Leak {
  /** The share of the impurity that a leak leaves: with two classes, about 4% of the rows wrong. */
  private static final double LEFT = 1.0 / 6;

  /** Among fewer rows of a second class, a column may part them by chance. */
  private static final int FEWEST_ROWS = 10;

  private final double[] values;
  private final int[] labels;
  private final int classes;

  /** The rows by rising value, with the missing ones last. */
  private final int[] order;

  private Leak(double[] values, int[] labels) {
    this.values = values;
    this.labels = labels;
    classes = Arrays.stream(labels).max().orElse(0) + 1;
    Stream<Integer> rows = IntStream.range(0, values.length).boxed();
    order = rows.sorted(Comparator.comparingDouble(at -> values[at])).mapToInt(at -> at).toArray();
  }

  static boolean givesAway(double[] values, boolean areCategories, int[] labels) {
    Leak leak = new Leak(values, labels);
    if (Arrays.stream(leak.counts(0, values.length)).filter(rows -> rows >= FEWEST_ROWS).count()
        < 2) {
      return false;
    }
    double base = leak.impurity(0, values.length, 0);
    double alone = base / values.length;
    return (areCategories ? leak.ofCategories(alone) : leak.ofNumbers(alone)) <= LEFT * base;
  }

  private int[] counts(int from, int to) {
    int[] counts = new int[classes];
    for (int at = from; at < to; at++) {
      counts[labels[order[at]]]++;
    }
    return counts;
  }

  /** A group's rows times the chance that two differ. A lone row counts for {@code alone}. */
  private double impurity(int from, int to, double alone) {
    int rows = to - from;
    if (rows < 2) {
      return rows * alone;
    }
    double alike =
        Arrays.stream(counts(from, to)).mapToDouble(count -> count * (count - 1.0)).sum();
    return rows - alike / (rows - 1);
  }

  private boolean startsGroup(int at) {
    return Double.compare(values[order[at]], values[order[at - 1]]) != 0;
  }

  private double ofCategories(double alone) {
    double sum = 0;
    for (int from = 0, to = 1; to <= order.length; to++) {
      if (to == order.length || startsGroup(to)) {
        sum += impurity(from, to, alone);
        from = to;
      }
    }
    return sum;
  }

  /** Only a few cuts, as a linear model can make: one for two classes. */
  private double ofNumbers(double alone) {
    int present = (int) Arrays.stream(values).filter(value -> !Double.isNaN(value)).count();
    int depth = classes == 2 ? 1 : Math.min(6, classes - 1);
    return cut(0, present, depth, alone) + impurity(present, order.length, alone);
  }

  private double cut(int from, int to, int depth, double alone) {
    int best = depth == 0 ? from : bestCut(from, to);
    return best == from
        ? impurity(from, to, alone)
        : cut(from, best, depth - 1, alone) + cut(best, to, depth - 1, alone);
  }

  /** The first row above it; {@code from} if all values are equal. */
  private int bestCut(int from, int to) {
    int[] below = new int[classes];
    int[] above = counts(from, to);
    double squaresBelow = 0;
    double squaresAbove = Arrays.stream(above).mapToDouble(count -> (double) count * count).sum();
    int best = from;
    double purest = 0;
    for (int at = from + 1; at < to; at++) {
      int label = labels[order[at - 1]];
      squaresBelow += 2 * below[label]++ + 1;
      squaresAbove -= 2 * above[label]-- - 1;
      double purity = squaresBelow / (at - from) + squaresAbove / (to - at);
      if (purity > purest && startsGroup(at)) {
        purest = purity;
        best = at;
      }
    }
    return best;
  }
}
