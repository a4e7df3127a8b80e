package io.apbm.optim.internal.metric;

import io.apbm.optim.internal.linalg.Triangle;

/**
 * The Hessian of centred columns, kept as the Hessian U of the uncentred ones, since centring would
 * make it dense. To make up for that, moving a coordinate by t also moves its class's intercept by
 * {@code -mean * t}.
 *
 * <p>Only the triangle below the diagonal is stored. An entry of {@code U s} is its row's product
 * with s, plus what the later rows have added to it when they moved. The intercepts come first, so
 * their rows are short although their columns are full.
 */
public record TriangleBlock(Triangle triangle, int[] coordinates, Columns columns)
    implements MetricBlock {
  /**
   * What is known of each position besides the triangle.
   *
   * @param intercepts the position of each one's intercept
   * @param means in U's units; 0 for an intercept, and where columns are not centred
   * @param squares U's diagonal
   * @param factors how far one unit of each coordinate moves it in U's units
   * @param variances the diagonal after centring and scaling
   */
  public record Columns(
      int[] intercepts, double[] means, double[] squares, double[] factors, double[] variances) {
    /**
     * Finds the variances, as {@code factor^2 (U_jj - 2 mean U_jc + mean^2 U_cc)} for the intercept
     * c.
     */
    public static Columns of(
        Triangle triangle, int[] intercepts, double[] means, double[] squares, double[] factors) {
      double[] variances = new double[means.length];
      double[] unit = new double[means.length];
      for (int j = 0; j < variances.length; j++) {
        double variance = squares[j];
        if (means[j] != 0) {
          unit[intercepts[j]] = 1;
          variance += means[j] * (means[j] * squares[intercepts[j]] - 2 * triangle.dot(j, unit, 0));
          unit[intercepts[j]] = 0;
        }
        variances[j] = Math.max(0, variance) * factors[j] * factors[j];
      }
      return new Columns(intercepts, means, squares, factors, variances);
    }
  }

  @Override
  public boolean isSparse() {
    return triangle.isSparse();
  }

  @Override
  public double diagonal(int position) {
    return columns.variances()[position];
  }

  /** The state is s in U's units, and then what the later rows add to {@code U s}. */
  @Override
  public int stateSize() {
    return 2 * coordinates.length;
  }

  @Override
  public double product(int position, double[] state, int offset) {
    double mean = columns.means()[position];
    double centring =
        mean == 0 ? 0 : mean * uncentredProduct(columns.intercepts()[position], state, offset);
    return columns.factors()[position] * (uncentredProduct(position, state, offset) - centring);
  }

  private double uncentredProduct(int row, double[] state, int offset) {
    return triangle.dot(row, state, offset)
        + columns.squares()[row] * state[offset + row]
        + state[offset + coordinates.length + row];
  }

  @Override
  public void move(int position, double distance, double[] state, int offset) {
    double scaled = columns.factors()[position] * distance;
    moveUncentred(position, scaled, state, offset);
    if (columns.means()[position] != 0) {
      moveUncentred(
          columns.intercepts()[position], -columns.means()[position] * scaled, state, offset);
    }
  }

  private void moveUncentred(int row, double distance, double[] state, int offset) {
    state[offset + row] += distance;
    triangle.addRow(row, distance, state, offset + coordinates.length);
  }

  @Override
  public double squaredLength(double[] state, int offset) {
    double sum = 0;
    for (int row = 0; row < coordinates.length; row++) {
      double step = state[offset + row];
      sum += step * (columns.squares()[row] * step + 2 * state[offset + coordinates.length + row]);
    }
    return sum;
  }

  /** Adds {@code B v} to the sum. Both have an entry for every coordinate. */
  void addProduct(double[] v, double[] sum) {
    double[] state = new double[stateSize()];
    for (int a = 0; a < coordinates.length; a++) {
      if (v[coordinates[a]] != 0) {
        move(a, v[coordinates[a]], state, 0);
      }
    }
    for (int a = 0; a < coordinates.length; a++) {
      sum[coordinates[a]] += product(a, state, 0);
    }
  }
}
