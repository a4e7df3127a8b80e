package io.apbm.rdd.internal.logistic;

import io.apbm.rdd.internal.statistics.Statistics;
import java.util.Arrays;

/**
 * Decides whether a fit takes the sparse Hessian on a working set. The number of partitions plays
 * no part, so that it does not change the passes: a task sends no more entries than it has computed
 * products, and more tasks make a plain pass dearer too.
 */
final class SparsePlanner {
  /** With more entries than this, handling them takes longer than the passes that they save. */
  private static final long MOST_ENTRIES = 6_000_000;

  /** The heap allowed for each entry: its 12 bytes in a few copies, beside the cached rows. */
  private static final long HEAP_PER_ENTRY = 256;

  /** The products of a pass: this many, or this many for each entry of the rows. */
  private static final double FEW_PRODUCTS = 3e8;

  private static final double PRODUCTS_PER_ENTRY = 20;

  // Nanoseconds by the clock on two cores, as measured on the hardware of docs/performance.md.
  private static final double JOB = 1.2e7;
  private static final double ROW_ENTRY = 2;
  private static final double PRODUCT = 2;

  /** To send and merge an entry, and to sweep over it in coordinate descent. */
  private static final double ENTRY = 80;

  private SparsePlanner() {}

  static SparsePlan plan(
      Design design, Statistics.Totals totals, CurvaturePlan blocks, long taskBytes) {
    int cap = (int) Math.min(MOST_ENTRIES, taskBytes / HEAP_PER_ENTRY);
    double rowEntries = Arrays.stream(design.columns().densities()).sum();
    double budget =
        Math.max(
            FEW_PRODUCTS, PRODUCTS_PER_ENTRY * totals.sparseEntries() * design.coefficientRows());
    // The entries of a row that belong to the working set, as a share of one class's.
    double members = design.coefficientRows() * supportShare(design, totals);
    double products = members * members * totals.entryPairs() / 2;
    double entries = Math.min(products, entriesOfAllColumns(design, totals) * members * members);

    boolean chosen =
        design.penalty().hasL1()
            ? blocks.tail() > 0 && entries <= 2.0 * cap && products <= budget
            : entries <= cap
                && products <= budget
                && paysWithoutL1(design, totals, products, entries);
    return chosen
        ? new SparsePlan(cap, rowEntries * Math.sqrt(2 * budget / totals.entryPairs()))
        : SparsePlan.NONE;
  }

  /**
   * The share of the coefficients that are not zero at the optimum. Noise alone gives a scaled
   * column a slope of about {@code 0.4 / sqrt(rows)}, which lifts it over a smaller L1 weight. And
   * by the time a third as many columns as rows have entered, they separate the classes.
   */
  private static double supportShare(Design design, Statistics.Totals totals) {
    double[] l1 = design.penalty().l1();
    if (!design.penalty().hasL1()) {
      return 1;
    }
    double noise = 0.4 / Math.sqrt(totals.rows());
    double entering = Arrays.stream(l1).map(weight -> Math.exp(-weight / noise)).sum();
    return Math.min(entering, totals.rows() / 3) / l1.length;
  }

  /** The pairs of columns that share a row, if columns fell into rows independently. */
  private static double entriesOfAllColumns(Design design, Statistics.Totals totals) {
    // Columns in bands of density, each half as dense as the one before.
    double[] counts = new double[64];
    double[] sums = new double[64];
    for (double density : design.columns().densities()) {
      int band = Math.min(63, -Math.getExponent(density));
      counts[band]++;
      sums[band] += density;
    }
    double pairs = 0;
    for (int a = 0; a < counts.length; a++) {
      for (int b = 0; b < counts.length && counts[a] > 0; b++) {
        double cells = counts[a] * counts[b];
        pairs -= cells == 0 ? 0 : cells * Math.expm1(-totals.rows() * sums[a] * sums[b] / cells);
      }
    }
    return pairs / 2;
  }

  /**
   * Without an L1 term a diagonal under secant pairs does well, and its passes are cheap. It takes
   * about {@code 2 k^(1/8)} times as many, where k is the loss's curvature over the typical ridge.
   */
  private static boolean paysWithoutL1(
      Design design, Statistics.Totals totals, double products, double entries) {
    double logRidge =
        Arrays.stream(design.ridge())
            .filter(ridge -> ridge > 0)
            .map(Math::log)
            .average()
            .orElse(Double.NaN);
    double fewerPasses = 2 * Math.exp((Math.log(0.25) - logRidge) / 8);
    double plain = JOB + ROW_ENTRY * totals.sparseEntries() * design.coefficientRows();
    return plain + PRODUCT * products + ENTRY * entries < fewerPasses * plain;
  }
}
