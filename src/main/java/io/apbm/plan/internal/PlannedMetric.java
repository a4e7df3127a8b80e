package io.apbm.plan.internal;

import io.apbm.optim.internal.adaptive.AdaptiveMetric;
import io.apbm.optim.internal.adaptive.FeasibleSteps;
import io.apbm.optim.internal.adaptive.SecantMemory;
import io.apbm.optim.internal.adaptive.WorkingSetRule;
import io.apbm.optim.internal.metric.Curvature;
import io.apbm.optim.internal.metric.CurvatureRequest;
import io.apbm.optim.internal.metric.Metric;
import io.apbm.optim.internal.metric.SecantPair;
import io.apbm.optim.internal.metric.WorkingSetHessian;
import io.apbm.optim.internal.model.Penalty;
import io.apbm.optim.internal.paper.MetricRule;
import io.apbm.optim.internal.paper.Step;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.IntToDoubleFunction;

/**
 * The metric rule of a fit's present {@link Plan}. The {@link Climb} changes that plan by its pace,
 * and falls back when a rule gives up or the fit stalls. The point, the cuts and the secant pairs
 * stay.
 */
public final class PlannedMetric implements MetricRule {
  private static final String STALLED = "the steps gained less than one gradient step would";

  private final Penalty penalty;
  private final IntToDoubleFunction reach;
  private final StallGuard guard;
  private final FeasibleSteps feasible;
  private final Consumer<Plan> onChange;
  private final SecantMemory memory;
  private final Climb climb;
  private Plan plan;
  private double[] latest = {};
  private double value;
  private Penalty stepPenalty;

  /** The rule that gave the present step's metric. */
  private MetricRule present;

  /** The rule of the latest plan, which asks for curvature and gives the next metric. */
  private MetricRule next;

  /**
   * Starts with the climb's first plan.
   *
   * @param reach the most that one unit of a coordinate moves any row's margin
   */
  public PlannedMetric(
      Climb climb,
      Penalty penalty,
      IntToDoubleFunction reach,
      StallGuard guard,
      FeasibleSteps feasible,
      SecantMemory memory,
      Consumer<Plan> onChange) {
    this.memory = memory;
    this.climb = climb;
    plan = climb.plan();
    this.penalty = penalty;
    this.reach = reach;
    this.guard = guard;
    this.feasible = feasible;
    stepPenalty = penalty;
    this.onChange = onChange;
    present = ruleOfPlan();
    next = present;
  }

  public Plan plan() {
    return plan;
  }

  /** Of the objective after the last step; 0 before the first. */
  public double value() {
    return value;
  }

  private MetricRule ruleOfPlan() {
    return switch (plan.source()) {
      case WORKING_SET ->
          new WorkingSetRule(
              penalty, reach, plan.workingSet().budget(plan.blocks().secantMemory(true)), memory);
      case BLOCKS ->
          new AdaptiveMetric(
              plan.blocks().schedule(penalty), penalty, plan.solvesExactly(), memory);
      case SECANTS ->
          new AdaptiveMetric(
              AdaptiveMetric.Schedule.ofSecantsAlone(plan.blocks().secantMemory(!penalty.isNone())),
              penalty,
              plan.solvesExactly(),
              memory);
    };
  }

  /** Call it after each outer step. */
  public void afterStep(Step step) {
    latest = step.arrival().point();
    value = penalty.addedTo(step.arrival());
    if (l1Multiple() > 1) {
      // Such a step lowers another objective, and may raise the true one.
      guard.reset();
      climb.skip();
    } else if (guard.hasStalled(step)) {
      climb.fallBack(STALLED);
    } else {
      climb.afterStep(latest, value);
    }
  }

  /** Whether a richer plan takes over, for a fit that cannot prove its gap in the present one. */
  public boolean risesForProof() {
    return latest.length > 0 && climb.riseForProof(latest);
  }

  @Override
  public CurvatureRequest request(double[] point, double promisedShare) {
    if (plan.equals(climb.plan())) {
      next.whyUnfit().ifPresent(climb::fallBack);
    }
    if (!plan.equals(climb.plan())) {
      plan = climb.plan();
      next = ruleOfPlan();
      guard.reset();
      onChange.accept(plan);
    }
    climb.countPass();
    return next.request(point, promisedShare);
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
    Metric metric = present.at(centre, gradient);
    // An exact subproblem walks to the end of any drift by itself.
    stepPenalty =
        l1Multiple() > 1 || solvesExactly()
            ? penalty.scaled(l1Multiple())
            : feasible.at(centre, gradient, value).orElse(penalty);

    return metric;
  }

  @Override
  public Optional<Penalty> stepPenalty() {
    return Optional.of(stepPenalty);
  }

  @Override
  public boolean solvesExactly() {
    return present.solvesExactly();
  }

  @Override
  public boolean suitsMomentum() {
    return plan.isExact() && present.suitsMomentum();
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
    return memory.pairs();
  }

  @Override
  public void restore(List<SecantPair> pairs) {
    memory.restore(pairs);
  }
}
