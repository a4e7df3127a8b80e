package io.apbm.ml.internal.problem;

import io.apbm.optim.internal.loop.Problem;
import io.apbm.optim.internal.model.Penalty;
import io.apbm.rdd.internal.data.Statistics;
import io.apbm.rdd.internal.logistic.BalancedMetric;
import io.apbm.rdd.internal.logistic.Design;
import io.apbm.rdd.internal.logistic.Design.Intercept;
import java.util.Arrays;
import org.apache.spark.ml.linalg.DenseMatrix;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.SparseMatrix;
import org.apache.spark.ml.linalg.Vectors;

/** MLlib's objective in scaled and centred coordinates, and the way to a model and back. */
public final class Coordinates {
  /** The vectors of the model's size that the driver holds at once, with room for the collector. */
  private static final int DRIVER_COPIES = 56;

  /** A class whose margin is this far below another's has a probability under 1e-17. */
  private static final double NEGLIGIBLE_MARGIN = 40;

  private final Objective objective;
  private final Classes classes;
  private final int features;
  private final ColumnScales scaling;
  private final Design design;
  private final Penalty penalty;

  public Coordinates(Statistics statistics, Classes classes, Objective objective) {
    this.objective = objective;
    this.classes = classes;
    features = statistics.features();
    objective.bounds().check(classes.modelSets(), features);
    Intercept intercept =
        !objective.fitIntercept()
            ? Intercept.NONE
            : objective.bounds().limitIntercepts(classes.sets())
                ? Intercept.BOUNDED
                : Intercept.FREE;
    scaling = new ColumnScales(statistics, objective, classes.sets(), intercept == Intercept.FREE);
    refuseOversize(scaling.active.length + 1L);
    double[] ridge =
        Arrays.stream(scaling.penaltyFactors)
            .map(factor -> objective.l2() == 0 ? 0 : objective.l2() * factor * factor)
            .toArray();
    penalty = objective.l1() == 0 && objective.bounds().isNone() ? Penalty.NONE : buildPenalty();
    design =
        new Design(scaling.columns, classes.fitted(), classes.sets(), intercept, ridge, penalty);
  }

  private void refuseOversize(long setSize) {
    long heap = Runtime.getRuntime().maxMemory();
    long limit = Math.min(heap / (8 * DRIVER_COPIES), Integer.MAX_VALUE / 8);
    if (setSize * classes.sets() > limit) {
      throw new IllegalArgumentException(
          ("The model needs %s coefficients (%s sets of %s), and the limit for a driver of %s MB is"
                  + " %s. Raise spark.driver.memory, or use fewer classes or columns.")
              .formatted(setSize * classes.sets(), classes.sets(), setSize, heap >> 20, limit));
    }
  }

  private Penalty buildPenalty() {
    Bounds bounds = objective.bounds();
    int columns = scaling.active.length;
    double[] l1 = new double[classes.sets() * (columns + (objective.fitIntercept() ? 1 : 0))];
    double[] lower = new double[l1.length];
    double[] upper = new double[l1.length];
    for (int k = 0, j = 0; k < classes.sets(); k++) {
      for (int column = 0; column < columns; column++, j++) {
        l1[j] = objective.l1() == 0 ? 0 : objective.l1() * scaling.penaltyFactors[column];
        lower[j] = bounds.lowest(k, scaling.active[column]) * scaling.scales[column];
        upper[j] = bounds.highest(k, scaling.active[column]) * scaling.scales[column];
      }
      if (objective.fitIntercept()) {
        lower[j] = bounds.lowestIntercept(k);
        upper[j++] = bounds.highestIntercept(k);
      }
    }
    return new Penalty(l1, lower, upper);
  }

  public Design design() {
    return design;
  }

  public Penalty penalty() {
    return penalty;
  }

  public Classes classes() {
    return classes;
  }

  /** The relative rounding error of the objective. */
  public double noise() {
    return Problem.USUAL_NOISE * Math.max(4, Math.min(scaling.offsetRatio, 1e6));
  }

  /** What a coordinate is divided by to give this active column's coefficient. */
  public double scale(int column) {
    return scaling.scales[column];
  }

  /** What the penalty multiplies this active column's coordinate by. */
  public double penaltyFactor(int column) {
    return scaling.penaltyFactors[column];
  }

  /** What one unit of this active column's coordinate takes from the model's intercept. */
  public double offset(int column) {
    return design.intercept() == Intercept.FREE
        ? scaling.means[column] / scaling.scales[column]
        : 0;
  }

