package io.apbm.ml.internal.inference;

import io.apbm.ml.internal.input.Example;
import io.apbm.ml.internal.problem.Coordinates;
import io.apbm.optim.internal.linalg.Indices;
import io.apbm.optim.internal.linalg.Vec;
import io.apbm.rdd.internal.logistic.Design;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * Gives each row's gradient of the log-likelihood. A column is scaled as the solver has it, but
 * centred only where its mean exceeds its spread: sparse rows stay sparse, and no sum cancels. Each
 * coefficient row has a place for every active column, and then one for the constant 1.
 */
final class RowScores implements Serializable {
  /** By feature; -1 for one without a coefficient. */
  private final int[] columns;

  private final double[] scales;

  /** By column: what is taken from it here, and what the solver takes beyond that. */
  private final double[] centres;

  private final double[] rests;
  private final int[] centred;
  private final int[] labels;
  private final int solverWidth;
  private final double[] point;

  /** At this point of the solver, for rows with so many features. */
  RowScores(Coordinates coordinates, int features, double[] x) {
    Design design = coordinates.design();
    int count = design.columnCount();
    columns = new int[features];
    Arrays.fill(columns, -1);
    IntStream.range(0, count).forEach(column -> columns[coordinates.featureOf(column)] = column);
    scales = IntStream.range(0, count).mapToDouble(coordinates::scale).toArray();
    double[] shifts = IntStream.range(0, count).mapToDouble(coordinates::interceptShift).toArray();
    centres = Arrays.stream(shifts).map(shift -> Math.abs(shift) > 1 ? shift : 0).toArray();
    rests = Vec.minus(shifts, centres);
    centred = Indices.where(count, column -> centres[column] != 0);
    labels = coordinates.classes().multinomial() ? design.classes() : new int[] {1};
    solverWidth = design.rowLength();
    point = fromSolver(x);
  }

  int dimension() {
    return labels.length * (scales.length + 1);
  }

  /** The coefficients here that give every row the margins that these of the solver give. */
  double[] fromSolver(double[] x) {
    int count = scales.length;
    double[] own = new double[dimension()];
    for (int k = 0; k < labels.length; k++) {
      double[] row = Arrays.copyOfRange(x, k * solverWidth, (k + 1) * solverWidth);
      System.arraycopy(row, 0, own, k * (count + 1), solverWidth);
      own[k * (count + 1) + count] -= Vec.dot(Arrays.copyOf(row, count), rests);
    }
    return own;
  }

  /**
   * As places and values in turn, with rising places. The last is the dimension, and counts the
   * row.
   */
  double[] of(Example row) {
    TreeMap<Integer, Double> entries = new TreeMap<>(Map.of(scales.length, 1.0));
    Arrays.stream(centred).forEach(column -> entries.put(column, -centres[column]));
    for (int entry = 0; entry < row.terms().length; entry++) {
      int column = columns[row.terms()[entry]];
      if (column >= 0) {
        entries.put(column, row.values()[entry] / scales[column] - centres[column]);
      }
    }
    int[] places = entries.keySet().stream().mapToInt(place -> place).toArray();
    double[] values = entries.values().stream().mapToDouble(value -> value).toArray();
    double[] residuals = residuals(places, values, row.outcome());
    double[] score = new double[2 * labels.length * places.length + 2];
    int at = 0;
    for (int k = 0; k < labels.length; k++) {
      for (int entry = 0; entry < places.length; entry++) {
        score[at++] = k * (scales.length + 1) + places[entry];
        score[at++] = row.weight() * residuals[k] * values[entry];
      }
    }
    score[at] = dimension();
    score[at + 1] = 1;
    return score;
  }

  private double[] residuals(int[] places, double[] values, double outcome) {
    double[] margins = new double[labels.length];
    for (int k = 0; k < margins.length; k++) {
      for (int entry = 0; entry < places.length; entry++) {
        margins[k] += point[k * (scales.length + 1) + places[entry]] * values[entry];
      }
    }
    if (margins.length == 1) {
      return new double[] {outcome - 1 / (1 + Math.exp(-margins[0]))};
    }
    double highest = Arrays.stream(margins).max().orElseThrow();
    double sum = Arrays.stream(margins).map(margin -> Math.exp(margin - highest)).sum();
    // A share of trials lies between the classes 0 and 1.
    return IntStream.range(0, margins.length)
        .mapToDouble(
            k ->
                Math.max(0, 1 - Math.abs(labels[k] - outcome))
                    - Math.exp(margins[k] - highest) / sum)
        .toArray();
  }

  /** The sum of two scores. */
  static double[] plus(double[] one, double[] other) {
    double[] sum = new double[one.length + other.length];
    int at = 0;
    // Both end with the same place.
    for (int a = 0, b = 0; a < one.length; at += 2) {
      sum[at] = Math.min(one[a], other[b]);
      if (one[a] == sum[at]) {
        sum[at + 1] += one[a + 1];
        a += 2;
      }
      if (other[b] == sum[at]) {
        sum[at + 1] += other[b + 1];
        b += 2;
      }
    }
    return Arrays.copyOf(sum, at);
  }
}
