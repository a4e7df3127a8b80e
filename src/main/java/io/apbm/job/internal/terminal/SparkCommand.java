package io.apbm.job.internal.terminal;

import io.apbm.model.internal.message.Message;
import io.apbm.model.internal.message.Text;
import io.apbm.table.internal.frame.Session;
import io.apbm.table.internal.rules.Notes;
import io.apbm.table.internal.store.Location;
import io.apbm.table.internal.store.Output;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/**
 * What all subcommands share: a Spark session on demand, the two streams, and exit codes. No field
 * or signature of a command may name a class of Spark or Hadoop, so that help works without them.
 */
public abstract class SparkCommand implements Callable<Integer> {

  @Spec private CommandSpec spec = CommandSpec.create();

  @Option(names = "--verbose", description = "Show Spark's log, and stack traces.")
  private boolean verbose;

  private @Nullable Session session;

  /** Does the work, and returns an exit code of {@link Failures}. */
  protected abstract int run() throws IOException;

  @Override
  public final Integer call() {
    if (SparkCommand.class.getResource("/org/apache/spark/SparkContext.class") == null) {
      return Failures.print(
          spec.commandLine().getErr(),
          "Run this jar with spark-submit or jobs/apbm.",
          Failures.FAILED);
    }
    try {
      return run();
    } catch (Exception | OutOfMemoryError failure) {
      // Exception, since Scala throws checked ones without declaring them.
      return Failures.report(failure, verbose, secrets(), spec.commandLine().getErr());
    } finally {
      if (session != null) {
        session.close();
      }
    }
  }

  private Secrets secrets() {
    return new Secrets(
        spec.mixins().values().stream()
            .flatMap(
                mixin ->
                    mixin.userObject() instanceof Secrets.Holder holder
                        ? holder.secrets().stream()
                        : Stream.empty())
            .toList());
  }

  /** Starts Spark on first use, so that checks made before it fail at once. */
  protected final Session session() {
    if (session == null) {
      session = SparkStartup.open("apbm " + spec.name(), verbose);
    }
    return session;
  }

  protected final Location locate(String path) {
    return Location.of(path, session().hadoop());
  }

  /** Checks the output folder before any work. The inputs are safe from overwriting. */
  protected final Output claim(FolderOptions folder, List<Location> inputs) throws IOException {
    return Output.folder(locate(folder.path()), spec.name(), folder.overwrites(), inputs);
  }

  /** Tells of its progress on standard error, if it is long. */
  protected final Phase phase(String name) {
    return new Phase(name, session().context(), this::note);
  }

  /** Work that may throw. */
  protected interface Work<T> {
    T run() throws IOException;
  }

  protected final <T> T during(String name, Work<T> work) throws IOException {
    Phase phase = phase(name);
    try {
      return work.run();
    } finally {
      phase.close();
    }
  }

  protected final void write(String name, Output output, Output.Writer writer) throws IOException {
    warn(during(name, () -> output.write(writer)));
  }

  /** The same for a writer that tells of its own progress. */
  protected final void write(Output output, Output.Writer writer) throws IOException {
    warn(output.write(writer));
  }

  private void warn(List<Message> warnings) {
    Notes.asWarnings(warnings).forEach(line -> say(line.toString()));
  }

  /** Prints a line of the result, on standard output. */
  protected final void say(String line) {
    spec.commandLine().getOut().println(Text.printable(line));
  }

  /** Prints a line of progress or a warning, on standard error. */
  protected final void note(String line) {
    spec.commandLine().getErr().println(Text.printable(line));
  }
}
