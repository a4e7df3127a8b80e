package io.apbm.job.internal.prepare;

import java.util.Arrays;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;

/** A labelled row, ready for the model. */
public record Example(int label, double weight, boolean heldOut, Vector features) {
  private static final int HEAD = 4;
  private static final int DENSE = -1;

  /** As one array, which Spark can cache and shuffle with no class registered for Kryo. */
  double[] pack() {
    int[] indices = features instanceof SparseVector sparse ? sparse.indices() : new int[0];
    double[] values =
        features instanceof SparseVector sparse ? sparse.values() : features.toArray();
    double[] packed = new double[HEAD + values.length + indices.length];
    packed[0] = label;
    packed[1] = weight;
    packed[2] = heldOut ? 1 : 0;
    packed[3] = features instanceof SparseVector ? features.size() : DENSE;
    System.arraycopy(values, 0, packed, HEAD, values.length);
    for (int at = 0; at < indices.length; at++) {
      packed[HEAD + values.length + at] = indices[at];
    }
    return packed;
  }

  static Example unpack(double[] packed) {
    int size = (int) packed[3];
    int count = (packed.length - HEAD) / (size == DENSE ? 1 : 2);
    double[] values = Arrays.copyOfRange(packed, HEAD, HEAD + count);
    Vector features = Vectors.dense(values);
    if (size != DENSE) {
      int[] indices = new int[count];
      Arrays.setAll(indices, at -> (int) packed[HEAD + count + at]);
      features = Vectors.sparse(size, indices, values);
    }
    return new Example((int) packed[0], packed[1], packed[2] == 1, features);
  }
}
