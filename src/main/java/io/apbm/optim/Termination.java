package io.apbm.optim;

/** How a minimisation ended. */
public enum Termination {
  /** The gap to the optimum met the tolerance. */
  CONVERGED,
  /** The limit on outer steps came first. The result is the best point so far. */
  MAX_ITERATIONS,
  /** No further step lowered the value, though the tolerance was not met. */
  STALLED,
  /** The value sank towards a limit that no finite point reaches, as on separable classes. */
  NO_MINIMUM,
  /** The objective gave values that are not finite, or showed that it is not convex. */
  FAILED
}
