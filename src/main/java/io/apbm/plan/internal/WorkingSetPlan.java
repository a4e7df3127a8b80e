package io.apbm.plan.internal;

import io.apbm.optim.internal.adaptive.SecantMemory;
import io.apbm.optim.internal.adaptive.WorkingSetRule;

/**
 * How much of the Hessian on a working set one pass may bring.
 *
 * @param dense whether all its entries are stored, or only those that are not zero
 * @param cap the most entries below the diagonal, which bounds the traffic and the memory
 * @param rowEntries the most entries that a mean row may have in the set, which bounds the products
 * @param sampleRowsPerMember a dense Hessian for one step sees this many rows for each coefficient
 *     in the set
 * @param negligible a row's class is left out if its curvature is below this share of the class's
 *     mean
 * @param stepsPerMeasurement the steps that cost as much as measuring the Hessian once
 */
public record WorkingSetPlan(
    boolean dense,
    int cap,
    double rowEntries,
    double sampleRowsPerMember,
    double negligible,
    double stepsPerMeasurement) {
  public static final WorkingSetPlan NONE = new WorkingSetPlan(false, 0, 0, 0, 0, 1);

  /** Secant pairs cannot keep an older Hessian up to date. */
  private static final int LONGEST_LIFETIME = 20;

  /**
   * A Hessian that serves many steps gets a sample this many times as large. A small one
   * understates some directions severalfold, which only the last digits feel.
   */
  static final double LASTING_SAMPLE = 8;

  /** A dense Hessian's size is known before its pass. A sparse one is cut off during it. */
  public int mostMembers() {
    return dense ? (int) Math.sqrt(2.0 * cap) : Integer.MAX_VALUE;
  }

  /**
   * The share of the rows sampled for the Hessian on so many coefficients. A dense Hessian's sample
   * follows the size of the set, so its cost does not grow with the rows.
   */
  public double sampleRate(int members, double rows, boolean lasting) {
    return dense
        ? Math.min(1, (lasting ? LASTING_SAMPLE : 1) * sampleRowsPerMember * members / rows)
        : 1;
  }

  /**
   * The share of a class's mean curvature below which a row skips that class. A fitted row has few
   * likely classes, and the products grow with the square of their number. The diagonal still comes
   * from all rows. A Hessian that serves many steps uses a lower threshold.
   */
  public double negligible(boolean lasting) {
    return lasting ? negligible / (dense ? 4 : 20) : negligible;
  }

  WorkingSetRule.Budget budget(int pairs) {
    return new WorkingSetRule.Budget(
        cap, SecantMemory.Keeping.plain(pairs), lifetime(), !dense && negligible == 0);
  }

  /** The passes that a Hessian serves near the optimum: as many as it costs. */
  int lifetime() {
    return (int) Math.min(LONGEST_LIFETIME, 1 + stepsPerMeasurement);
  }

  String describe() {
    return (dense ? "dense" : "sparse") + " Hessian on a working set";
  }
}
