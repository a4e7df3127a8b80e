package io.apbm.optim.internal.stop;

/**
 * How a run ended. Each is the public {@code Termination} of the same name, which says what it
 * means.
 */
public enum Ending {
  CONVERGED,
  MAX_ITERATIONS,
  STALLED,
  NO_MINIMUM,
  FAILED
}
