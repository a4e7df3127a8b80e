package io.apbm.ml.internal.fit;

import io.apbm.optim.internal.metric.MetricRule;
import io.apbm.optim.internal.paper.Step;
import io.apbm.plan.internal.Plan;
import io.apbm.plan.internal.PlannedMetric;
import io.apbm.plan.internal.Planner;
import io.apbm.plan.internal.StallGuard;
import io.apbm.rdd.internal.logistic.Design;
import io.apbm.rdd.internal.logistic.LogisticOracle;
import java.util.ArrayList;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The plan of one fit as it goes: it makes the first, watches the steps, and logs each change. */
final class Strategy {
  private static final Logger LOG = LoggerFactory.getLogger(Strategy.class);

  private final PlannedMetric metric;
  private final Plan first;
  private final List<String> plans = new ArrayList<>();
  private final boolean usesPlan;
  private int steps;

  Strategy(LogisticOracle.Data data, Design design, Search search, int stepsBefore) {
    steps = stepsBefore;
    usesPlan = search.usesPlan();
    first =
        search
            .revision()
            .apply(
                Planner.plan(design.shape(data.statistics().totals()), data.tiles().resources()));
    int size = design.rowLength();
    double smoothness = design.lossSmoothness() + Double.MIN_NORMAL;
    StallGuard guard =
        new StallGuard(
            design.penalty(),
            j -> smoothness + (j % size < design.columnCount() ? design.ridge()[j % size] : 0));
    metric =
        new PlannedMetric(
            first,
            design.penalty(),
            j -> design.reach(j % size),
            guard,
            plan -> record("after step " + steps + ": " + plan));
    if (usesPlan) {
      record(first.toString());
    }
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

  MetricRule metricRule() {
    return metric;
  }

  void afterStep(Step step) {
    steps++;
    if (usesPlan) {
      metric.afterStep(step);
    }
  }

  /** Each plan so far in words, with its reason. */
  List<String> plans() {
    return List.copyOf(plans);
  }
}
