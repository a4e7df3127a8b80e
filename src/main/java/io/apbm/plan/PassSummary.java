package io.apbm.plan;

import java.io.Serializable;

/**
 * What one pass over the rows measured, and what it cost.
 *
 * @param kind what it measured besides values and gradients
 * @param points at which it evaluated the objective
 * @param seconds by the clock, without the driver's work on the next step
 * @param bytes of the numbers that the driver sent, counted once, and received
 */
public record PassSummary(Kind kind, int points, double seconds, long bytes)
    implements Serializable {
  /** The curvature that a pass brings. Later releases may add kinds. */
  public enum Kind {
    /** None. */
    GRADIENT,
    /** The Hessian's diagonal, and any dense blocks, which may come from a sample of the rows. */
    CURVATURE,
    /** The Hessian among the coefficients that are nonzero or about to be. */
    WORKING_SET,
    /** The whole Hessian from all rows. */
    EXACT_HESSIAN
  }
}
