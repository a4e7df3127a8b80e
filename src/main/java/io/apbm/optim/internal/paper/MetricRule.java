package io.apbm.optim.internal.paper;

import io.apbm.optim.internal.metric.Curvature;
import io.apbm.optim.internal.metric.CurvatureRequest;
import io.apbm.optim.internal.metric.Metric;
import io.apbm.optim.internal.metric.SecantPair;
import io.apbm.optim.internal.metric.WorkingSetHessian;
import io.apbm.optim.internal.model.Penalty;
import java.util.List;
import java.util.Optional;

/** Chooses the metric of each outer step. The defaults are those of a metric that never changes. */
public interface MetricRule {
  MetricRule EUCLIDEAN = (centre, gradient) -> Metric.euclidean();

  /** The metric for the step that starts at this centre. */
  Metric at(double[] centre, double[] gradient);

  /**
   * The curvature that the pass at this point should also measure.
   *
   * @param promisedShare the decrease that the model promises there, as a share of the value
   */
  default CurvatureRequest request(double[] point, double promisedShare) {
    return CurvatureRequest.NONE;
  }

  /** What the L1 term is multiplied by in the step that the last metric serves. */
  default double l1Multiple() {
    return 1;
  }

  /** The penalty of that step, if it is not the objective's. */
  default Optional<Penalty> stepPenalty() {
    return Optional.empty();
  }

  /** Tells of a step's true decrease, as a share of what the metric's quadratic predicted. */
  default void agreed(double share) {}

  default void measured(Curvature curvature, double[] point) {}

  /** Takes the answer to a {@link CurvatureRequest.OnWorkingSet}. */
  default void measured(WorkingSetHessian hessian) {}

  /** Whether subproblems beside L1 terms or bounds are worth solving to the last digits. */
  default boolean solvesExactly() {
    return true;
  }

  /** Present, with the reason, once the fit should change to another plan. */
  default Optional<String> whyUnfit() {
    return Optional.empty();
  }

  /** Tells of a trial point that the descent test refused. */
  default void refused(double[] point, double[] gradient) {}

  /** Whether the last metric was the exact Hessian at its centre. */
  default boolean isNewton() {
    return false;
  }

  /** Secant pairs already carry the past steps, and momentum on top of them costs passes. */
  default boolean suitsMomentum() {
    return pairs().isEmpty();
  }

  /**
   * The secant pairs, for a checkpoint. Measured curvature is not stored, since one pass gives it
   * again.
   */
  default List<SecantPair> pairs() {
    return List.of();
  }

  default void restore(List<SecantPair> pairs) {}
}
