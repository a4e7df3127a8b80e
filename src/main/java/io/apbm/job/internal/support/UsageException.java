package io.apbm.job.internal.support;

/** A fault in the user's flags or files. Its message names the cause and the cure. */
public final class UsageException extends IllegalArgumentException {
  private static final long serialVersionUID = 1;

  public UsageException(String message) {
    super(message);
  }

  public UsageException(String message, Throwable cause) {
    super(message, cause);
  }
}
