package io.apbm.job.internal.terminal;

import io.apbm.model.internal.message.Text;
import io.apbm.model.internal.message.UsageException;
import io.apbm.rdd.internal.cache.InputChangedException;
import io.apbm.table.internal.score.UnmetRequirements;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Objects;
import org.apache.commons.lang3.exception.ExceptionUtils;

/** Turns whatever a command throws into a short message and an exit code. */
public final class Failures {
  public static final int DONE = 0;
  public static final int FAILED = 1;
  public static final int BAD_USAGE = 2;
  public static final int NOT_CONVERGED = 3;
  public static final int UNMET = 4;

  private Failures() {}

  static int report(Throwable failure, boolean verbose, Secrets secrets, PrintWriter err) {
    StringWriter text = new StringWriter();
    int exitCode = report(failure, verbose, new PrintWriter(text));
    err.print(secrets.hide(text.toString()));
    err.flush();
    return exitCode;
  }

  private static int report(Throwable failure, boolean verbose, PrintWriter err) {
    if (verbose) {
      failure.printStackTrace(err);
    }
    // What is thrown on an executor arrives as a cause of Spark's own exception.
    List<Throwable> chain = ExceptionUtils.getThrowableList(failure);
    for (Throwable link : chain) {
      if (link instanceof UsageException) {
        return print(err, Objects.toString(link.getMessage()), BAD_USAGE);
      }
      if (link instanceof UnmetRequirements) {
        return print(err, Objects.toString(link.getMessage()), UNMET);
      }
      if (link instanceof InputChangedException) {
        return print(err, Objects.toString(link.getMessage()), FAILED);
      }
      if (link instanceof OutOfMemoryError) {
        return print(
            err,
            "Out of memory. Raise --driver-memory, or on a cluster --executor-memory.",
            FAILED);
      }
    }
    String cure = Cures.of(failure);
    if (!cure.isEmpty()) {
      return print(err, Text.firstLine(chain.get(chain.size() - 1)) + cure, BAD_USAGE);
    }
    if (failure instanceof IllegalArgumentException) {
      return print(
          err, Text.firstLine(failure).replaceFirst("^requirement failed: ", ""), BAD_USAGE);
    }
    Throwable root = chain.get(chain.size() - 1);
    String hint = verbose ? "" : "\nRun again with --verbose for Spark's log and the stack trace.";
    return print(err, root.getClass().getSimpleName() + ": " + Text.firstLine(root) + hint, FAILED);
  }

  public static int print(PrintWriter err, String message, int exitCode) {
    err.println("error: " + Text.printable(message));
    err.flush();
    return exitCode;
  }

  public static UsageException unreadable(String name, Exception failure) {
    Throwable cause = failure instanceof UncheckedIOException ? failure.getCause() : failure;
    return new UsageException(
        "Cannot read "
            + name
            + ": "
            + Text.firstLine(Objects.requireNonNull(cause))
            + Cures.of(failure),
        failure);
  }
}
