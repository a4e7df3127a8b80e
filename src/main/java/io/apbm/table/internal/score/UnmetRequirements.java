package io.apbm.table.internal.score;

/** A run fell short of its --require. */
public final class UnmetRequirements extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public UnmetRequirements(String message) {
    super(message);
  }
}
