package io.apbm.optim.internal.metric;

import io.apbm.optim.internal.linalg.ParallelLoops;
import io.apbm.optim.internal.linalg.Vec;
import java.util.Arrays;

/**
 * The change of variables T that centres the columns. The coordinates form consecutive groups, each
 * ending in a pivot, and T adds {@code weights . x} over a group to its pivot. With intercepts as
 * pivots, this centres the columns at any mean while the rows stay sparse.
 *
 * @param weights zero at the pivots
 */
public record Centring(double[] weights, int[] pivots) {
  public static final Centring NONE = new Centring(new double[0], new int[0]);

  /** {@code T v}, in a new array. */
  public double[] apply(double[] v) {
    return gather(1, v.clone());
  }

  /** Replaces v by {@code T^-1 v}, and returns it. */
  public double[] invertInPlace(double[] v) {
    return gather(-1, v);
  }

  /** Replaces v by {@code T' v}, and returns it. */
  public double[] applyTransposedInPlace(double[] v) {
    return spread(1, v);
  }

  /** {@code T'^-1 v}, in a new array: a gradient as it is in the centred coordinates. */
  public double[] invertTransposed(double[] v) {
    return spread(-1, v.clone());
  }

  /** The entries of {@link #invertTransposed} at these coordinates, without the whole vector. */
  public double[] invertTransposedAt(double[] v, int[] coordinates) {
    if (pivots.length == 0) {
      return Vec.pick(v, coordinates);
    }
    double[] picked = new double[coordinates.length];
    ParallelLoops.forEach(
        picked.length,
        (from, to) -> {
          int group = 0;
          for (int i = from; i < to; i++) {
            int j = coordinates[i];
            if (j > pivots[group] || (group > 0 && j <= pivots[group - 1])) {
              int found = Arrays.binarySearch(pivots, j);
              group = found < 0 ? ~found : found;
            }
            picked[i] = v[j] - weights[j] * v[pivots[group]];
          }
        });
    return picked;
  }

  private double[] gather(int sign, double[] v) {
    int first = 0;
    for (int pivot : pivots) {
      v[pivot] += sign * Vec.dot(weights, v, first, pivot);
      first = pivot + 1;
    }
    return v;
  }

  private double[] spread(int sign, double[] v) {
    int first = 0;
    for (int pivot : pivots) {
      Vec.addTo(v, sign * v[pivot], weights, first, pivot);
      first = pivot + 1;
    }
    return v;
  }

  /** On ascending coordinates that include the pivots. */
  public Centring restrictedTo(int[] coordinates) {
    int[] moved = Arrays.stream(pivots).map(p -> Arrays.binarySearch(coordinates, p)).toArray();
    return pivots.length == 0 ? this : new Centring(Vec.pick(weights, coordinates), moved);
  }
}
