package io.apbm.optim.internal.metric;

import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The metric of a step that may move only some coordinates. Its subproblem is solved on those
 * alone, so that the driver's work follows the nonzero coefficients and not the columns.
 */
public final class ConfinedMetric implements Metric {
  private final int[] coordinates;
  private final Metric inside;
  private final Supplier<Metric> buildWhole;
  private @Nullable Metric whole;

  /**
   * Confines a metric.
   *
   * @param coordinates ascending
   * @param inside on those coordinates, numbered by their positions
   * @param buildWhole the metric on all coordinates, which only the optimality residual needs
   */
  public ConfinedMetric(int[] coordinates, Metric inside, Supplier<Metric> buildWhole) {
    this.coordinates = coordinates;
    this.inside = inside;
    this.buildWhole = buildWhole;
  }

  public int[] coordinates() {
    return coordinates;
  }

  public Metric inside() {
    return inside;
  }

  @Override
  public double[] times(double[] v) {
    return whole().times(v);
  }

  @Override
  public MetricTerms terms(int dimension) {
    return whole().terms(dimension);
  }

  @Override
  public Optional<FactoredMetric> factored() {
    return whole().factored();
  }

  private Metric whole() {
    if (whole == null) {
      whole = buildWhole.get();
    }
    return whole;
  }
}
