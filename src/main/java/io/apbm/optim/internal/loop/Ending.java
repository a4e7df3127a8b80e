package io.apbm.optim.internal.loop;

import io.apbm.optim.Termination;

/** Unwinds the loops to {@link Run#minimise}, however deep in a step the run ends. */
final class Ending extends RuntimeException {
  private static final long serialVersionUID = 1L;

  final Termination termination;
  final String reason;

  Ending(Termination termination, String reason) {
    super(reason, null, false, false);
    this.termination = termination;
    this.reason = reason;
  }
}
