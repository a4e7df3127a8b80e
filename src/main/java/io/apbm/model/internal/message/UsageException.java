package io.apbm.model.internal.message;

import org.jspecify.annotations.Nullable;

/** A fault in the user's options or data. Its message names the cause and the cure. */
public final class UsageException extends IllegalArgumentException {
  private final Message words;

  private UsageException(Message words, @Nullable Throwable cause) {
    super(words.toString(), cause);
    this.words = words;
  }

  /** With a text that reads the same for every caller. */
  public UsageException(String text) {
    this(Message.of("{}", text), null);
  }

  public UsageException(String text, Throwable cause) {
    this(Message.of("{}", text), cause);
  }

  /** As {@link Message#of}. */
  public static UsageException of(String template, Object... values) {
    return new UsageException(Message.of(template, values), null);
  }

  public UsageException causedBy(Throwable cause) {
    return new UsageException(words, cause);
  }

  public static void refuseIf(boolean isWrong, String template, Object... values) {
    if (isWrong) {
      throw of(template, values);
    }
  }

  public Message words() {
    return words;
  }
}
