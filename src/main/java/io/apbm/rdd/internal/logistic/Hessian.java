package io.apbm.rdd.internal.logistic;

import io.apbm.optim.internal.linalg.ParallelLoops;
import io.apbm.optim.internal.linalg.Vec;
import io.apbm.optim.internal.metric.BlockMetric;
import io.apbm.optim.internal.metric.CentredMetric;
import io.apbm.optim.internal.metric.Centring;
import io.apbm.optim.internal.metric.Curvature;
import io.apbm.optim.internal.metric.DenseBlock;
import io.apbm.optim.internal.metric.FactoredMetric;
import io.apbm.optim.internal.metric.LossHessian;
import io.apbm.optim.internal.model.Cut;
import io.apbm.plan.internal.BlockPlan;
import io.apbm.rdd.internal.kernel.Request;
import io.apbm.rdd.internal.kernel.Sums;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Turns the curvature sums of a pass into dense blocks and a diagonal, in the solver's coordinates
 * and with the columns centred as in {@link ColumnCurvature}.
 */
public final class Hessian {
  /** The share of a diagonal entry that is rounding; it also keeps collinear columns solvable. */
  private static final double ROUNDING = 1e-12;

  /**
   * Where the loss has next to no curvature, the diagonal is raised so that one coordinate's step
   * moves a typical margin by at most this.
   */
  private static final double REACH = 2;

  /**
   * A coefficient leaves zero only when its slope has reached its L1 weight. Its curvature is then
   * at least about this times that weight and its column's entries, however little it had when that
   * was measured.
   */
  private static final double AT_L1_WEIGHT = 0.3;

  // A column beyond these multiples of the mean curvature would crawl, or have its steps refused.
  private static final double FAR_BELOW = 0.3;
  private static final double FAR_ABOVE = 2;

  private final Design design;
  private final BlockPlan plan;
  private final Request request;
  private final Sums sums;
  private final int columns;

  private final ColumnCurvature alone;

  Hessian(Design design, BlockPlan plan, Request request, Sums sums) {
    this.design = design;
    this.plan = plan;
    this.request = request;
    this.sums = sums;
    columns = design.columnCount();
    alone = new ColumnCurvature(design, request, sums);
  }

  /** The metric of the loss plus the ridge, at the point where they were measured. */
  Curvature curvature(Cut at) {
    List<DenseBlock> blocks = new ArrayList<>();
    double[] additions = new double[alone.variances.length];
    for (int gram = 0; gram < request.gramCount(); gram++) {
      int[] coordinates = coordinates(gram);
      double[][] matrix = block(gram);
      for (int a = 0; a < matrix.length; a++) {
        int j = coordinates[a];
        // A sample may miss a rare column's rows. Where it has under half of the exact diagonal
        // entry, the entry is raised.
        double missed = Math.max(0, alone.variances[j] - 2 * matrix[a][a]);
        double measured = Math.max(0, matrix[a][a]);
        matrix[a][a] =
            measured + missed + addition(j / design.rowLength(), j % design.rowLength(), at);
        additions[j] = matrix[a][a] - measured;
      }
      blocks.add(new DenseBlock(coordinates, matrix));
    }
    for (int j : request.gramCount() == 0 ? design.intercepts() : new int[0]) {
      // The diagonal's scale is a guess, and an intercept's curvature is not.
      blocks.add(
          new DenseBlock(
              new int[] {j},
              new double[][] {
                {alone.variances[j] + addition(j / design.rowLength(), columns, at)}
              }));
    }
    FactoredMetric inner = new BlockMetric(blocks, tailDiagonal(at), plan.tail() > 0, 1);
    Centring centring = alone.centring();

    return new Curvature(
        new CentredMetric(inner, centring),
        plan.isExact() ? new Undamped(design, inner, additions, centring) : null);
  }

  /** The loss's Hessian, as a metric less what was added to its diagonal. */
  private record Undamped(
      Design design, FactoredMetric centred, double[] additions, Centring centring)
      implements LossHessian {
    @Override
    public double[] times(double[] step) {
      double[] moved = centring.apply(step);
      double[] product = centred.times(moved);
      Arrays.setAll(product, j -> product[j] - additions[j] * moved[j]);
      return centring.applyTransposedInPlace(product);
    }

    @Override
    public double largestMarginChange(double[] step) {
      return design.largestMarginChange(step);
    }
  }

  /** From the solver's coordinates to those of {@link #block}. */
  public Centring centring() {
    return alone.centring();
  }

  /** The diagonal without centring, which sets the size of the rounding errors in a block. */
  public double[] uncentredDiagonal() {
    return alone.squares;
  }

