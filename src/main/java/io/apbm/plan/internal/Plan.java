package io.apbm.plan.internal;

import java.util.Optional;

/**
 * How a fit is solved.
 *
 * @param source of the metric
 * @param blocks what is measured if that is the source, and what a working set falls back to
 * @param solvesExactly whether an active-set walk finishes each subproblem after coordinate
 *     descent. That needs blocks, and matters only beside L1 terms or bounds.
 * @param hessianPasses what the exact Hessian, as for a proof, adds to a step; infinite if it is
 *     too large to hold
 * @param reason why this plan and no other
 */
public record Plan(
    Source source,
    BlockPlan blocks,
    WorkingSetPlan workingSet,
    boolean solvesExactly,
    double hessianPasses,
    String reason) {
  /** Where the metric comes from, from the richest to the plainest. */
  public enum Source {
    WORKING_SET,
    BLOCKS,
    /** No curvature is measured: the metric is that of L-BFGS on standardised columns. */
    SECANTS
  }

  /** For a caller that takes no steps, and wants gradients or the exact Hessian. */
  public static Plan exact(int columns, int coefficientRows) {
    return new Plan(
        Source.BLOCKS,
        BlockPlan.exact(columns, coefficientRows),
        WorkingSetPlan.NONE,
        true,
        0,
        "it was asked for");
  }

  /** The same with the metric from another source. */
  public Plan from(Source other, String why) {
    return new Plan(other, blocks, workingSet, solvesExactly, hessianPasses, why);
  }

  /** The next plainer plan; empty if this is the plainest. */
  Optional<Plan> fallback(String why) {
    return switch (source) {
      case WORKING_SET -> Optional.of(from(Source.BLOCKS, why));
      case BLOCKS -> Optional.of(from(Source.SECANTS, why));
      case SECANTS -> Optional.empty();
    };
  }

  /** Whether the metric leaves out no part of the Hessian, though rows may be sampled. */
  public boolean isWhole() {
    return source == Source.BLOCKS && blocks.isWhole();
  }

  /** Whether the metric is the exact Hessian. */
  public boolean isExact() {
    return source == Source.BLOCKS && blocks.isExact();
  }

  /** A short name, the same for all plans that differ only in their sizes. */
  public String kind() {
    return switch (source) {
      case WORKING_SET -> "set";
      case BLOCKS -> blocks.kind();
      case SECANTS -> "secants";
    };
  }

  /** The metric in words. */
  public String metric() {
    return switch (source) {
      case WORKING_SET -> workingSet.describe();
      case BLOCKS -> blocks.describe();
      case SECANTS -> "secant pairs";
    };
  }

  @Override
  public String toString() {
    return metric() + ", since " + reason;
  }
}
