package io.apbm.optim.internal.model;

import io.apbm.optim.internal.linalg.Indices;
import io.apbm.optim.internal.linalg.SimplexQp;
import io.apbm.optim.internal.linalg.Vec;
import io.apbm.optim.internal.metric.ConfinedMetric;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Minimises the maximum of some cuts plus a proximal term, by Newton's method on the dual: the
 * weights of the cuts. Without a penalty the dual is a quadratic. A cut enters only if it lies
 * above the aggregate at the present trial point, so a step that no old cut contradicts costs one
 * solve.
 */
final class Subproblem {
  private static final int MOST_ROUNDS = 30;
  private static final int MOST_HALVINGS = 20;

  /**
   * The limit on both rounds and halvings where each solve is inexact, and costs as much as a pass.
   */
  private static final int MOST_ROUGH_TRIES = 1;

  record Solution(double[] weights, Trial trial) {}

  private final List<double[]> slopes;

  /** How far each cut lies below f at the centre. */
  private final double[] slacks;

  private final ProximalTerm term;

  private Subproblem(List<double[]> slopes, double[] slacks, ProximalTerm term) {
    this.slopes = slopes;
    this.slacks = slacks;
    this.term = term;
  }

  static Subproblem of(List<Cut> cuts, ProximalTerm term) {
    Cut centre = term.centre();
    // An old cut is lowered by its rounding error, lest it block a step that is smaller still.
    double rounding = 8 * Math.ulp(centre.value());
    double[] slacks =
        cuts.stream()
            .mapToDouble(
                cut ->
                    cut.equals(centre)
                        ? 0
                        : Math.max(0, centre.value() - cut.at(centre.point())) + rounding)
            .toArray();
    return new Subproblem(cuts.stream().map(Cut::slope).toList(), slacks, term);
  }

  /** From these weights of the cuts. */
  Solution solve(double[] start) {
    if (!(term.metric() instanceof ConfinedMetric confined)) {
      return ascend(start);
    }
    int[] movable = confined.coordinates();
    Solution inside =
        new Subproblem(
                slopes.stream().map(slope -> Vec.pick(slope, movable)).toList(),
                slacks,
                term.within(confined))
            .ascend(start);
    Trial trial = inside.trial();
    double[] point = term.centre().point().clone();
    Vec.place(trial.point(), movable, point);
    Cut aggregate = new Cut(point, trial.aggregate().value(), slopeOf(inside.weights()));
    return new Solution(
        inside.weights(), new Trial(aggregate, trial.slack(), trial.squaredStep(), trial.rho()));
  }

  private Solution ascend(double[] start) {
    // A loose tolerance where each round costs an iterative solve.
    double tolerance = term.isClosedForm() ? 1e-9 : 1e-2;
    Solution current = mix(start);
    for (int round = 0; round < tries(MOST_ROUNDS); round++) {
      double[] weights = current.weights();
      double[] step = Vec.minus(current.trial().point(), term.centre().point());
      double[] depths = Vec.minus(slacks, Vec.dots(slopes, step));
      double level = Vec.dot(weights, depths) - tolerance * current.trial().promised();
      if (Arrays.stream(depths).noneMatch(depth -> depth < level)) {
        break;
      }
      int[] working =
          IntStream.range(0, depths.length)
              .filter(i -> weights[i] > 0 || depths[i] < level)
              .toArray();
      double[][] q =
          term.dualCurvature(
              Arrays.stream(working).mapToObj(slopes::get).toList(), current.trial().point());
      double[] target = new double[weights.length];
      Vec.place(
          SimplexQp.minimise(q, Vec.pick(weights, working), Vec.pick(depths, working)),
          working,
          target);
      Solution next = climb(current, target);
      if (next.equals(current)) {
        break;
      }
      current = next;
    }
    return current;
  }

  /**
   * Without a factor, the dual's curvature alone would cost more than the step. The centre's cut
   * then serves alone.
   */
  private int tries(int usual) {
    return term.isExact() ? usual : term.metric().factored().isPresent() ? MOST_ROUGH_TRIES : 0;
  }

  /** A backtracking line search on the dual, from the target towards the current weights. */
  private Solution climb(Solution current, double[] target) {
    double[] weights = target;
    for (int halving = 0; halving < tries(MOST_HALVINGS); halving++) {
      Solution next = mix(weights);
      if (term.valueAt(next.trial()) > term.valueAt(current.trial())) {
        return next;
      }
      weights = Vec.scaled(0.5, Vec.plus(weights, 1, current.weights()));
    }
    return current;
  }

  private Solution mix(double[] weights) {
    return new Solution(weights, term.minimiseWith(slopeOf(weights), Vec.dot(weights, slacks)));
  }

  private double[] slopeOf(double[] weights) {
    // A cut's slope is never changed, so one that has all the weight needs no copy.
    int[] whole = Indices.where(weights.length, i -> weights[i] == 1);
    return whole.length == 1 ? slopes.get(whole[0]) : Vec.combination(weights, slopes);
  }
}
