package io.apbm.ml.internal.fit;

import io.apbm.optim.Method;
import io.apbm.plan.internal.Ladder;
import io.apbm.plan.internal.Planner;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.function.Function;

/**
 * The params that decide how the optimum is sought.
 *
 * @param checkpointDir empty for none
 * @param planning {@link Planner#ladder}, unless the benchmark or a test forces other plans
 */
public record Search(
    Method method,
    OptionalDouble rho,
    OptionalDouble beta,
    OptionalInt bundleSize,
    int maxIter,
    double tol,
    boolean certify,
    long seed,
    String checkpointDir,
    Ablation ablation,
    Function<Planner, Ladder> planning) {
  /**
   * The limit if maxIter is unset. It is only a safety net, since a fit that makes no progress ends
   * as stalled long before.
   */
  public static final int STEPS_IF_UNSET = 1000;

  /** The paper's methods take their steps in the Euclidean norm, whatever the plan. */
  boolean usesPlan() {
    return method == Method.AUTO && ablation != Ablation.NO_METRIC;
  }

  /** A part of the default method that the benchmark leaves out, to show what it gives. */
  public enum Ablation {
    NONE,

    /** The Euclidean norm, with a rho that searches for its scale. */
    NO_METRIC,
    NO_MOMENTUM
  }

  /** The default method, with these limits and plans. */
  public static Search of(int maxIter, double tol, Function<Planner, Ladder> planning) {
    return new Search(
        Method.AUTO,
        OptionalDouble.empty(),
        OptionalDouble.empty(),
        OptionalInt.empty(),
        maxIter,
        tol,
        false,
        0,
        "",
        Ablation.NONE,
        planning);
  }

  Search with(Method other, boolean certifies, String folder) {
    return new Search(
        other, rho, beta, bundleSize, maxIter, tol, certifies, seed, folder, ablation, planning);
  }
}
