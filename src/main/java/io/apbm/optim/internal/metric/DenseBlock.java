package io.apbm.optim.internal.metric;

import io.apbm.optim.internal.linalg.Cholesky;
import io.apbm.optim.internal.linalg.Vec;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A symmetric matrix on some of the coordinates, factored when it is first needed. */
public final class DenseBlock {
  private final int[] coordinates;
  private final double[][] matrix;
  private @Nullable Cholesky factor;

  public DenseBlock(int[] coordinates, double[][] matrix) {
    this.coordinates = coordinates;
    this.matrix = matrix;
  }

  void solve(double[] v, double scale, double[] out) {
    if (factor == null) {
      factor = Cholesky.damped(matrix);
    }
    Vec.place(Vec.scaled(1 / scale, factor.solve(Vec.pick(v, coordinates))), coordinates, out);
  }

  void times(double[] v, double scale, double[] out) {
    double[] part = Vec.pick(v, coordinates);
    for (int i = 0; i < coordinates.length; i++) {
      out[coordinates[i]] = scale * Vec.dot(matrix[i], part);
    }
  }

  /** The part on the kept coordinates, which are numbered anew by their position. */
  DenseBlock restrictedTo(int[] kept) {
    int[] rows =
        IntStream.range(0, coordinates.length)
            .filter(i -> Arrays.binarySearch(kept, coordinates[i]) >= 0)
            .toArray();
    int[] positions = new int[rows.length];
    double[][] part = new double[rows.length][];
    for (int i = 0; i < rows.length; i++) {
      positions[i] = Arrays.binarySearch(kept, coordinates[rows[i]]);
      part[i] = Vec.pick(matrix[rows[i]], rows);
    }
    return new DenseBlock(positions, part);
  }
}
