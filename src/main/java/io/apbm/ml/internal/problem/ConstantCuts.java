package io.apbm.ml.internal.problem;

import io.apbm.optim.internal.bound.Affine;
import io.apbm.optim.internal.bound.DualFunction;
import io.apbm.optim.internal.linalg.Vec;
import io.apbm.optim.internal.model.Oracle;
import io.apbm.optim.internal.model.Penalty;
import io.apbm.rdd.internal.logistic.Design;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Makes a cut dual feasible along the intercepts, which have no penalty. It mixes in the cut of the
 * dual point at which every row has the same class probabilities q, and chooses q so that the
 * slopes cancel. Such cuts follow from the column means and the gradient of the null model.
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

  /** The oracle, with the null model added to its first pass where the start is another point. */
  public Oracle wrap(Oracle oracle) {
    return (points, curvature) -> {
      if (nullGradient != null) {
        return oracle.evaluate(points, curvature);
      }
      List<double[]> extra =
          Arrays.equals(points.get(0), nullModel) ? List.of() : List.of(nullModel);
      Oracle.Pass pass =
          oracle.evaluate(Stream.concat(extra.stream(), points.stream()).toList(), curvature);
      nullGradient = pass.cuts().get(0).slope();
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
    double[] perClass = classes.multinomial() ? excess : new double[] {-excess[0], excess[0]};
    // The least weight, beside the cut's 1, with which a q of no negative entry cancels the excess.
    double weight = Double.MIN_NORMAL;
    for (int k = 0; k < perClass.length; k++) {
      weight = perClass[k] > 0 ? Math.max(weight, perClass[k] / classes.shares()[k]) : weight;
    }
    if (Double.isInfinite(weight)) {
      return new Affine(0, new double[best.length]);
    }
    double share = 1 / (1 + weight);
    double[] slope =
        Vec.combination(new double[] {share, share * weight}, List.of(cut.slope(), nullGradient));
    for (int k = 0; k < coefficientRows; k++) {
      int first = k * design.rowLength();
      double change = -excess[k] - weight * interceptSlope(nullGradient, k);
      for (int column = 0;
          column < design.rowLength() && design.intercept() != Design.Intercept.FREE;
          column++) {
        slope[first + column] += share * change * design.mean(column);
      }
      for (int anchor : anchors) {
        slope[first + anchor] = share * kept[k] * design.mean(anchor);
      }
    }
    double entropy = Classes.entropy(Vec.plus(classes.shares(), -1 / weight, perClass));
    return new Affine((cut.constant() + weight * entropy) / (1 + weight), slope);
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
