package io.apbm.optim.internal.workingset;

import io.apbm.optim.internal.metric.Curvature;
import io.apbm.optim.internal.metric.CurvatureRequest;
import io.apbm.optim.internal.metric.Metric;
import io.apbm.optim.internal.metric.MetricRule;
import io.apbm.optim.internal.metric.SecantPair;
import java.util.List;

/**
 * A {@link WorkingSetRule} until its set outgrows the sparse Hessian, and another rule from then
 * on.
 */
public final class WorkingSetFirst implements MetricRule {
  private final WorkingSetRule first;
  private final MetricRule fallback;

  /** The rule that gave the present step's metric. */
  private MetricRule present;

  /** The rule that asked for the latest pass's curvature, and so gives the next metric. */
  private MetricRule next;

  public WorkingSetFirst(WorkingSetRule first, MetricRule fallback) {
    this.first = first;
    this.fallback = fallback;
    present = first;
    next = first;
  }

  @Override
  public CurvatureRequest request(double[] point, double promisedShare) {
    next = first.isOutgrown() ? fallback : first;
    return next.request(point, promisedShare);
  }

  @Override
  public void measured(Curvature curvature, double[] point) {
    next.measured(curvature, point);
  }

  @Override
  public Metric at(double[] centre, double[] gradient) {
    present = next;
    return present.at(centre, gradient);
  }

  @Override
  public double l1Multiple() {
    return present.l1Multiple();
  }

  @Override
  public void agreed(double share) {
    present.agreed(share);
  }

  @Override
  public void refused(double[] point, double[] gradient) {
    present.refused(point, gradient);
  }

  @Override
  public List<SecantPair> pairs() {
    return present.pairs();
  }

  @Override
  public void restore(List<SecantPair> pairs) {
    present.restore(pairs);
  }
}
