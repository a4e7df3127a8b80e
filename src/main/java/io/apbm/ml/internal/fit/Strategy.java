package io.apbm.ml.internal.fit;

import io.apbm.optim.internal.adaptive.FeasibleSteps;
import io.apbm.optim.internal.adaptive.SecantMemory;
import io.apbm.optim.internal.linalg.Vec;
import io.apbm.optim.internal.paper.Step;
import io.apbm.plan.internal.Climb;
import io.apbm.plan.internal.Ladder;
import io.apbm.plan.internal.Plan;
import io.apbm.plan.internal.PlannedMetric;
import io.apbm.plan.internal.Planner;
import io.apbm.plan.internal.StallGuard;
import io.apbm.rdd.internal.logistic.Design;
import io.apbm.rdd.internal.logistic.KnownGradient;
import io.apbm.rdd.internal.logistic.LogisticOracle;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The plan of one fit as it goes: it makes the first, watches the steps, and logs each change. */
final class Strategy {
  private static final Logger LOG = LoggerFactory.getLogger(Strategy.class);

  private final PlannedMetric metric;
  private final Plan first;
  private final Climb climb;
  private final List<String> plans = new ArrayList<>();

  private final Search search;
  private final Consumer<double[]> keepGradient;
  private int steps;
  private double lastGain;
  private boolean shiftsClasses;

  Strategy(
      LogisticOracle.Data data,
      Design design,
      Search search,
      int stepsBefore,
      Optional<double[]> warmStart) {
    steps = stepsBefore;
    this.search = search;

    Ladder ladder =
        search
            .planning()
            .apply(
                new Planner(
                    design.shape(data.statistics().totals()), data.resources(), search.tol()));

    climb = new Climb(ladder, search.maxIter() - stepsBefore, warmStart);
    first = climb.plan();
    shiftsClasses = first.source() == Plan.Source.WORKING_SET;
    boolean isLasso = design.penalty().hasL1() && Vec.norm(design.ridge()) == 0;
    int size = design.rowLength();
    double smoothness = design.lossSmoothness() + Double.MIN_NORMAL;
    StallGuard guard =
        new StallGuard(
            design.penalty(),
            j -> smoothness + (j % size < design.columnCount() ? design.ridge()[j % size] : 0));
    // As in glmnet's strong rule, a path's last slopes tell which columns will join.
    KnownGradient latest = data.latestGradient();
    keepGradient = design.penalty().hasL1() ? slopes -> latest.keep(design, slopes) : slopes -> {};
    double[] expected = warmStart.flatMap(point -> latest.in(design)).orElse(new double[0]);
    metric =
        new PlannedMetric(
            climb,
            design.penalty(),
            j -> design.reach(j % size),
            guard,
            new FeasibleSteps(design.penalty(), isLasso ? search.tol() : 0),
            new SecantMemory(expected),
            this::changedTo);
    if (search.usesPlan()) {
      record(first.toString());
    }
  }

  private void changedTo(Plan plan) {
    shiftsClasses |= plan.source() == Plan.Source.WORKING_SET;
    record("after step " + steps + ": " + plan);
  }

  /**
   * Whether any step so far was on a working set, and so may have changed the sum over the classes.
   */
  boolean shiftsClasses() {
    return shiftsClasses;
  }

  /** How often the fit has bought a richer plan. */
  int rises() {
    return climb.rises();
  }

  /** As {@link PlannedMetric#risesForProof}. */
  boolean risesForProof() {
    return search.usesPlan() && metric.risesForProof();
  }

  private void record(String plan) {
    plans.add(plan);
    LOG.info("Plan: {}", plan);
  }

  Plan first() {
    return first;
  }

  Plan present() {
    return metric.plan();
  }

  /** Whether the fit has stalled in every metric with measured curvature. */
  boolean hasGivenUpCurvature() {
    return present().source() == Plan.Source.SECANTS && first.source() != Plan.Source.SECANTS;
  }

  PlannedMetric metricRule() {
    return metric;
  }

  void afterStep(Step step) {
    steps++;
    double before = metric.value();
    if (search.usesPlan()) {
      metric.afterStep(step);
      lastGain = before / metric.value() - 1;
      keepGradient.accept(step.arrival().slope());
    }
  }

  int steps() {
    return steps;
  }

  /** Of the last step, as a share of the objective; not positive while none is known. */
  double lastGain() {
    return lastGain;
  }

  /** As {@link Climb#passesSpent}. */
  double passesSpent() {
    return climb.passesSpent();
  }

  /** Each plan so far in words, with its reason. */
  List<String> plans() {
    return List.copyOf(plans);
  }
}
