package io.apbm.rdd.internal.kernel;

import io.apbm.optim.internal.linalg.SparseTriangle;
import java.util.Arrays;

/**
 * The {@link WorkingSetGram} of sparse rows. The result covers the longest prefix of the set whose
 * entries fit the cap, and merging keeps it so; the prefix therefore does not depend on the
 * partitioning.
 *
 * <p>Rows are gathered in batches, whose entries are sorted by rank and then multiplied column by
 * column. A segment is the entries that one row has in one class.
 */
final class SparseSetGram implements WorkingSetGram {
  /** Entries in a batch, which bounds the task's memory. Each batch rewrites the sum so far. */
  private static final int BATCH = 1 << 21;

  private final WorkingSetRows rows;
  private final int cap;
  private final double[] diagonal;
  private SparseTriangle sum;

  /** In the present row; -1 for a class that is left out. */
  private final int[] segmentOfClass;

  // For each entry of the batch.
  private int[] ranks = new int[1024];
  private int[] segmentOfEntry = new int[1024];
  private double[] values = new double[1024];
  private int entries;

  // For each segment, in pairs: its row's first and end segment; w p (1 - p) and sqrt(w) p.
  private int[] rowSegments = new int[0];
  private double[] factors = new double[0];
  private int segments;

  SparseSetGram(Request request, WorkingSetRows rows) {
    this.rows = rows;
    cap = request.workingSet().cap();
    diagonal = new double[rows.size()];
    sum = SparseTriangle.zero(rows.size());
    segmentOfClass = new int[request.coefficientRows()];
  }

  @Override
  public void add(Chunk chunk) {
    for (int i = 0; i < chunk.rows; i++) {
      if (rows.read(chunk, i)) {
        reserve();
        addSegments(chunk, i);
        addEntries();
      }
    }
    if (entries >= BATCH || segments >= BATCH) {
      multiplyBatch();
    }
  }

  private void reserve() {
    int needed = entries + rows.entryCount * rows.classCount;
    if (needed > ranks.length) {
      ranks = Arrays.copyOf(ranks, Math.max(needed, 2 * entries));
      segmentOfEntry = Arrays.copyOf(segmentOfEntry, ranks.length);
      values = Arrays.copyOf(values, ranks.length);
    }
    if (2 * (segments + rows.classCount) > factors.length) {
      factors = Arrays.copyOf(factors, 4 * (segments + rows.classCount));
      rowSegments = Arrays.copyOf(rowSegments, factors.length);
    }
  }

  private void addSegments(Chunk chunk, int i) {
    Arrays.fill(segmentOfClass, -1);
    int first = segments;
    for (int c = 0; c < rows.classCount; c++, segments++) {
      int at = rows.classes[c] * chunk.capacity + i;
      segmentOfClass[rows.classes[c]] = segments;
      rowSegments[2 * segments] = first;
      rowSegments[2 * segments + 1] = first + rows.classCount;
      factors[2 * segments] = chunk.curvatures[at];
      factors[2 * segments + 1] = Math.sqrt(chunk.weights[i]) * chunk.probabilities[at];
    }
  }

  private void addEntries() {
    for (int entry = 0; entry < rows.entryCount; entry++) {
      double value = rows.values[entry];
      for (int rank = rows.columns[entry];
          rank >= 0 && rank < sum.rows();
          rank = rows.nextRank[rank]) {
        int segment = segmentOfClass[rows.classOfRank[rank]];
        if (segment >= 0) {
          diagonal[rank] += factors[2 * segment] * value * value;
          ranks[entries] = rank;
          segmentOfEntry[entries] = segment;
          values[entries++] = value;
        }
      }
    }
  }

  private void multiplyBatch() {
    int[] rankStarts = starts(ranks, rows.size());
    int[] segmentOf = new int[entries];
    double[] valueOf = new double[entries];
    int[] next = rankStarts.clone();
    for (int entry = 0; entry < entries; entry++) {
      int place = next[ranks[entry]]++;
      segmentOf[place] = segmentOfEntry[entry];
      valueOf[place] = values[entry];
    }
    sum = multiply(rankStarts, segmentOf, valueOf, starts(segmentOfEntry, segments));
    segments = 0;
    entries = 0;
  }

  /** Where each key would begin if the batch's entries were sorted by it. */
  private int[] starts(int[] keys, int keyCount) {
    int[] starts = new int[keyCount + 1];
    for (int entry = 0; entry < entries; entry++) {
      starts[keys[entry] + 1]++;
    }
    for (int key = 0; key < keyCount; key++) {
      starts[key + 1] += starts[key];
    }
    return starts;
  }

  /**
   * Computes the lower triangle. The segments are refilled in the order of rank, so at each rank
   * they hold just the lower ranks.
   */
  private SparseTriangle multiply(
      int[] rankStarts, int[] segmentOf, double[] valueOf, int[] segmentStarts) {
    int[] filled = segmentStarts.clone();
    SparseTriangle.Builder product =
        new SparseTriangle.Builder(
            sum.rows(), cap, Math.max(sum.entries(), Math.min(entries, cap)));
    for (int rank = 0; rank < sum.rows(); rank++) {
      long terms = sum.length(rank);
      for (int at = rankStarts[rank]; at < rankStarts[rank + 1] && terms < rank; at++) {
        int own = segmentOf[at];
        for (int segment = rowSegments[2 * own]; segment < rowSegments[2 * own + 1]; segment++) {
          terms += filled[segment] - segmentStarts[segment];
        }
      }
      product.beginRow(rank, terms);
      product.add(sum, rank);
      for (int at = rankStarts[rank]; at < rankStarts[rank + 1]; at++) {
        int own = segmentOf[at];
        for (int segment = rowSegments[2 * own], end = rowSegments[2 * own + 1];
            segment < end;
            segment++) {
          double curvature =
              segment == own ? factors[2 * own] : -factors[2 * own + 1] * factors[2 * segment + 1];
          product.add(
              curvature * valueOf[at], ranks, values, segmentStarts[segment], filled[segment]);
        }
        ranks[filled[own]] = rank;
        values[filled[own]++] = valueOf[at];
      }
      if (!product.endRow()) {
        break;
      }
    }
    return product.build();
  }

  @Override
  public double[] denseSums() {
    return diagonal;
  }

  @Override
  public SparseTriangle sparseSums() {
    if (segments > 0) {
      multiplyBatch();
    }
    return sum;
  }
}
