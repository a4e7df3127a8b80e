package io.apbm.optim.internal.linalg;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The Cholesky factor of a Gram matrix that may be singular. It takes the coordinates in a given
 * order, and passes over each that is a combination of those before it, as R's {@code glm} does.
 */
public final class SemidefiniteFactor {
  /**
   * A coordinate whose pivot is below this share of its diagonal entry counts as a combination of
   * earlier ones.
   */
  private static final double COLLINEAR = 1e-11;

  /** A pivot above this share of its size cannot be rounding, and needs no closer look. */
  private static final double CLEAR = 1e-4;

  /**
   * A coordinate that was passed over.
   *
   * @param nullVector a vector in the matrix's null space, with 1 in that coordinate
   */
  public record Dependent(int coordinate, double[] nullVector) {}

  private final int dimension;
  private final int[] kept;
  private final double[][] lower;
  private final List<Dependent> dependents = new ArrayList<>();
  private int rank;

  /**
   * Factors the part of the matrix on these coordinates.
   *
   * @param sizes of the sums that each diagonal entry is a difference of
   * @param rounding the relative error of those sums
   */
  public SemidefiniteFactor(double[][] matrix, int[] order, double[] sizes, double rounding) {
    dimension = matrix.length;
    kept = new int[order.length];
    lower = new double[order.length][];
    for (int j : order) {
      double[] row = Arrays.copyOf(solveLower(matrix[j]), rank + 1);
      double pivot = matrix[j][j] - Vec.dot(row, row);
      if (pivot <= CLEAR * sizes[j]) {
        double[] direction = Vec.scaled(-1, solveUpper(row));
        direction[j] = 1;
        double size =
            IntStream.range(0, dimension)
                .mapToDouble(k -> direction[k] * direction[k] * sizes[k])
                .sum();
        if (pivot <= Math.max(rounding * size, COLLINEAR * matrix[j][j])) {
          dependents.add(new Dependent(j, direction));
          continue;
        }
      }
      row[rank] = Math.sqrt(pivot);
      lower[rank] = row;
      kept[rank++] = j;
    }
  }

  public List<Dependent> dependents() {
    return dependents;
  }

  /** The solution on the coordinates that were kept, with 0 on all others. */
  public double[] solve(double[] rightSide) {
    return solveUpper(solveLower(rightSide));
  }

  /** {@code v . solve(v)}. */
  public double inverseForm(double[] v) {
    double[] half = solveLower(v);
    return Vec.dot(half, half);
  }

  /** From an entry for each coordinate to one for each that is kept. */
  private double[] solveLower(double[] rightSide) {
    double[] y = new double[rank];
    for (int a = 0; a < rank; a++) {
      y[a] = (rightSide[kept[a]] - Arithmetic.BEST.dot(lower[a], 0, y, 0, a)) / lower[a][a];
    }
    return y;
  }

  private double[] solveUpper(double[] rightSide) {
    double[] y = rightSide.clone();
    double[] x = new double[dimension];
    for (int a = rank - 1; a >= 0; a--) {
      x[kept[a]] = y[a] / lower[a][a];
      Arithmetic.BEST.addScaled(-x[kept[a]], lower[a], 0, y, 0, a);
    }
    return x;
  }
}
