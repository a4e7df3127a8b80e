package io.apbm.optim.internal.bound;

import io.apbm.optim.internal.linalg.Cholesky;
import io.apbm.optim.internal.linalg.Vec;
import io.apbm.optim.internal.model.Cut;
import io.apbm.optim.internal.model.Oracle;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Makes a cut dual feasible along a few unpenalised coordinates, without an exact Hessian. Near the
 * optimum, one pass also takes a cut a short way to either side along each of them. Those slopes
 * have both signs, so a convex combination with these cuts cancels any small slope, and needs
 * little weight on them to do so.
 */
public final class SurroundingCuts implements DualFunction.DualFeasibility {
  /** Each coordinate adds two points to the pass, whose sums must fit beside the usual ones. */
  private static final int MOST_COORDINATES = 48;

  private static final long MOST_NUMBERS = 1 << 24;

  /** In scaled coordinates, this changes a slope by a few hundredths of the loss. */
  private static final double DISTANCE = 0.2;

  /** Slopes below this share of the value are taken to be within that change. */
  private static final double SMALL_SLOPE = 1e-3;

  private static final int MOST_TRIES = 3;
  private static final int REFINEMENTS = 3;

  private final int[] loose;
  private final double[] ridge;
  private final double slopeNoise;
  private double smallSlope = SMALL_SLOPE;
  private int tries;
  private boolean due;
  private @Nullable Ring ring;

  /**
   * The cuts around a point.
   *
   * @param slopes of each along the loose coordinates
   * @param gram the factor of the sum of their outer products
   */
  private record Ring(List<Affine> cuts, double[][] slopes, Cholesky gram) {
    /** The weights of least norm, and of any sign, with which the slopes add up to minus this. */
    double[] cancelling(double[] slope) {
      double[] weights = new double[slopes.length];
      double[] left = slope.clone();
      for (int round = 0; round < REFINEMENTS; round++) {
        double[] direction = gram.solve(left);
        for (int k = 0; k < weights.length; k++) {
          double change = -Vec.dot(slopes[k], direction);
          weights[k] += change;
          Vec.addTo(left, change, slopes[k]);
        }
      }
      return weights;
    }

    /**
     * Weights near 1 with which the slopes add up to zero. They are positive if the slopes surround
     * zero.
     */
    double[] level() {
      double[] sum = new double[slopes[0].length];
      Arrays.stream(slopes).forEach(slope -> Vec.addTo(sum, 1, slope));
      return Arrays.stream(cancelling(sum)).map(change -> 1 + change).toArray();
    }
  }

  /**
   * Call {@link #wrap} first: only passes through that oracle bring the cuts.
   *
   * @param loose the coordinates that neither a penalty nor bounds hold
   * @param slopeNoise as in {@link NewtonBound}
   */
  public SurroundingCuts(int[] loose, double[] ridge, double slopeNoise) {
    this.loose = loose;
    this.ridge = ridge;
    this.slopeNoise = slopeNoise;
  }

  public static boolean isAffordable(int looseCoordinates, int dimension) {
    return looseCoordinates <= MOST_COORDINATES
        && 2L * looseCoordinates * dimension <= MOST_NUMBERS;
  }

  /** The oracle, with the surrounding points added to a pass once the slopes are small enough. */
  public Oracle wrap(Oracle oracle) {
    return (points, curvature) -> {
      List<double[]> extra = due ? around(points.get(0)) : List.of();
      Oracle.Pass pass =
          oracle.evaluate(Stream.concat(extra.stream(), points.stream()).toList(), curvature);
      if (due) {
        tries++;
        smallSlope /= 100;
        ring = ringOf(pass.cuts().subList(0, extra.size()));
      }
      Cut last = pass.cuts().get(pass.cuts().size() - 1);
      due =
          ring == null
              && tries < MOST_TRIES
              && Vec.norm(Vec.pick(last.slope(), loose)) < smallSlope * last.value();
      return pass.withoutFirst(extra.size());
    };
  }

  private List<double[]> around(double[] centre) {
    List<double[]> points = new ArrayList<>();
    for (int k = 0; k < 2 * loose.length; k++) {
      points.add(centre.clone());
      points.get(k)[loose[k / 2]] += k % 2 == 0 ? DISTANCE : -DISTANCE;
    }
    return points;
  }

  private @Nullable Ring ringOf(List<Cut> taken) {
    List<Affine> cuts = taken.stream().map(cut -> Affine.ofLoss(cut, ridge)).toList();
    double[][] slopes =
        cuts.stream().map(cut -> Vec.pick(cut.slope(), loose)).toArray(double[][]::new);
    double[][] gram = new double[loose.length][loose.length];
    for (int a = 0; a < loose.length; a++) {
      for (double[] slope : slopes) {
        Vec.addTo(gram[a], slope[a], slope);
      }
      // Collinear columns, and the classes' intercepts together, have no slope to cancel.
      gram[a][a] = gram[a][a] * (1 + 1e-12) + 1e-100;
    }
    Ring found = new Ring(cuts, slopes, Cholesky.damped(gram));
    return Arrays.stream(found.level()).allMatch(weight -> weight > 0.1) ? found : null;
  }

  @Override
  public Affine level(Affine cut, double[] best) {
    if (ring == null) {
      return cut;
    }
    double[] weights = ring.cancelling(Vec.pick(cut.slope(), loose));
    double[] level = ring.level();
    // The least multiple of the level mix that leaves no weight negative.
    double lift =
        IntStream.range(0, level.length)
            .mapToDouble(k -> -weights[k] / level[k])
            .reduce(0, Math::max);
    double total = 1;
    double constant = cut.constant();
    double[] slope = cut.slope().clone();
    for (int k = 0; k < weights.length; k++) {
      double weight = Math.max(0, weights[k] + lift * level[k]);
      total += weight;
      constant += weight * ring.cuts().get(k).constant();
      Vec.addTo(slope, weight, ring.cuts().get(k).slope());
    }
    for (int j : loose) {
      if (Math.abs(slope[j]) <= slopeNoise * total) {
        constant -= Math.abs(slope[j]) * NewtonBound.horizon(best);
        slope[j] = 0;
      }
    }
    return new Affine(constant / total, Vec.scaled(1 / total, slope));
  }
}
