package io.apbm.ml.internal.problem;

import io.apbm.optim.internal.linalg.Vec;
import io.apbm.optim.internal.model.Penalty;
import io.apbm.rdd.internal.logistic.Design;
import io.apbm.rdd.internal.logistic.ZeroSumMetric;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.DenseMatrix;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.SparseMatrix;
import org.apache.spark.ml.linalg.Vectors;

/** Turns a point in the solver's {@link Coordinates} into a model's numbers. */
final class ModelBuilder {
  /** A class whose margin is this far below another's has a probability under 1e-17. */
  private static final double NEGLIGIBLE_MARGIN = 40;

  private final Coordinates coordinates;
  private final Objective objective;
  private final int features;
  private final ColumnScales scaling;
  private final Classes classes;
  private final Design design;
  private final Penalty penalty;

  ModelBuilder(Coordinates coordinates, Objective objective, int features, ColumnScales scaling) {
    this.coordinates = coordinates;
    this.objective = objective;
    this.features = features;
    this.scaling = scaling;
    classes = coordinates.classes();
    design = coordinates.design();
    penalty = coordinates.penalty();
  }

  Coefficients build(double[] point) {
    double[] x = classes.multinomial() ? centredOverClasses(point) : point;
    double[] intercepts = new double[classes.modelRows()];
    if (design.coefficientRows() < intercepts.length) {
      // No row's first margin can lie lower than this, so the empty classes never count.
      double lowest = x[design.columnCount()];
      for (int column = 0; column < design.columnCount(); column++) {
        lowest -= Math.abs(x[column]) * scaling.reaches[column];
      }
      Arrays.fill(intercepts, lowest - NEGLIGIBLE_MARGIN);
    }
    for (int k = 0; k < design.coefficientRows() && design.hasIntercept(); k++) {
      int first = k * design.rowLength();
      intercepts[classes.modelRowOf(k)] = x[first + design.columnCount()];
      for (int column = 0; column < design.columnCount(); column++) {
        intercepts[classes.modelRowOf(k)] -= x[first + column] * coordinates.interceptShift(column);
      }
    }
    if (classes.multinomial()) {
      centre(intercepts, objective.bounds()::lowestIntercept, objective.bounds()::highestIntercept);
    }
    return new Coefficients(matrix(x), Vectors.dense(intercepts).compressed());
  }

  /**
   * The loss ignores a shift common to all classes. Where no penalty decides it, this takes the one
   * that MLlib's path keeps to: a sum of zero, or the nearest that the bounds allow.
   */
  private double[] centredOverClasses(double[] point) {
    if (coordinates.sumsToZero()) {
      return ZeroSumMetric.centre(point, design.coefficientRows());
    }
    double[] x = point.clone();
    double[] values = new double[design.coefficientRows()];
    int size = design.rowLength();
    for (int column = 0; column < design.columnCount(); column++) {
      int first = column;
      if (penalty.l1()[column] == 0 && design.ridge()[column] == 0) {
        Arrays.setAll(values, k -> point[k * size + first]);
        centre(values, k -> penalty.lower(k * size + first), k -> penalty.upper(k * size + first));
        IntStream.range(0, values.length).forEach(k -> x[k * size + first] = values[k]);
      }
    }
    return x;
  }

  /** Shifts the values together, as near to a sum of zero as their bounds allow. */
  private static void centre(
      double[] values, IntToDoubleFunction lowest, IntToDoubleFunction highest) {
    double shift = -Arrays.stream(values).sum() / values.length;
    for (int k = 0; k < values.length; k++) {
      shift =
          Vec.clamp(
              shift, lowest.applyAsDouble(k) - values[k], highest.applyAsDouble(k) - values[k]);
    }
    for (int k = 0; k < values.length; k++) {
      values[k] = Vec.clamp(values[k] + shift, lowest.applyAsDouble(k), highest.applyAsDouble(k));
    }
  }

  /** Row by row, dense or sparse as takes fewer bytes. */
  private Matrix matrix(double[] x) {
    int rows = classes.modelRows();
    DuplicateColumns duplicates = scaling.duplicates;
    int[] starts = new int[rows + 1];
    int[] indices = new int[design.coefficientRows() * duplicates.columns().length];
    double[] values = new double[indices.length];
    int count = 0;
    for (int k = 0; k < design.coefficientRows(); k++) {
      for (int i = 0; i < duplicates.columns().length; i++) {
        int column = duplicates.groupOf()[i];
        // A ridge spreads a group's sum evenly. Without one, the first column takes it: fewer
        // nonzeros.
        double share =
            objective.penalty().hasRidge()
                ? 1.0 / duplicates.sizes()[column]
                : duplicates.firsts()[column] == i ? 1 : 0;
        indices[count] = duplicates.columns()[i];
        values[count] = coefficient(x, k, column) * share / duplicates.ratios()[i];
        count += values[count] != 0 ? 1 : 0;
      }
      starts[classes.modelRowOf(k) + 1] = count;
    }
    Arrays.parallelPrefix(starts, Math::max);
    if (12L * count < 8L * rows * features) {
      return new SparseMatrix(
          rows,
          features,
          starts,
          Arrays.copyOf(indices, count),
          Arrays.copyOf(values, count),
          true);
    }
    double[] dense = new double[rows * features];
    for (int row = 0; row < rows; row++) {
      for (int entry = starts[row]; entry < starts[row + 1]; entry++) {
        dense[row * features + indices[entry]] = values[entry];
      }
    }
    return new DenseMatrix(rows, features, dense, true);
  }

  private double coefficient(double[] x, int coefficientRow, int column) {
    int j = coefficientRow * design.rowLength() + column;
    int index = scaling.active[column];
    double value = x[j] / scaling.scales[column];
    if (!Double.isFinite(value)) {
      throw new CoefficientOverflow(index);
    }
    // A coefficient on its bound is returned as that very number.
    if (x[j] == penalty.lower(j) || x[j] == penalty.upper(j)) {
      Bounds bounds = objective.bounds();
      return x[j] == penalty.lower(j)
          ? bounds.lowest(coefficientRow, index)
          : bounds.highest(coefficientRow, index);
    }
    return value;
  }
}
