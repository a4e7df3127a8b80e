package io.apbm.rdd.internal.data;

import io.apbm.optim.internal.linalg.Vec;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;

/**
 * All that is kept of some rows besides their entries.
 *
 * @param weights empty if all are 1
 * @param splitKeys each decides its row's {@link Fold}; empty if the rows are never split
 * @param hashes of each row's content, and so the same wherever the row is
 */
public record RowTags(int[] labels, double[] weights, int[] splitKeys, long[] hashes) {
  static final RowTags NONE = new RowTags(new int[0], new double[0], new int[0], new long[0]);

  public int rows() {
    return labels.length;
  }

  /** The row's weight in the subset, which is 0 outside it. */
  public double weight(int row, Subset subset) {
    double factor = subset.factor(labels[row], splitKeys.length == 0 ? 0 : splitKeys[row]);
    return weights.length == 0 ? factor : factor * weights[row];
  }

  /** The same for so many rows from the first on. */
  public void weigh(int first, int count, Subset subset, double[] out) {
    if (splitKeys.length == 0
        && weights.length == 0
        && subset.classWeights().length == 0
        && subset.fold().from().length == 1) {
      Arrays.fill(out, 0, count, subset.factor(0, 0));
      return;
    }
    for (int i = 0; i < count; i++) {
      out[i] = weight(first + i, subset);
    }
  }

  /** The sum of the hashes, which no reordering changes. */
  public long fingerprint() {
    return Arrays.stream(hashes).sum();
  }

  /** The same, which also changes if a row gets another split key. */
  long fingerprintWithKeys() {
    long sum = fingerprint();
    for (int row = 0; row < splitKeys.length; row++) {
      sum += new SplittableRandom(hashes[row] + splitKeys[row]).nextLong();
    }
    return sum;
  }

  RowTags select(int[] rows) {
    return new RowTags(
        Arrays.stream(rows).map(row -> labels[row]).toArray(),
        weights.length == 0 ? weights : Vec.pick(weights, rows),
        splitKeys.length == 0
            ? splitKeys
            : Arrays.stream(rows).map(row -> splitKeys[row]).toArray(),
        Arrays.stream(rows).mapToLong(row -> hashes[row]).toArray());
  }

  static RowTags concat(List<RowTags> parts) {
    int rows = parts.stream().mapToInt(RowTags::rows).sum();
    boolean weighted = parts.stream().anyMatch(part -> part.weights.length > 0);
    boolean split = parts.stream().anyMatch(part -> part.splitKeys.length > 0);
    RowTags all =
        new RowTags(
            new int[rows],
            new double[weighted ? rows : 0],
            new int[split ? rows : 0],
            new long[rows]);
    Arrays.fill(all.weights, 1);
    int at = 0;
    for (RowTags part : parts) {
      System.arraycopy(part.labels, 0, all.labels, at, part.rows());
      System.arraycopy(part.hashes, 0, all.hashes, at, part.rows());
      System.arraycopy(part.weights, 0, all.weights, weighted ? at : 0, part.weights.length);
      System.arraycopy(part.splitKeys, 0, all.splitKeys, split ? at : 0, part.splitKeys.length);
      at += part.rows();
    }
    return all;
  }
}
