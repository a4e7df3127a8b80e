package io.apbm.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/** A process that a test started, bound to loopback, with its output in a file. */
record Launch(Process process, Path log) implements AutoCloseable {
  static final Path SPARK_HOME = Path.of("target", "spark").toAbsolutePath();
  private static final int PATIENCE_SECONDS = 300;

  static Launch of(Path folder, List<String> command, String... environment) throws IOException {
    Path log = Files.createTempFile(folder, "process", ".log");
    ProcessBuilder builder =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile());
    builder.environment().put("SPARK_HOME", SPARK_HOME.toString());
    builder.environment().put("SPARK_SCALA_VERSION", "2.13");
    builder.environment().put("SPARK_LOCAL_IP", "127.0.0.1");
    builder.environment().put("SPARK_LOCAL_DIRS", folder.toString());
    for (int i = 0; i < environment.length; i += 2) {
      builder.environment().put(environment[i], environment[i + 1]);
    }
    return new Launch(builder.start(), log);
  }

  String output() {
    try {
      return Files.readString(log);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Waits for the end, and gives the output of a process that succeeded. */
  String succeed() throws InterruptedException {
    boolean ended = process.waitFor(PATIENCE_SECONDS, TimeUnit.SECONDS);
    close();
    assertThat(ended && process.exitValue() == 0).as(output()).isTrue();
    return output();
  }

  void await(BooleanSupplier condition) throws InterruptedException {
    for (int tick = 0;
        tick < 50 * PATIENCE_SECONDS && process.isAlive() && !condition.getAsBoolean();
        tick++) {
      Thread.sleep(20);
    }
    assertThat(condition.getAsBoolean()).as(output()).isTrue();
  }

  /** Sends SIGKILL to the process and to all that it started. */
  @Override
  public void close() {
    List<ProcessHandle> children = process.descendants().toList();
    process.destroyForcibly().onExit().join();
    children.forEach(ProcessHandle::destroyForcibly);
  }
}
