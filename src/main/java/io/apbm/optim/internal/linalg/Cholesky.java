package io.apbm.optim.internal.linalg;

import java.util.Optional;

/**
 * The factor U of a symmetric matrix {@code U'U}. It is built on {@link Arithmetic}, since without
 * a native library Spark's LAPACK is translated Fortran that uses no vector instructions.
 */
public final class Cholesky {
  /** Rows eliminated together: few enough to stay in the cache during the update below them. */
  private static final int PANEL = 32;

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
      for (int i = end; i < size; i += Arithmetic.PAD) {
        Arithmetic.BEST.accumulate(
            new Rows(negated, i, 1),
            stride,
            Math.min(Arithmetic.PAD, size - i),
            new Rows(upper, first * stride + i, stride),
            end - first,
            size - i,
            new Rows(upper, i * stride + i, stride));
      }
    }
    return true;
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
