package io.apbm.ml.internal.additive;

import io.apbm.ml.internal.additive.Basis.Family;
import io.apbm.model.internal.effect.Axis;
import io.apbm.rdd.internal.additive.Grid;
import io.apbm.rdd.internal.additive.Side;
import io.apbm.rdd.internal.statistics.Moments;
import java.util.Arrays;
import java.util.List;

/**
 * One effect as the solver has it, or the intercept.
 *
 * @param columns of the rows that it reads
 * @param direction the sign that its rises and its slope must have, or 0
 * @param coefficients so far, class by class
 * @param strengths so far, of the ridge on the summed loss, for each coefficient
 */
record Summand(
    int[] columns,
    List<Axis> axes,
    Grid grid,
    Basis basis,
    int direction,
    double[] coefficients,
    double[] strengths) {
  /**
   * The intercept's, and the least of any. It moves the fit by a few thousandths of a row, and lets
   * every cut give a bound.
   */
  static final double LEAST_STRENGTH = 1e-3;

  private static final double FIRST_STRENGTH = 10;
  static final double FIRST_PAIR_STRENGTH = 3;

  private static Summand of(
      int[] columns, List<Axis> axes, Grid grid, Basis basis, int direction, int coefficientRows) {
    double[] strengths = new double[coefficientRows * basis.size()];
    Arrays.fill(
        strengths,
        columns.length == 0
            ? LEAST_STRENGTH
            : columns.length == 1 ? FIRST_STRENGTH : FIRST_PAIR_STRENGTH);
    return new Summand(
        columns, axes, grid, basis, direction, new double[strengths.length], strengths);
  }

  /** It starts at the classes' shares. */
  static Summand intercept(double[] classWeights, int coefficientRows) {
    Summand intercept =
        of(
            new int[0],
            List.of(),
            Grid.INTERCEPT,
            Basis.ofOne(Family.INTERCEPT),
            0,
            coefficientRows);
    double total = Arrays.stream(classWeights).sum();
    double[] logs =
        Arrays.stream(classWeights).map(weight -> Math.log(weight / total + 1e-9)).toArray();
    double base = coefficientRows == 1 ? logs[0] : Arrays.stream(logs).average().orElseThrow();
    Arrays.setAll(intercept.coefficients, k -> logs[coefficientRows == 1 ? 1 : k] - base);
    return intercept;
  }

  /** A column's own effect. The weights are the rows' at its nodes. */
  static Summand of(
      int column, Predictor predictor, double[] weights, Moments moments, int coefficientRows) {
    int[] columns = {column};
    if (predictor.role() == Predictor.Role.OFFSET) {
      return of(columns, List.of(), Grid.line(column, 0, 1), Basis.EMPTY, 0, coefficientRows);
    }
    if (predictor.role() == Predictor.Role.LINE) {
      int at = Arrays.binarySearch(moments.keys(), column);
      // Rounding leaves a constant a little spread.
      boolean varies = at >= 0 && moments.spread(at) > 1e-14 * moments.largest(at);
      Grid standardised =
          varies
              ? Grid.line(column, moments.mean(at), 1 / moments.spread(at))
              : Grid.line(column, 0, 0);
      return of(
          columns,
          List.of(),
          standardised,
          Basis.ofOne(Family.SLOPE),
          predictor.direction(),
          coefficientRows);
    }
    Axis axis = predictor.requiredAxis();
    Grid grid = Grid.of(Side.of(column, axis.nodes(), axis.interpolates()));
    return of(
        columns,
        List.of(axis),
        grid,
        Basis.of(axis, predictor.spikes(), weights),
        predictor.direction(),
        coefficientRows);
  }

  static Summand pair(PairSide first, PairSide second, int coefficientRows) {
    int[] columns = {first.side().column(), second.side().column()};
    return of(
        columns,
        List.of(first.axis(), second.axis()),
        Grid.of(first.side(), second.side()),
        Basis.ofPair(first.basis(), second.basis()),
        0,
        coefficientRows);
  }

  /** Of one of its {@link #coefficients}. */
  Family family(int at) {
    return basis.families().get(at % basis.size());
  }

  /** The sign that it must have, or 0. */
  int sign(int at) {
    return family(at) == Family.RISE || family(at) == Family.SLOPE ? direction : 0;
  }

  /** At its nodes, for one class, if its coefficients begin at this place. The offset's is 1. */
  double[] values(double[] point, int first, int coefficientRow) {
    return grid.sides().length == 0 && basis.size() == 0
        ? new double[] {1}
        : basis.values(point, first + coefficientRow * basis.size());
  }
}
