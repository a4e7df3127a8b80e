package io.apbm.ml.internal.additive;

import io.apbm.optim.internal.model.Penalty;
import io.apbm.rdd.internal.additive.Grid;
import io.apbm.rdd.internal.additive.GridRows;
import io.apbm.rdd.internal.additive.HessianLayout;
import java.util.Comparator;
import java.util.List;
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
    HessianLayout whole = new HessianLayout(grids, coefficientRows, dense, true);
    // The sums are copied a few times on their way to the driver.
    long room = Math.min(MOST_SECOND_DERIVATIVES, taskBytes / (4 * Double.BYTES));
    boolean fits = firstCoordinates[dense] <= problem.mostCoupled() && whole.size() <= room;
    layout = fits ? whole : new HessianLayout(grids, coefficientRows, dense, false);
  }

  boolean isTooLarge() {
    return layout.size() > MOST_SECOND_DERIVATIVES;
  }

  /** Whether one block of the Hessian covers all coordinates. */
  boolean areCoupled() {
    return layout.whole() && firstCoordinates[layout.dense()] == dimension();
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
    return each((summand, at) -> summand.strengths()[summand.family(at).ordinal()]);
  }

  void moveTo(double[] point) {
    for (int at = 0; at < all.size(); at++) {
      double[] own = all.get(at).coefficients();
      System.arraycopy(point, firstCoordinates[at], own, 0, own.length);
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
