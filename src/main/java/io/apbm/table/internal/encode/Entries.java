package io.apbm.table.internal.encode;

import io.apbm.rdd.internal.data.BlockBuilder;
import java.util.Arrays;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;

/** The terms of one row that are not zero, in rising order. */
final class Entries {
  private int[] indices = new int[64];
  private double[] values = new double[64];
  private int count;

  /** Before so many calls of {@link #add}. */
  void reserve(int more) {
    if (count + more > values.length) {
      values = Arrays.copyOf(values, 2 * (count + more));
      indices = Arrays.copyOf(indices, values.length);
    }
  }

  void add(int index, double value) {
    indices[count] = index;
    values[count] = value;
    count += value == 0 ? 0 : 1;
  }

  int count() {
    return count;
  }

  /**
   * Writes them as the next row of the block, gives the entries that it has there, and starts anew.
   */
  int writeTo(BlockBuilder block, int terms) {
    int entries = staysSparse(terms) ? count : terms;
    int start = block.reserve(entries);
    if (entries == count) {
      System.arraycopy(values, 0, block.values(), start, count);
      System.arraycopy(indices, 0, block.indices(), start, count);
    } else {
      Arrays.fill(block.values(), start, start + terms, 0);
      for (int entry = 0; entry < count; entry++) {
        block.values()[start + indices[entry]] = values[entry];
      }
    }
    count = 0;
    return entries;
  }

  /**
   * As MLlib's {@code compressed} decides, since a row's form enters the fingerprint that
   * checkpoints hold. Its versions differ at the boundary, so there it is asked.
   */
  private boolean staysSparse(int terms) {
    boolean sparse = 1.5 * (count + 1.0) < terms;
    boolean atBoundary = 1.5 * (count + 2.0) >= terms;
    return sparse && (!atBoundary || vector(terms) instanceof SparseVector);
  }

  private Vector vector(int terms) {
    return Vectors.sparse(terms, Arrays.copyOf(indices, count), Arrays.copyOf(values, count))
        .compressed();
  }

  /** Makes them a vector, and starts the next row. */
  Vector take(int terms) {
    Vector vector = vector(terms);
    count = 0;
    return vector;
  }
}
