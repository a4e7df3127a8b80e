package io.apbm.model.internal.message;

import java.io.IOException;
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

  /** Runs the work, and puts this flag before any fault of the user's. */
  public static <T> T about(String flag, Work<T> work) throws IOException {
    try {
      return work.run();
    } catch (UsageException fault) {
      throw fault.words.template().startsWith(flag)
          ? fault
          : new UsageException(Message.of(flag + ": {}", fault.words), fault.getCause());
    }
  }

  /** Work on a table or its files. */
  public interface Work<T> {
    T run() throws IOException;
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
