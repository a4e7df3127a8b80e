package io.apbm.python;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.abort;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Installs the Python package beside each PySpark that the build names, and runs its checks. */
@DisabledOnOs(OS.WINDOWS)
@Execution(ExecutionMode.CONCURRENT)
class PythonIT {
  private static final String PYTHON = System.getProperty("apbm.test.python", "python3");
  private static final Path FOLDER = Path.of("target", "python").toAbsolutePath();

  /** Only a guard against a hang: in the slow tier, pytest shares its cores with the clusters. */
  private static final int PATIENCE_MINUTES = 45;

  /** The first is the one whose types mypy reads. */
  static List<String> versions() {
    return List.of(System.getProperty("apbm.test.pyspark").split(",", -1));
  }

  static Stream<String> versionsWithConnectMl() {
    return versions().stream().filter(PythonIT::hasConnectMl);
  }

  private static boolean hasConnectMl(String version) {
    return !version.startsWith("3.");
  }

  @BeforeAll
  static void install() throws IOException, InterruptedException {
    if (!hasPython()) {
      String reason = "Skipped pytest, ruff and mypy: they need Python 3.11 or later, with venv.";
      System.out.println(reason);
      abort(reason);
    }
    Map<String, String> builtJar =
        Map.of("APBM_JAR", Path.of("target", "spark-apbm.jar").toAbsolutePath().toString());
    for (String version : versions()) {
      run(Map.of(), PYTHON, "-m", "venv", FOLDER.resolve(version).toString());
      String pyspark = "pyspark[" + (hasConnectMl(version) ? "connect" : "ml") + "]==" + version;
      // PySpark 3.5 needs NumPy 1, which later releases of pyarrow refuse without saying so to pip.
      String pyarrow = version.startsWith("3.") ? "pyarrow<22" : "pyarrow";
      String pip = tool(version, "pip");
      run(
          Map.of(),
          pip,
          "install",
          "--no-compile",
          "-qr",
          "src/test/python/requirements.txt",
          pyarrow,
          pyspark);
      run(builtJar, pip, "install", "-q", "--force-reinstall", "--no-build-isolation", ".");
    }
  }

  private static boolean hasPython() throws InterruptedException {
    try {
      String check = "import ensurepip, sys; sys.exit(sys.version_info < (3, 11))";
      return new ProcessBuilder(PYTHON, "-c", check).start().waitFor() == 0;
    } catch (IOException missing) {
      return false;
    }
  }

  private static String tool(String version, String name) {
    return FOLDER.resolve(version).resolve("bin").resolve(name).toString();
  }

  /** Gives the last line of a command that succeeds. */
  private static String run(Map<String, String> variables, String... command)
      throws IOException, InterruptedException {
    Path log = Files.createTempFile(Files.createDirectories(FOLDER), "command", ".log");
    ProcessBuilder builder =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile());
    builder.environment().keySet().removeAll(List.of("SPARK_HOME", "SPARK_REMOTE", "PYTHONPATH"));
    builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
    builder.environment().putAll(variables);
    Process process = builder.start();
    boolean ended = process.waitFor(PATIENCE_MINUTES, TimeUnit.MINUTES);
    process.descendants().forEach(ProcessHandle::destroyForcibly);
    process.destroyForcibly();
    String output = Files.readString(log);
    Files.delete(log);
    assertThat(ended && process.exitValue() == 0).as(output).isTrue();
    return output.strip().lines().reduce("", (before, last) -> last);
  }

  private static void pytest(String version, String connect) throws Exception {
    String tally =
        run(
            Map.of("APBM_TEST_CONNECT", connect),
            tool(version, "pytest"),
            "-q",
            "-m",
            "not " + System.getProperty("apbm.test.excluded"));
    System.out.println(
        "PySpark " + version + (connect.isEmpty() ? ": " : ", Connect, " + connect + ": ") + tally);
  }

  @Test
  void ruffAndMypyFindNothing() throws Exception {
    String version = versions().get(0);
    run(Map.of(), tool(version, "ruff"), "format", "--diff");
    run(Map.of(), tool(version, "ruff"), "check");
    run(Map.of(), tool(version, "mypy"));
  }

  @ParameterizedTest
  @MethodSource("versions")
  void pytestPassesInAClassicSession(String version) throws Exception {
    pytest(version, "");
  }

  @ParameterizedTest(allowZeroInvocations = true)
  @MethodSource("versionsWithConnectMl")
  void pytestPassesThroughConnect(String version) throws Exception {
    pytest(version, "plugin");
  }

  @ParameterizedTest(allowZeroInvocations = true)
  @MethodSource("versionsWithConnectMl")
  void pytestPassesThroughAConnectServerThatLacksTheJar(String version) throws Exception {
    pytest(version, "bare");
  }
}
