package io.apbm.ml.internal.fit;

import io.apbm.optim.Method;
import java.util.OptionalDouble;
import java.util.OptionalInt;

/**
 * The params that decide how the optimum is sought.
 *
 * @param checkpointDir empty for none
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
    Ablation ablation) {
  /**
   * An unset maxIter only stops a fit that would never end: one that no longer gains stalls sooner.
   */
  public static final int STEPS_IF_UNSET = 1000;

  /** A part of the default method that the benchmark leaves out, to show what it gives. */
  public enum Ablation {
    NONE,
    /** Secant pairs alone. */
    NO_HESSIAN,
    /** The Euclidean norm, with a rho that searches for its scale. */
    NO_METRIC,
    NO_MOMENTUM
  }
}
