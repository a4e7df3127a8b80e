package io.apbm.rdd.internal.kernel;

import io.apbm.optim.internal.linalg.SparseTriangle;
import java.util.Arrays;

/**
 * The lower triangle of a sum of weighted outer products of sparse vectors. It covers the longest
 * prefix of the rows whose entries fit the cap, and merging keeps it so; the prefix therefore does
 * not depend on the partitioning.
 */
final class SparseOuterProducts {
  /** Entries in a batch that fits a core's cache. */
  private static final int SMALLEST_BATCH = 1 << 15;

  /** Bounds the task's memory. */
  private static final int LARGEST_BATCH = 1 << 21;

  private final int cap;
  private SparseTriangle sum;

  // For each entry of the batch, vector by vector and ascending in each.
  private int[] places = new int[1024];
  private double[] values = new double[1024];
  private int entries;

  // For each vector.
  private int[] starts = new int[1024];
  private double[] weights = new double[1024];
  private int vectors;

  SparseOuterProducts(int size, int cap) {
    this.cap = cap;
    sum = SparseTriangle.zero(size);
  }

  /** Adds an entry to the present vector, in any order. */
  void put(int place, double value) {
    if (place >= sum.rows()) {
      return;
    }
    if (entries == places.length) {
      places = Arrays.copyOf(places, 2 * entries);
      values = Arrays.copyOf(values, 2 * entries);
    }
    // An insertion sort costs less than the vector's products will.
    int at = entries++;
    for (int first = starts[vectors]; at > first && places[at - 1] > place; at--) {
      places[at] = places[at - 1];
      values[at] = values[at - 1];
    }
    places[at] = place;
    values[at] = value;
  }

  /** Adds {@code weight * v v'} for the present vector v, and begins the next. */
  void end(double weight) {
    if (entries < starts[vectors] + 2) {
      entries = starts[vectors];
      return;
    }
    if (vectors + 1 == starts.length) {
      starts = Arrays.copyOf(starts, 2 * starts.length);
      weights = Arrays.copyOf(weights, starts.length);
    }
    weights[vectors++] = weight;
    starts[vectors] = entries;
    if (entries >= batchSize()) {
      multiplyBatch();
    }
  }

  /**
   * A batch is read in no order, so a small one is faster. But each rewrites the sum so far, so it
   * is as large as that.
   */
  private long batchSize() {
    return Math.min(LARGEST_BATCH, Math.max(SMALLEST_BATCH, (long) sum.entries() + sum.rows()));
  }

  /**
   * Row by row. All that a row needs to know of its entries is first laid out in that order, so
   * that the products wait little for memory.
   */
  private void multiplyBatch() {
    int size = sum.rows();
    int[] rowStarts = new int[size + 2];
    for (int entry = 0; entry < entries; entry++) {
      rowStarts[places[entry] + 2]++;
    }
    for (int row = 2; row < rowStarts.length; row++) {
      rowStarts[row] += rowStarts[row - 1];
    }
    // In pairs: the stretch of the entries before each one in its vector.
    int[] stretches = new int[2 * entries];
    double[] factors = new double[entries];
    for (int vector = 0; vector < vectors; vector++) {
      for (int entry = starts[vector]; entry < starts[vector + 1]; entry++) {
        int at = rowStarts[places[entry] + 1]++;
        stretches[2 * at] = starts[vector];
        stretches[2 * at + 1] = entry;
        factors[at] = weights[vector] * values[entry];
      }
    }
    SparseTriangle.Builder product =
        new SparseTriangle.Builder(size, cap, Math.max(sum.entries(), Math.min(entries, cap)));
    for (int row = 0; row < size; row++) {
      long terms = sum.length(row);
      for (int at = rowStarts[row]; at < rowStarts[row + 1] && terms < row; at++) {
        terms += stretches[2 * at + 1] - stretches[2 * at];
      }
      product.beginRow(row, terms);
      product.add(sum, row);
      for (int at = rowStarts[row]; at < rowStarts[row + 1]; at++) {
        product.add(factors[at], places, values, stretches[2 * at], stretches[2 * at + 1]);
      }
      if (!product.endRow()) {
        break;
      }
    }
    sum = product.build();
    vectors = 0;
    entries = 0;
  }

  SparseTriangle triangle() {
    if (vectors > 0) {
      multiplyBatch();
    }
    return sum;
  }
}
