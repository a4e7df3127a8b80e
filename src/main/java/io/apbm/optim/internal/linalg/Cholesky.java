package io.apbm.optim.internal.linalg;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The factor U of a symmetric matrix {@code U'U}. It is built on {@link Arithmetic}, since without
 * a native library Spark's LAPACK is translated Fortran that uses no vector instructions.
 */
public final class Cholesky {
  /** Rows eliminated together: few enough to stay in the cache during the update below them. */
  private static final int PANEL = 32;

  /** With so many rows below a panel, their update is worth waking other threads. */
  private static final int PARALLEL_FROM = 400;

  private final int size;
  private final int stride;
  private final double[] upper;

  private Cholesky(double[][] matrix, double damping) {
    size = matrix.length;
    stride = Arithmetic.padded(size);
    upper = new double[size * stride];
    for (int i = 0; i < size; i++) {
      System.arraycopy(matrix[i], i, upper, i * stride + i, size - i);
      upper[i * stride + i] *= 1 + damping;
    }
  }

  /** Empty if a pivot falls to the given share of its diagonal entry or below. */
  public static Optional<Cholesky> of(double[][] matrix, double smallestPivot) {
    Cholesky factor = new Cholesky(matrix, 0);
    return factor.eliminate(matrix, smallestPivot) ? Optional.of(factor) : Optional.empty();
  }

  /** Factors a matrix with a positive diagonal, which is raised as far as rounding demands. */
  public static Cholesky damped(double[][] matrix) {
    for (double damping = 0; damping < 1e12; damping = Math.max(1e-12, 100 * damping)) {
      Cholesky factor = new Cholesky(matrix, damping);
      if (factor.eliminate(matrix, 1e-15)) {
        return factor;
      }
    }
    throw new ArithmeticException("the matrix is not finite, or its diagonal is not positive");
  }

  private boolean eliminate(double[][] matrix, double smallestPivot) {
    double[] negated = new double[Math.min(PANEL, size) * stride];
    for (int first = 0; first < size; first += PANEL) {
      int end = Math.min(size, first + PANEL);
      for (int i = first; i < end; i++) {
        int row = i * stride;
        for (int k = first; k < i; k++) {
          int above = k * stride + i;
          Arithmetic.BEST.addScaled(-upper[above], upper, above, upper, row + i, size - i);
        }
        if (!(upper[row + i] > smallestPivot * matrix[i][i])) {
          return false;
        }
        double inverseRoot = 1 / Math.sqrt(upper[row + i]);
        for (int j = i; j < size; j++) {
          upper[row + j] *= inverseRoot;
          negated[(i - first) * stride + j] = -upper[row + j];
        }
      }
      int top = first;
      IntStream bands =
          IntStream.range(0, (size - end + Arithmetic.PAD - 1) / Arithmetic.PAD)
              .map(band -> end + band * Arithmetic.PAD);
      (size - end >= PARALLEL_FROM ? bands.parallel() : bands)
          .forEach(
              i ->
                  Arithmetic.BEST.accumulate(
                      new Rows(negated, i, 1),
                      stride,
                      Math.min(Arithmetic.PAD, size - i),
                      new Rows(upper, top * stride + i, stride),
                      end - top,
                      size - i,
                      new Rows(upper, i * stride + i, stride)));
    }
    return true;
  }

  public double logDeterminant() {
    return 2 * IntStream.range(0, size).mapToDouble(i -> Math.log(upper[i * stride + i])).sum();
  }

  /** The rows of the inverse of U. The inner product of two is an entry of the matrix's inverse. */
  public double[][] inverseRows() {
    double[][] rows = new double[size][];
    IntStream.range(0, (size + PANEL - 1) / PANEL)
        .parallel()
        .forEach(group -> invert(group * PANEL, rows));
    return rows;
  }

  /** Forward substitution for one panel of unit vectors at once. */
  private void invert(int from, double[][] rows) {
    int count = Math.min(PANEL, size - from);
    double[] solved = new double[count * stride];
    double[] negated = new double[count * PANEL];
    for (int row = 0; row < count; row++) {
      solved[row * stride + from + row] = 1;
    }
    for (int first = from; first < size; first += PANEL) {
      int end = Math.min(size, first + PANEL);
      for (int row = 0; row < count; row++) {
        for (int i = first, at = row * stride + first; i < end; i++, at++) {
          solved[at] /= upper[i * stride + i];
          negated[row * PANEL + i - first] = -solved[at];
          Arithmetic.BEST.addScaled(
              -solved[at], upper, i * stride + i + 1, solved, at + 1, end - i - 1);
        }
      }
      if (end < size) {
        Arithmetic.BEST.accumulate(
            new Rows(negated, 0, PANEL),
            1,
            count,
            new Rows(upper, first * stride + end, stride),
            PANEL,
            size - end,
            new Rows(solved, end, stride));
      }
    }
    for (int row = 0; row < count; row++) {
      rows[from + row] = Arrays.copyOfRange(solved, row * stride, row * stride + size);
    }
  }

  public double[] solve(double[] rightSide) {
    double[] x = rightSide.clone();
    for (int i = 0; i < size; i++) {
      int diagonal = i * stride + i;
      x[i] /= upper[diagonal];
      Arithmetic.BEST.addScaled(-x[i], upper, diagonal + 1, x, i + 1, size - i - 1);
    }
    for (int i = size - 1; i >= 0; i--) {
      int diagonal = i * stride + i;
      x[i] -= Arithmetic.BEST.dot(upper, diagonal + 1, x, i + 1, size - i - 1);
      x[i] /= upper[diagonal];
    }
    return x;
  }
}
