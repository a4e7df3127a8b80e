package io.apbm.plan.internal;

import java.util.Optional;

/** Chooses the richest metric that is worth its cost. */
public final class Planner {
  /** The passes that one measurement of curvature may cost: about what a mere diagonal loses. */
  static final double WORTH_OF_CURVATURE = 60;

  /**
   * With more coefficients the metric is only a rough model, and an exact subproblem doubles the
   * time and saves no passes.
   */
  private static final int LARGEST_EXACT_SUBPROBLEM = 3000;

  private Planner() {}

  /** A choice with its reason. */
  record Choice<T>(T chosen, String reason) {}

  public static Plan plan(Shape shape, Resources resources) {
    CostModel cost = new CostModel(shape, resources);
    BlockPlanner blockPlanner = new BlockPlanner(shape, cost);
    Choice<BlockPlan> blocks = blockPlanner.choose();
    Optional<Choice<WorkingSetPlan>> workingSet =
        blocks.chosen().isWhole()
            ? Optional.empty()
            : new WorkingSetPlanner(shape, cost).choose(resources.taskBytes());
    return new Plan(
        workingSet.isPresent() ? Plan.Source.WORKING_SET : Plan.Source.BLOCKS,
        blocks.chosen(),
        workingSet.map(Choice::chosen).orElse(WorkingSetPlan.NONE),
        shape.dimension() <= LARGEST_EXACT_SUBPROBLEM,
        blockPlanner.hessianPasses(blocks.chosen()),
        workingSet.map(Choice::reason).orElse(blocks.reason()));
  }
}