  /**
   * What is added to a diagonal entry: the ridge, and damping that keeps the metric positive
   * definite and the step bounded.
   */
  private double addition(int coefficientRow, int column, Cut at) {
    int j = coefficientRow * design.rowLength() + column;
    double ridge = column < columns ? design.ridge()[column] : 0;

    // The rows of a rare column can all have large margins, where the loss is nearly linear. A
    // Newton step then overshoots by far, and the null step that follows would shorten the step of
    // every other column.
    double entry = typicalEntry(column);
    double centred =
        at.slope()[j]
            - alone.interceptShifts[j] * at.slope()[(coefficientRow + 1) * design.rowLength() - 1];
    double slope = Math.abs(design.penalty().steepest(j, at.point()[j], centred));
    double needed = slope * entry / (REACH * (1 + entry * Math.abs(at.point()[j]) / 4));
    // A floor under the curvature: an older cut may be steep along a coordinate that is flat here,
    // and the step, slope / curvature, would then be huge.
    double least =
        Math.min(1, at.value()) * design.meanSquare(column) / (1 + at.point()[j] * at.point()[j]);
    return ridge
        + Math.max(0, needed - (alone.variances[j] + ridge) / 4)
        + ROUNDING * (alone.squares[j] + least)
        + request.roundingOf(request.gramSize()) * alone.squares[j]
        + 1e-150;
  }

  /** The root mean square of a scaled column, over the rows in which it is not zero. */
  private double typicalEntry(int column) {
    double density = column < columns ? design.columns().densities()[column] : 1;
    return Math.sqrt(design.meanSquare(column) / Math.max(density, 1e-30));
  }

  /**
   * The diagonal for the columns outside the dense blocks, between each column's own curvature and
   * the mean over the columns. Rare columns of one row are perfectly correlated, so under a ridge
   * most eigenvalues equal it. Dividing by each column's own curvature would spread that cluster,
   * which secant pairs would otherwise take in one step. So an even plan takes the mean, adjusted
   * for the few columns far from it. Any other takes {@code mean^(3/4) * own^(1/4)}. An L1 term
   * keeps few such columns, and gets their own.
   */
  private double[] tailDiagonal(Cut at) {
    double[] tempered = new double[alone.variances.length];
    boolean sparse = design.penalty().hasL1();
    for (int k = 0; k < design.coefficientRows(); k++) {
      int first = k * design.rowLength();
      double typical = typicalCurvature(first);
      ParallelLoops.forEach(
          design.rowLength(),
          (from, to) -> {
            for (int column = from; column < to; column++) {
              tempered[first + column] = tailEntry(first + column, column, typical, at, sparse);
            }
          });
    }
    return tempered;
  }

  private double tailEntry(int j, int column, double typical, Cut at, boolean sparse) {
    double mean = typical * design.meanSquare(column) / design.multiplicity(column);
    double own = alone.variances[j];
    if (plan.even() && column < columns) {
      double ridge = design.ridge()[column] + 1e-150;
      double ratio = (own + ridge) / (mean + ridge);
      return (mean + ridge) * Math.sqrt(ratio / Vec.clamp(ratio, FAR_BELOW, FAR_ABOVE));
    }
    double addition = addition(j / design.rowLength(), column, at);
    if (sparse) {
      return addition
          + Math.max(own, AT_L1_WEIGHT * design.penalty().l1()[j] * typicalEntry(column));
    }
    return plan.even()
        ? own + addition
        : (mean + addition) * Math.sqrt(Math.sqrt((own + addition) / (mean + addition)));
  }

  /** The mean, over the columns of the coefficient row that begins here, for a mean square of 1. */
  private double typicalCurvature(int first) {
    double[] sumAndCount =
        ParallelLoops.sums(
            design.rowLength(),
            2,
            (from, to, sums) -> {
              for (int column = from; column < to; column++) {
                sums[0] +=
                    design.multiplicity(column)
                        * alone.variances[first + column]
                        / (design.meanSquare(column) + 1e-300);
                sums[1] += design.multiplicity(column);
              }
            });
    return sumAndCount[0] / sumAndCount[1];
  }

  private int[] coordinates(int gram) {
    int[] coordinates = new int[request.gramSize()];
    for (int a = 0; a < coordinates.length; a++) {
      int position = a % request.headSize();
      int column = position < plan.head().length ? plan.head()[position] : columns;
      coordinates[a] = (gram + a / request.headSize()) * design.rowLength() + column;
    }
    return coordinates;
  }

  /** One dense block of the loss's Hessian, with its columns centred. */
  public double[][] block(int gram) {
    int size = request.gramSize();
    double[][] matrix = new double[size][size];
    int at = gram * (size * (size + 1) / 2);
    for (int a = 0; a < size; a++) {
      System.arraycopy(sums.grams(), at, matrix[a], a, size - a);
      at += size - a;
      for (int b = 0; b < a; b++) {
        matrix[a][b] = matrix[b][a];
      }
    }
    int[] coordinates = coordinates(gram);
    double[] centres = new double[size];
    double[] factors = new double[size];
    int[] intercepts = new int[size];
    for (int a = 0; a < size; a++) {
      centres[a] = alone.means[coordinates[a]];
      factors[a] = design.factor(coordinates[a] % design.rowLength());
      intercepts[a] = (a / request.headSize() + 1) * request.headSize() - 1;
    }
    // An intercept's own centre is 0 and its factor 1, and it comes after its columns.
    for (double[] row : matrix) {
      for (int b = 0; b < size; b++) {
        row[b] = (row[b] - centres[b] * row[intercepts[b]]) * factors[b];
      }
    }
    for (int a = 0; a < size; a++) {
      double[] row = matrix[a];
      double[] ofIntercept = matrix[intercepts[a]];
      for (int b = 0; b < size; b++) {
        row[b] = (row[b] - centres[a] * ofIntercept[b]) * factors[a];
      }
    }
    return matrix;
  }
}
