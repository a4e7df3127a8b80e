package io.apbm.optim.internal.paper;

import io.apbm.optim.internal.metric.Metric;
import io.apbm.optim.internal.model.Cut;
import io.apbm.optim.internal.model.Penalty;
import io.apbm.optim.internal.model.Trial;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;

/**
 * All that the paper's algorithms need from outside. It evaluates f, keeps the record and decides
 * on the end, so that they hold nothing but the paper's lines.
 */
public interface Evaluator {
  /** The L1 term and the bounds, which the paper does not have. */
  Penalty penalty();

  /**
   * The penalty of the present step, whose L1 term or bounds may be stricter than the objective's.
   */
  Penalty stepPenalty();

  /** The norm of the proximal term; Euclidean in the paper. */
  Metric metricAt(Cut centre);

  /** Whether that metric is the exact Hessian at its centre. */
  boolean isNewton();

  /** Whether momentum may gain anything in that metric. */
  boolean suitsMomentum();

  /** Whether subproblems beside L1 terms or bounds are worth solving to the last digits. */
  boolean solvesExactly();

  /** f and its gradient at a point, without a pass if the last one already went there. */
  Cut at(double[] point);

  /**
   * Evaluates a trial point. Empty if what is known by now ends the run.
   *
   * @param lookAhead maps the trial point to the other point that its pass should evaluate
   */
  Optional<Step> attempt(Cut centre, Trial trial, UnaryOperator<double[]> lookAhead);

  /** The cuts of the last pass, with the trial point's last. */
  List<Cut> latestCuts();

  void countNull(Step step);

  /** Tells of an outer step that is done, and of the sequences after it. */
  void countDescent(Step step, Momentum momentum);
}
