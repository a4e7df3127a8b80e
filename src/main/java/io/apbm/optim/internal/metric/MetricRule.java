package io.apbm.optim.internal.metric;

import java.util.List;

/** Chooses the metric of each outer step. The defaults are those of a metric that never changes. */
public interface MetricRule {
  MetricRule EUCLIDEAN = (centre, gradient) -> Metric.euclidean();

  /** The metric for the step that starts at this centre. */
  Metric at(double[] centre, double[] gradient);

  /**
   * Whether the next pass should also measure curvature.
   *
   * @param promisedShare the decrease that the model promises there, as a share of the value
   */
  default boolean wantsCurvature(double promisedShare) {
    return false;
  }

  default void measured(Metric curvature, double[] point) {}

  /** Tells of a trial point that the descent test refused. */
  default void refused(double[] point, double[] gradient) {}

  /** Whether the last metric was the exact Hessian at its centre. */
  default boolean isNewton() {
    return false;
  }

  /** What the rule has learnt that another pass would not bring back. */
  default List<SecantPair> pairs() {
    return List.of();
  }

  default void restore(List<SecantPair> pairs) {}
}
