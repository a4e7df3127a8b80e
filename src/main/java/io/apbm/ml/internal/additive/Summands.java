package io.apbm.ml.internal.additive;

import io.apbm.optim.internal.linalg.Vec;
import io.apbm.optim.internal.model.Penalty;
import io.apbm.rdd.internal.additive.Grid;
import io.apbm.rdd.internal.additive.GridRows;
import io.apbm.rdd.internal.additive.HessianLayout;
import io.apbm.rdd.internal.logistic.ZeroSumMetric;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * The summands of a model end to end, as one point of the solver and one table of values at the
 * nodes. Those with a dense Hessian come first.
 */
final class Summands {
  /** The most numbers in the Hessian's blocks, which each task and the driver hold. */
  private static final long MOST_SECOND_DERIVATIVES = 1 << 24;

  final List<Summand> all;
  final int coefficientRows;
  final HessianLayout layout;
  private final int[] firstNodes;
  private final int[] firstCoordinates;

  /** A task has a heap of so many bytes. */
  Summands(List<Summand> summands, AdditiveProblem problem, long taskBytes) {
    all =
        summands.stream()
            .sorted(Comparator.comparing(summand -> !summand.basis().isDense()))
            .toList();
    coefficientRows = problem.coefficientRows();
    Grid[] grids = all.stream().map(Summand::grid).toArray(Grid[]::new);
    firstNodes = GridRows.starts(grids, Grid::nodes);
    firstCoordinates =
        GridRows.starts(all.toArray(Summand[]::new), summand -> summand.coefficients().length);
    int dense = (int) all.stream().filter(summand -> summand.basis().isDense()).count();
    // The sums are copied a few times on their way to the driver.
    long room = Math.min(MOST_SECOND_DERIVATIVES, taskBytes / (4 * Double.BYTES));
    HessianLayout chosen = new HessianLayout(grids, coefficientRows, new int[] {0, dense}, true);
    if (firstCoordinates[dense] > problem.mostCoupled() || chosen.size() > room) {
      // More steps must make up for what the blocks leave out, so each should cost less.
      double affordable = Math.pow(problem.mostCoupled() / 2.0, 3);
      int side = problem.mostCoupled();
      do {
        chosen = new HessianLayout(grids, coefficientRows, runs(dense, side), false);
        side = side * 3 / 4;
      } while (side > 0 && (chosen.size() > room / 4 || factoring(chosen.blocks()) > affordable));
    }
    layout = chosen;
  }

  /** Of neighbouring summands, with up to so many coordinates for a class, or else one summand. */
  private int[] runs(int dense, int side) {
    List<Integer> starts = new ArrayList<>(List.of(0));
    for (int at = 1; at < dense; at++) {
      if (sideOf(starts.get(starts.size() - 1), at + 1) > side) {
        starts.add(at);
      }
    }
    starts.add(dense);
    return starts.stream().mapToInt(start -> start).toArray();
  }

  /** The coordinates that these summands have for one class. */
  int sideOf(int first, int end) {
    return (firstCoordinates[end] - firstCoordinates[first]) / coefficientRows;
  }

  private double factoring(int[] runs) {
    return coefficientRows
        * IntStream.range(1, runs.length)
            .mapToDouble(at -> Math.pow(sideOf(runs[at - 1], runs[at]), 3))
            .sum();
  }

  /** Of one class, for these summands. */
  IntStream coordinates(int first, int end, int coefficientRow) {
    return IntStream.range(first, end)
        .flatMap(
            at ->
                IntStream.range(0, sideOf(at, at + 1))
                    .map(own -> firstCoordinates[at] + coefficientRow * sideOf(at, at + 1) + own));
  }

  /** The vector less its mean over the classes. */
  double[] withoutCommonShift(double[] vector) {
    int[] byClass =
        IntStream.range(0, coefficientRows).flatMap(k -> coordinates(0, all.size(), k)).toArray();
    double[] centred = new double[vector.length];
    Vec.place(ZeroSumMetric.centre(Vec.pick(vector, byClass), coefficientRows), byClass, centred);
    return centred;
  }

  boolean isTooLarge() {
    return layout.size() > MOST_SECOND_DERIVATIVES;
  }

  /** Whether one block of the Hessian covers all coordinates. */
  boolean areCoupled() {
    return layout.couplesClasses() && firstCoordinates[layout.dense()] == dimension();
  }

  int firstNode(int summand) {
    return firstNodes[summand];
  }

  int firstCoordinate(int summand) {
    return firstCoordinates[summand];
  }

  int nodes() {
    return firstNodes[all.size()];
  }

  int dimension() {
    return firstCoordinates[all.size()];
  }

  /** Something about one of a summand's coefficients. */
  interface Figure {
    double of(Summand summand, int at);
  }

  double[] each(Figure figure) {
    return all.stream()
        .flatMapToDouble(
            summand ->
                IntStream.range(0, summand.coefficients().length)
                    .mapToDouble(at -> figure.of(summand, at)))
        .toArray();
  }

  double[] point() {
    return each((summand, at) -> summand.coefficients()[at]);
  }

  double[] strengths() {
    return each((summand, at) -> summand.strengths()[at]);
  }

  void moveTo(double[] point) {
    spread(point, Summand::coefficients);
  }

  void setStrengths(double[] strengths) {
    spread(strengths, Summand::strengths);
  }

  private void spread(double[] vector, Function<Summand, double[]> target) {
    for (int at = 0; at < all.size(); at++) {
      double[] own = target.apply(all.get(at));
      System.arraycopy(vector, firstCoordinates[at], own, 0, own.length);
    }
  }

  /** The bounds of the monotone effects. */
  Penalty bounds() {
    return all.stream().allMatch(summand -> summand.direction() == 0)
        ? Penalty.NONE
        : new Penalty(
            new double[dimension()],
            each((summand, at) -> summand.sign(at) > 0 ? 0 : Double.NEGATIVE_INFINITY),
            each((summand, at) -> summand.sign(at) < 0 ? 0 : Double.POSITIVE_INFINITY));
  }

  /** The values at all nodes, class by class. */
  double[] table(double[] point) {
    double[] table = new double[coefficientRows * nodes()];
    for (int k = 0; k < coefficientRows; k++) {
      for (int at = 0; at < all.size(); at++) {
        double[] values = all.get(at).values(point, firstCoordinates[at], k);
        System.arraycopy(values, 0, table, k * nodes() + firstNodes[at], values.length);
      }
    }
    return table;
  }

  /**
   * By the coordinates, from sums by class and node that begin at this place. Those without a basis
   * of their own are left as they are.
   */
  double[] gradient(double[] sums, int first) {
    double[] gradient = new double[dimension()];
    for (int at = 0; at < all.size(); at++) {
      for (int k = 0; k < coefficientRows; k++) {
        double[] own = all.get(at).basis().gradient(sums, first + k * nodes() + firstNodes[at]);
        System.arraycopy(own, 0, gradient, firstCoordinates[at] + k * own.length, own.length);
      }
    }
    return gradient;
  }
}
