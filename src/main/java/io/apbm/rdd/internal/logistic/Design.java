package io.apbm.rdd.internal.logistic;

import io.apbm.optim.internal.linalg.ParallelLoops;
import io.apbm.optim.internal.model.Penalty;
import io.apbm.plan.internal.Shape;
import io.apbm.rdd.internal.statistics.Statistics;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * How the solver's coordinates x turn a row into margins. Each row of the coefficient matrix has
 * one coordinate for each active column and then, if there is one, the intercept. With the column's
 * value in the kernels' units, {@code u = (value - shift) * unit}, the margin is the intercept plus
 * the sum of {@code x * factor * (u - centre)}.
 *
 * @param classes the label of each class, ascending
 * @param coefficientRows 1 for the binomial loss, else the number of classes
 * @param ridge the weight of {@code x^2 / 2} in the objective, for each column
 */
public record Design(
    Columns columns,
    int[] classes,
    int coefficientRows,
    Intercept intercept,
    double[] ridge,
    Penalty penalty) {
  /**
   * The kind of intercept. Columns are centred only beside one without bounds, which can absorb the
   * shift.
   */
  public enum Intercept {
    NONE,
    BOUNDED,
    FREE
  }

  /**
   * The active columns.
   *
   * @param active their indices in the input, ascending
   * @param densities the share of the rows in which each is not zero
   * @param shift with {@code unit}, empty where the kernels can take every value as it is
   * @param means of u
   * @param spreads the root mean square of u about its mean
   * @param reaches the most that one unit of the coordinate moves any row's margin
   * @param multiplicities how many equal columns of the input each stands for
   */
  public record Columns(
      int[] active,
      double[] densities,
      double[] shift,
      double[] unit,
      double[] factors,
      double[] means,
      double[] spreads,
      double[] reaches,
      int[] multiplicities) {}

  /** Two classes with no intercept and no penalty, and every column as it is. */
  public static Design unscaled(int columns) {
    double[] zeros = new double[columns];
    double[] ones = new double[columns];
    Arrays.fill(ones, 1);
    int[] all = IntStream.range(0, columns).toArray();
    Columns raw =
        new Columns(
            all,
            ones,
            new double[0],
            new double[0],
            ones,
            zeros,
            ones,
            ones,
            IntStream.generate(() -> 1).limit(columns).toArray());
    return new Design(raw, new int[] {0, 1}, 1, Intercept.NONE, zeros, Penalty.NONE);
  }

  public int columnCount() {
    return columns.active().length;
  }

  public boolean hasIntercept() {
    return intercept != Intercept.NONE;
  }

  /** The coordinates of one coefficient row. */
  public int rowLength() {
    return columnCount() + (hasIntercept() ? 1 : 0);
  }

  public int dimension() {
    return coefficientRows * rowLength();
  }

  /** Whether the kernels compute the same sums for both. */
  boolean hasColumnsOf(Design other) {
    return intercept == other.intercept
        && coefficientRows == other.coefficientRows
        && Arrays.equals(classes, other.classes)
        && Arrays.equals(columns.active(), other.columns.active())
        && Arrays.equals(columns.shift(), other.columns.shift())
        && Arrays.equals(columns.unit(), other.columns.unit());
  }

  /** The coordinates of the intercepts. */
  int[] intercepts() {
    return IntStream.rangeClosed(1, hasIntercept() ? coefficientRows : 0)
        .map(k -> k * rowLength() - 1)
        .toArray();
  }

  public double centre(int column) {
    return intercept == Intercept.FREE ? columns.means()[column] : 0;
  }

  /** The mean over the rows of what this column's coordinate multiplies. */
  public double mean(int column) {
    return column == columnCount()
        ? 1
        : (columns.means()[column] - centre(column)) * columns.factors()[column];
  }

  /** How many equal columns of the input this column's coordinate stands for. */
  int multiplicity(int column) {
    return column == columnCount() ? 1 : columns.multiplicities()[column];
  }

  /** The mean square over the rows of what this column's coordinate multiplies. */
  public double meanSquare(int column) {
    double spread =
        column == columnCount() ? 0 : columns.spreads()[column] * columns.factors()[column];
    return spread * spread + mean(column) * mean(column);
  }

  /** What this column's coordinate multiplies the kernels' value by. */
  double factor(int column) {
    return column == columnCount() ? 1 : columns.factors()[column];
  }

  /** The most that one unit of this column's coordinate moves any row's margin. */
  public double reach(int column) {
    return column == columnCount() ? 1 : columns.reaches()[column];
  }

  /** An upper bound on how far a step changes the log-odds of any two classes in any row. */
  double largestMarginChange(double[] step) {
    double sum = 0;
    for (int column = 0; column < rowLength(); column++) {
      // With one coefficient row, the other class has the margin 0.
      double highest = coefficientRows == 1 ? 0 : step[column];
      double lowest = highest;
      for (int k = 0; k < coefficientRows; k++) {
        highest = Math.max(highest, step[k * rowLength() + column]);
        lowest = Math.min(lowest, step[k * rowLength() + column]);
      }
      sum += reach(column) * (highest - lowest);
    }
    return sum;
  }

  /**
   * Whether sums of squares of the kernels' values lie well within the range of single precision,
   * and keep at least four digits when the columns are centred.
   */
  boolean suitsSinglePrecision() {
    return IntStream.range(0, columnCount())
        .allMatch(
            column -> {
              double spread = columns.spreads()[column];
              return spread > 1e-8
                  && spread < 1e8
                  && Math.abs(columns.means()[column]) < 30 * spread;
            });
  }

  /** The ridge of every coordinate. */
  public double[] fullRidge() {
    double[] full = new double[dimension()];
    for (int k = 0; k < coefficientRows; k++) {
      System.arraycopy(ridge, 0, full, k * rowLength(), ridge.length);
    }
    return full;
  }

  /** An upper bound on the curvature of the loss, from the trace of the Hessian. */
  public double lossSmoothness() {
    return ParallelLoops.sumOf(rowLength(), this::meanSquare) / (coefficientRows == 1 ? 4 : 2);
  }

  /** The same for the loss plus the ridge. */
  public double smoothness() {
    return lossSmoothness() + Arrays.stream(ridge).max().orElse(0);
  }

  /** What a plan needs to know of it and of its rows. */
  public Shape shape(Statistics.Totals totals) {
    return new Shape(
        totals.rows(),
        totals.denseCells(),
        totals.sparseEntries(),
        totals.entryPairs(),
        coefficientRows,
        columns.densities(),
        columns.multiplicities(),
        ridge,
        penalty);
  }
}
