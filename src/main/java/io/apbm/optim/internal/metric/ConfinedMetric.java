package io.apbm.optim.internal.metric;

import java.util.Optional;
import java.util.function.Supplier;

/**
 * The metric of a step that may move only some coordinates. Its subproblem is solved on those
 * alone, so that the driver's work follows the nonzero coefficients and not the columns.
 *
 * @param coordinates ascending
 * @param inside on those coordinates, numbered by their positions
 * @param whole builds the metric on all coordinates, which only the optimality residual needs
 */
public record ConfinedMetric(int[] coordinates, Metric inside, Supplier<Metric> whole)
    implements Metric {
  @Override
  public double[] times(double[] v) {
    return whole.get().times(v);
  }

  @Override
  public MetricTerms terms(int dimension) {
    return whole.get().terms(dimension);
  }

  @Override
  public Optional<FactoredMetric> factored() {
    return whole.get().factored();
  }
}