  /** The most that any one coordinate of a step moves the margin of any row. */
  public double reach(double[] from, double[] to) {
    double most = 0;
    for (int k = 0, j = 0; k < design.sets(); k++) {
      for (int column = 0; column < design.setSize(); column++, j++) {
        double reach = column < design.columnCount() ? scaling.reaches[column] : 1;
        most = Math.max(most, reach * Math.abs(to[j] - from[j]));
      }
    }
    return most;
  }

  /** Whether the optimum is known to sum to zero over the classes. */
  public boolean isBalanced() {
    return classes.multinomial() && penalty.isNone();
  }

  /** No coefficients, and the intercepts that match the classes' shares. It may break a bound. */
  public double[] nullModel() {
    double[] x = new double[design.dimension()];
    boolean finite = Arrays.stream(classes.shares()).allMatch(share -> share > 0);
    for (int k = 0; k < design.sets() && design.hasIntercept() && finite; k++) {
      double reference = classes.multinomial() ? 1 : classes.shares()[0];
      x[(k + 1) * design.setSize() - 1] = Math.log(classes.shareOf(k)) - Math.log(reference);
    }
    return classes.multinomial() && design.intercept() == Intercept.FREE
        ? BalancedMetric.balance(x, design.sets())
        : x;
  }

  /** Whether the coefficients have the shape of this problem's model. */
  public boolean fits(Coefficients model) {
    return model.matrix().numRows() == classes.modelSets() && model.matrix().numCols() == features;
  }

  public double[] toPoint(Coefficients model) {
    double[] x = new double[design.dimension()];
    for (int k = 0, j = 0; k < design.sets(); k++) {
      double intercept = model.intercepts().apply(rowOf(k));
      for (int column = 0; column < design.columnCount(); column++, j++) {
        x[j] = model.matrix().apply(rowOf(k), scaling.active[column]) * scaling.scales[column];
        intercept += x[j] * offset(column);
      }
      if (design.hasIntercept()) {
        x[j++] = intercept;
      }
    }
    return isBalanced() ? BalancedMetric.balance(x, design.sets()) : x;
  }

  private int rowOf(int set) {
    return classes.multinomial() ? classes.fitted()[set] : 0;
  }

  public Coefficients toModel(double[] point) {
    double[] x = isBalanced() ? BalancedMetric.balance(point, design.sets()) : point;
    double[] intercepts = new double[classes.modelSets()];
    if (design.sets() < intercepts.length) {
      // No row's first margin can lie lower than this, so the empty classes never count.
      double lowest = x[design.columnCount()];
      for (int column = 0; column < design.columnCount(); column++) {
        lowest -= Math.abs(x[column]) * scaling.reaches[column];
      }
      Arrays.fill(intercepts, lowest - NEGLIGIBLE_MARGIN);
    }
    for (int k = 0; k < design.sets() && design.hasIntercept(); k++) {
      int first = k * design.setSize();
      intercepts[rowOf(k)] = x[first + design.columnCount()];
      for (int column = 0; column < design.columnCount(); column++) {
        intercepts[rowOf(k)] -= x[first + column] * offset(column);
      }
    }
    if (classes.multinomial() && objective.bounds().isNone()) {
      intercepts = BalancedMetric.balance(intercepts, intercepts.length);
    }
    return new Coefficients(matrix(x), Vectors.dense(intercepts).compressed());
  }

  /** Row by row, dense or sparse as takes fewer bytes. */
  private Matrix matrix(double[] x) {
    int rows = classes.modelSets();
    int[] starts = new int[rows + 1];
    int[] indices = new int[design.sets() * design.columnCount()];
    double[] values = new double[indices.length];
    int count = 0;
    for (int k = 0; k < design.sets(); k++) {
      for (int column = 0; column < design.columnCount(); column++) {
        indices[count] = scaling.active[column];
        values[count] = coefficient(x, k, column);
        count += values[count] != 0 ? 1 : 0;
      }
      starts[rowOf(k) + 1] = count;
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

  private double coefficient(double[] x, int set, int column) {
    int j = set * design.setSize() + column;
    int index = scaling.active[column];
    double value = x[j] / scaling.scales[column];
    if (!Double.isFinite(value)) {
      throw new IllegalArgumentException(
          "The values of feature "
              + index
              + " are so small that its coefficient overflows. Scale them up.");
    }
    // A coefficient on its bound is returned as that very number.
    if (!penalty.isNone() && (x[j] == penalty.lower()[j] || x[j] == penalty.upper()[j])) {
      Bounds bounds = objective.bounds();
      return x[j] == penalty.lower()[j] ? bounds.lowest(set, index) : bounds.highest(set, index);
    }
    return value;
  }
}
