package io.apbm;

import io.apbm.plan.internal.Plan;
import io.apbm.plan.internal.Planner;

/** The plans that a test may force. */
public final class Plans {
  private Plans() {}

  public static Plan onWorkingSet(Planner planner) {
    return planner.everyPlan().stream()
        .filter(plan -> plan.source() == Plan.Source.WORKING_SET)
        .findFirst()
        .orElseThrow();
  }
}
