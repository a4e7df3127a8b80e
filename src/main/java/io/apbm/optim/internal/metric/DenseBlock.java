package io.apbm.optim.internal.metric;

import io.apbm.optim.internal.linalg.Arithmetic;
import io.apbm.optim.internal.linalg.Cholesky;
import io.apbm.optim.internal.linalg.Vec;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A symmetric matrix on some of the coordinates, factored when it is first needed. */
public final class DenseBlock implements MetricBlock {
  private final int[] coordinates;
  private final double[][] matrix;
  private @Nullable Cholesky factor;

  public DenseBlock(int[] coordinates, double[][] matrix) {
    this.coordinates = coordinates;
    this.matrix = matrix;
  }

  @Override
  public int[] coordinates() {
    return coordinates;
  }

  @Override
  public double diagonal(int position) {
    return matrix[position][position];
  }

  /** The state is {@code B s}, and then s. */
  @Override
  public int stateSize() {
    return 2 * coordinates.length;
  }

  @Override
  public double product(int position, double[] state, int offset) {
    return state[offset + position];
  }

  @Override
  public void move(int position, double distance, double[] state, int offset) {
    Arithmetic.BEST.addScaled(distance, matrix[position], 0, state, offset, coordinates.length);
    state[offset + coordinates.length + position] += distance;
  }

  @Override
  public double squaredLength(double[] state, int offset) {
    return Arithmetic.BEST.dot(
        state, offset, state, offset + coordinates.length, coordinates.length);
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
