package io.apbm.ml.internal.problem;

import io.apbm.optim.internal.bound.Affine;
import io.apbm.optim.internal.bound.DualFunction;
import io.apbm.optim.internal.linalg.Arithmetic;
import io.apbm.optim.internal.linalg.ParallelLoops;
import io.apbm.optim.internal.linalg.Vec;
import io.apbm.optim.internal.model.Oracle;
import io.apbm.optim.internal.model.Penalty;
import io.apbm.rdd.internal.logistic.Design;
import io.apbm.rdd.internal.logistic.KnownGradient;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Makes a cut dual feasible along the intercepts, which have no penalty. A cut belongs to a dual
 * point, which gives each row its class probabilities. In every row, a share of the probability of
 * the classes that are predicted too often is moved to the others. What that does to the slopes
 * follows from the column means and the gradient of the null model.
 */
public final class ConstantCuts implements DualFunction.DualFeasibility {
  private final Design design;
  private final Classes classes;
  private final Penalty penalty;
  private final double[] nullModel;

  /**
   * The places within a coefficient row of the unpenalised constants: the intercept, and columns
   * like it.
   */
  private final int[] anchors;

  private double @Nullable [] nullGradient;

  public ConstantCuts(Coordinates coordinates) {
    design = coordinates.design();
    classes = coordinates.classes();
    penalty = coordinates.penalty();
    nullModel = coordinates.nullModel();
    anchors =
        IntStream.range(0, design.rowLength())
            .filter(
                column ->
                    column == design.columnCount()
                        || (!coordinates.isPenalised(column)
                            && coordinates.isConstant(column)
                            && design.mean(column) != 0))
            .toArray();
  }

  /**
   * The oracle, with the null model added to its first pass where the start is another point and
   * its gradient is not known.
   */
  public Oracle wrap(Oracle oracle, KnownGradient known) {
    nullGradient = known.in(design).orElse(null);
    return (points, curvature) -> {
      if (nullGradient != null) {
        return oracle.evaluate(points, curvature);
      }
      List<double[]> extra =
          Arrays.equals(points.get(0), nullModel) ? List.of() : List.of(nullModel);
      Oracle.Pass pass =
          oracle.evaluate(Stream.concat(extra.stream(), points.stream()).toList(), curvature);
      nullGradient = pass.cuts().get(0).slope();
      known.keep(design, nullGradient);
      return pass.withoutFirst(extra.size());
    };
  }

  @Override
  public Affine level(Affine cut, double[] best) {
    if (anchors.length == 0 || nullGradient == null) {
      return cut;
    }
    int coefficientRows = design.coefficientRows();
    double[] slopes = new double[coefficientRows];
    Arrays.setAll(slopes, k -> interceptSlope(cut.slope(), k));
    double[] kept = keptSlopes(slopes, best);
    double[] excess = Vec.minus(slopes, kept);

    double[] slope = cut.slope().clone();
    // A binomial model has no row for the first class, whose slopes are minus the second's.
    double[] perClass = classes.multinomial() ? excess : new double[] {-excess[0], excess[0]};
    double lacking = -Arrays.stream(perClass).filter(each -> each < 0).sum();
    double[] moved = new double[design.rowLength()];
    double entropyLost = 0;
    for (int k = 0; k < perClass.length && lacking > 0; k++) {
      if (perClass[k] > 0) {
        entropyLost += take(k, perClass[k], cut.slope(), slope, moved);
      }
    }
    for (int k = 0; k < coefficientRows; k++) {
      int first = k * design.rowLength();
      if (excess[k] < 0 && lacking > 0) {
        Arithmetic.BEST.addScaled(-excess[k] / lacking, moved, 0, slope, first, moved.length);
      }
      for (int anchor : anchors) {
        slope[first + anchor] = kept[k] * design.mean(anchor);
      }
    }
    return new Affine(cut.constant() - entropyLost, slope);
  }

  /**
   * Takes this much of a class's mean probability from the slopes, the same share of it in every
   * row, and adds it to what is moved.
   *
   * @return a bound on the mean entropy that is lost: with the mean probability P it is {@code
   *     amount * (1 - log P)}, by Jensen's inequality
   */
  private double take(int label, double amount, double[] before, double[] slope, double[] moved) {
    double[] atNull = Objects.requireNonNull(nullGradient);
    int row = classes.multinomial() ? label : 0;
    int sign = classes.multinomial() || label == 1 ? 1 : -1;
    double mean = Math.max(amount, classes.shares()[label] + sign * interceptSlope(before, row));
    double meanAtNull = classes.shares()[label] + sign * interceptSlope(atNull, row);
    int first = row * design.rowLength();
    double share = amount / mean;
    ParallelLoops.forEach(
        moved.length,
        (from, to) -> {
          for (int column = from; column < to; column++) {
            // The mean over the rows of the class's probability times the column.
            double product =
                sign * (before[first + column] - atNull[first + column])
                    + meanAtNull * design.mean(column);
            moved[column] += share * product;
            slope[first + column] -= sign > 0 ? share * product : 0;
          }
        });
    return amount * (1 - Math.log(mean));
  }

  private double interceptSlope(double[] slope, int coefficientRow) {
    return slope[coefficientRow * design.rowLength() + anchors[0]] / design.mean(anchors[0]);
  }

  /** The part of the slopes that may stay, since it presses the anchors against their bounds. */
  private double[] keptSlopes(double[] slopes, double[] best) {
    double[] kept = slopes.clone();
    for (int k = 0; k < kept.length; k++) {
      for (int anchor : anchors) {
        int j = k * design.rowLength() + anchor;
        kept[k] = penalty.steepest(j, best[j], slopes[k] * design.mean(anchor)) == 0 ? kept[k] : 0;
      }
    }
    if (classes.multinomial()) {
      // Probabilities sum to one, so the slopes of any cut sum to zero.
      double rising = Arrays.stream(kept).filter(slope -> slope > 0).sum();
      double falling = -Arrays.stream(kept).filter(slope -> slope < 0).sum();
      double both = Math.min(rising, falling);
      Arrays.setAll(
          kept, k -> kept[k] == 0 ? 0 : kept[k] * both / (kept[k] > 0 ? rising : falling));
    }
    return kept;
  }
}
