package io.apbm.job;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.apbm.job.internal.command.Commands;
import io.apbm.job.internal.terminal.Failures;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;

/** The entry point for spark-submit. */
public final class Main {
  private Main() {}

  /** Runs a command line, and exits with its code unless that is 0. */
  public static void main(String[] args) {
    PrintWriter out = new PrintWriter(new OutputStreamWriter(System.out, UTF_8), true);
    PrintWriter err = new PrintWriter(new OutputStreamWriter(System.err, UTF_8), true);
    int exitCode = run(out, err, args);
    // YARN takes any call of exit from a driver for a failure.
    if (exitCode != Failures.DONE) {
      System.exit(exitCode);
    }
  }

  /**
   * Runs a command line in this JVM, on the active Spark session if there is one.
   *
   * @return 0 for done, 1 for a failure, 2 for bad usage or input, 3 for not converged
   */
  public static int run(PrintWriter out, PrintWriter err, String... args) {
    return Commands.execute(out, err, args);
  }
}
