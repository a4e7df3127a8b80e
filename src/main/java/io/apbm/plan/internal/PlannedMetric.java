package io.apbm.plan.internal;

import io.apbm.optim.internal.adaptive.WorkingSetRule;
import io.apbm.optim.internal.metric.AdaptiveMetric;
import io.apbm.optim.internal.metric.Curvature;
import io.apbm.optim.internal.metric.CurvatureRequest;
import io.apbm.optim.internal.metric.Metric;
import io.apbm.optim.internal.metric.MetricRule;
import io.apbm.optim.internal.metric.SecantPair;
import io.apbm.optim.internal.metric.WorkingSetHessian;
import io.apbm.optim.internal.model.Penalty;
import io.apbm.optim.internal.paper.Step;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.IntToDoubleFunction;

/**
 * The metric rule of a {@link Plan}. When that rule gives up or the fit stalls, the next plainer
 * plan takes over.
 */
public final class PlannedMetric implements MetricRule {
  private static final String STALLED = "the steps gained less than one gradient step would";

  private final Penalty penalty;
  private final IntToDoubleFunction reach;
  private final StallGuard guard;
  private final Consumer<Plan> onChange;
  private Plan plan;
  private boolean stalled;

  /** The rule that gave the present step's metric. */
  private MetricRule present;

  /** The rule of the latest plan, which asks for curvature and gives the next metric. */
  private MetricRule next;

  /**
   * Starts with the given plan.
   *
   * @param reach the most that one unit of a coordinate moves any row's margin
   */
  public PlannedMetric(
      Plan plan,
      Penalty penalty,
      IntToDoubleFunction reach,
      StallGuard guard,
      Consumer<Plan> onChange) {
    this.plan = plan;
    this.penalty = penalty;
    this.reach = reach;
    this.guard = guard;
    this.onChange = onChange;
    present = ruleOfPlan();
    next = present;
  }

  public Plan plan() {
    return plan;
  }

  private MetricRule ruleOfPlan() {
    return switch (plan.source()) {
      case WORKING_SET ->
          new WorkingSetRule(
              penalty,
              reach,
              plan.workingSet().cap(),
              plan.blocks().secantMemory(true),
              plan.workingSet()::lifetime);
      case BLOCKS -> new AdaptiveMetric(plan.blocks().schedule(penalty), penalty::isCorner);
      case SECANTS ->
          AdaptiveMetric.ofSecantsAlone(plan.blocks().secantMemory(false), penalty::isCorner);
    };
  }

  /** Call it after each outer step. */
  public void afterStep(Step step) {
    if (l1Multiple() > 1) {
      // Such a step lowers another objective, and may raise the true one.
      guard.reset();
    } else {
      stalled = guard.hasStalled(step);
    }
  }

  @Override
  public CurvatureRequest request(double[] point, double promisedShare) {
    (stalled ? Optional.of(STALLED) : next.whyUnfit())
        .flatMap(plan::fallback)
        .ifPresent(this::changeTo);
    return next.request(point, promisedShare);
  }

  private void changeTo(Plan fallback) {
    plan = fallback;
    next = ruleOfPlan();
    stalled = false;
    guard.reset();
    onChange.accept(fallback);
  }

  @Override
  public void measured(Curvature curvature, double[] point) {
    // A plan without curvature measures some only for a proof, or to judge the residual.
    if (plan.source() != Plan.Source.SECANTS) {
      next.measured(curvature, point);
    }
  }

  @Override
  public void measured(WorkingSetHessian hessian) {
    next.measured(hessian);
  }

  @Override
  public Metric at(double[] centre, double[] gradient) {
    present = next;
    return present.at(centre, gradient);
  }

  @Override
  public boolean solvesExactly() {
    return plan.solvesExactly();
  }

  @Override
  public boolean isNewton() {
    return present.isNewton();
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
