package io.apbm.table.internal.message;

/**
 * A fault in the user's options or data. Its message names the cause and the cure, and writes an
 * option as {@code --name}, which {@code Spelling} turns into the caller's own words.
 */
public final class UsageException extends IllegalArgumentException {
  private static final long serialVersionUID = 1;

  public UsageException(String message) {
    super(message);
  }

  public UsageException(String message, Throwable cause) {
    super(message, cause);
  }
}
