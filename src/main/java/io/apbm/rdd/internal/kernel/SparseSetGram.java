package io.apbm.rdd.internal.kernel;

import io.apbm.optim.internal.linalg.SparseTriangle;
import java.util.Arrays;

/**
 * The {@link WorkingSetGram} of sparse rows. A row's second derivatives by its margins are {@code w
 * (diag(p) - p p')}, which gives one outer product for each of its likely classes, less one across
 * them.
 */
final class SparseSetGram implements WorkingSetGram {
  private final WorkingSetRows rows;
  private final double[] diagonal;
  private final SparseOuterProducts products;

  /** In the present row; -1 for a class that is left out. */
  private final double[] probabilities;

  /** The present row's entries in the set and in its likely classes. */
  private final int[] ranks;

  private final double[] values;

  SparseSetGram(Request request, WorkingSetRows rows) {
    this.rows = rows;
    diagonal = new double[rows.size()];
    products = new SparseOuterProducts(rows.size(), request.workingSet().cap());
    probabilities = new double[request.coefficientRows()];
    ranks = new int[rows.size()];
    values = new double[rows.size()];
  }

  @Override
  public void add(Chunk chunk) {
    for (int i = 0; i < chunk.rows; i++) {
      if (rows.read(chunk, i)) {
        addRow(chunk, i, gather(chunk, i));
      }
    }
  }

  private int gather(Chunk chunk, int i) {
    Arrays.fill(probabilities, -1);
    for (int c = 0; c < rows.classCount; c++) {
      probabilities[rows.classes[c]] = chunk.probabilities[rows.classes[c] * chunk.capacity + i];
    }
    int count = 0;
    for (int entry = 0; entry < rows.entryCount; entry++) {
      double value = rows.values[entry];
      if (probabilities.length == 1) {
        diagonal[rows.columns[entry]] += chunk.curvatures[i] * value * value;
        ranks[count] = rows.columns[entry];
        values[count++] = value;
        continue;
      }
      for (int rank = rows.columns[entry]; rank >= 0; rank = rows.nextRank[rank]) {
        int k = rows.classOfRank[rank];
        if (probabilities[k] >= 0) {
          diagonal[rank] += chunk.curvatures[k * chunk.capacity + i] * value * value;
          ranks[count] = rank;
          values[count++] = value;
        }
      }
    }
    return count;
  }

  private void addRow(Chunk chunk, int i, int count) {
    if (rows.classCount == 1) {
      for (int entry = 0; entry < count; entry++) {
        products.put(ranks[entry], values[entry]);
      }
      products.end(chunk.curvatures[rows.classes[0] * chunk.capacity + i]);
      return;
    }
    for (int c = 0; c < rows.classCount; c++) {
      for (int entry = 0; entry < count; entry++) {
        if (rows.classOfRank[ranks[entry]] == rows.classes[c]) {
          products.put(ranks[entry], values[entry]);
        }
      }
      products.end(chunk.weights[i] * probabilities[rows.classes[c]]);
    }
    for (int entry = 0; entry < count; entry++) {
      products.put(ranks[entry], values[entry] * probabilities[rows.classOfRank[ranks[entry]]]);
    }
    products.end(-chunk.weights[i]);
  }

  @Override
  public double[] denseSums() {
    return diagonal;
  }

  @Override
  public SparseTriangle sparseSums() {
    return products.triangle();
  }
}
