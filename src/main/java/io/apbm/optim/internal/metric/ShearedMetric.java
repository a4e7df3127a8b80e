package io.apbm.optim.internal.metric;

import io.apbm.optim.internal.linalg.Arithmetic;
import io.apbm.optim.internal.linalg.Vec;
import java.util.Arrays;

/**
 * The metric {@code T' B T}. The coordinates form consecutive groups, each ending in a pivot, and T
 * adds {@code shear . x} over the group to its pivot. With intercepts as pivots, this centres the
 * columns at any mean while B stays sparse.
 *
 * @param shear zero at the pivots
 */
public record ShearedMetric(Metric inner, double[] shear, int[] pivots) implements Metric {
  @Override
  public double[] solve(double[] v) {
    return gather(-1, inner.solve(spread(-1, v.clone())));
  }

  @Override
  public double[] times(double[] v) {
    return spread(1, inner.times(gather(1, v.clone())));
  }

  /** Applies T in place, or its inverse for the sign -1. */
  private double[] gather(int sign, double[] v) {
    int first = 0;
    for (int pivot : pivots) {
      v[pivot] += sign * Arithmetic.BEST.dot(shear, first, v, first, pivot - first);
      first = pivot + 1;
    }
    return v;
  }

  /** The transpose of {@link #gather}. */
  private double[] spread(int sign, double[] v) {
    int first = 0;
    for (int pivot : pivots) {
      Arithmetic.BEST.addScaled(sign * v[pivot], shear, first, v, first, pivot - first);
      first = pivot + 1;
    }
    return v;
  }

  @Override
  public Metric restrictedTo(int[] coordinates) {
    int[] moved = Arrays.stream(pivots).map(p -> Arrays.binarySearch(coordinates, p)).toArray();
    return new ShearedMetric(inner.restrictedTo(coordinates), Vec.pick(shear, coordinates), moved);
  }

  @Override
  public Metric rescaled(double factor) {
    return new ShearedMetric(inner.rescaled(factor), shear, pivots);
  }
}
