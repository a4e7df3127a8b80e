package io.apbm.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.apbm.LocalSpark;
import io.apbm.ml.FitReport;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The packaged jar, through spark-submit, on a Master and two Workers. */
class ClusterIT {
  /** Spambase at regParam 1e-4, from a separate Newton solver. */
  static final double OPTIMUM = 0.207221342591;

  static final String JAR = Path.of("target", "spark-apbm.jar").toAbsolutePath().toString();
  private static final List<String> KRYO =
      List.of("spark.serializer=org.apache.spark.serializer.KryoSerializer");
  private static final List<String> STRICT_KRYO =
      List.of(KRYO.get(0), "spark.kryo.registrationRequired=true");

  @TempDir static Path folder;
  private static Cluster cluster;

  @BeforeAll
  static void startCluster() throws IOException, InterruptedException {
    cluster = new Cluster(folder);
    cluster.start();
  }

  @AfterAll
  static void stopCluster() {
    cluster.close();
  }

  private static List<String> sparkFlags(String master, List<String> settings) {
    List<String> flags =
        new ArrayList<>(List.of("--master", master, "--driver-java-options", Cluster.QUICK_START));
    Stream.concat(
            Stream.of(
                "spark.ui.enabled=false",
                "spark.driver.host=127.0.0.1",
                "spark.master.rest.enabled=false",
                "spark.standalone.submit.waitAppCompletion=true",
                "spark.executor.extraJavaOptions=" + Cluster.QUICK_START),
            settings.stream())
        .forEach(setting -> flags.addAll(List.of("--conf", setting)));
    return flags;
  }

  private static Launch train(String master, List<String> settings, Path output, String... more)
      throws IOException {
    List<String> command =
        new ArrayList<>(List.of("bash", "jobs/apbm", "train", "--output", output.toString()));
    command.addAll(List.of("--input", Path.of("data", "spambase.csv").toAbsolutePath().toString()));
    command.addAll(List.of("--label", "type", "--reg-param", "1e-4"));
    command.addAll(sparkFlags(master, settings));
    command.addAll(List.of(more));
    return Launch.of(folder, command, "APBM_JAR", JAR);
  }

  private static JsonNode report(Path output) throws IOException {
    return new ObjectMapper().readTree(output.resolve("report.json").toFile());
  }

  @ParameterizedTest
  @CsvSource("cluster, strict")
  void deployModesAndSerializersReachTheOptimum(String mode, String serializer) throws Exception {
    Path output = folder.resolve(mode + serializer);
    List<String> settings =
        serializer.equals("java") ? List.of() : serializer.equals("kryo") ? KRYO : STRICT_KRYO;
    String log = train(cluster.url(), settings, output, "--deploy-mode", mode).succeed();
    assertThat(output).as(log + cluster.driverLogs()).exists();
    assertThat(report(output).get("objective").asDouble()).isCloseTo(OPTIMUM, within(1e-9));
  }

  @Tag("slow")
  @ParameterizedTest
  @CsvSource({"client, java", "client, kryo", "client, strict", "cluster, java", "cluster, kryo"})
  void soDoTheOtherCombinations(String mode, String serializer) throws Exception {
    deployModesAndSerializersReachTheOptimum(mode, serializer);
  }

  @Tag("slow")
  @Test
  void curvesAndPairsNeedNoRegistrationAndMatchALocalFit() throws Exception {
    String input = Path.of("data", "spambase.csv").toAbsolutePath().toString();
    double[] objectives = new double[2];
    List<String> masters = List.of(cluster.url(), "local[1]");
    for (int at = 0; at < objectives.length; at++) {
      Path output = folder.resolve("curves" + at);
      List<String> command =
          new ArrayList<>(List.of("bash", "jobs/apbm", "train", "--output", output.toString()));
      command.addAll(
          List.of("--input", input, "--label", "type", "--curves", "auto", "--pairs", "auto"));
      // Few columns, since these JVMs have no optimising compiler for the driver's algebra.
      command.addAll(List.of("--features", "capitalLong,charExclamation,free"));
      command.addAll(sparkFlags(masters.get(at), at == 0 ? STRICT_KRYO : List.of()));
      Launch.of(folder, command, "APBM_JAR", JAR).succeed();
      assertThat(report(output).get("proven").asBoolean()).isTrue();
      objectives[at] = report(output).get("objective").asDouble();
    }
    assertThat(objectives[0]).isCloseTo(objectives[1], within(1e-3));
  }

  /** The peer is statsmodels' GLM of the same columns, clustered by capitalLong. */
  @Tag("slow")
  @Test
  void clusteredErrorsSegmentsAndTypedPredictionsNeedNoRegistration() throws Exception {
    String input = Path.of("data", "spambase.csv").toAbsolutePath().toString();
    Path model = folder.resolve("clustered");
    Path typed = folder.resolve("scored.parquet");
    onTheCluster(
        "train",
        "--input",
        input,
        "--label",
        "type",
        "--features",
        "you",
        "--cluster",
        "capitalLong",
        "--output",
        model);
    assertThat(report(model).at("/inference/terms/1/standardError").asDouble())
        .isCloseTo(0.07346438, within(1e-6));
    onTheCluster("predict", "--model", model, "--input", input, "--output", typed);
    assertThat(
            onTheCluster(
                "predict",
                "--model",
                model,
                "--input",
                typed,
                "--reasons",
                1,
                "--output",
                folder.resolve("again")))
        .contains("Wrote 4,601 rows");
    assertThat(onTheCluster("evaluate", "--model", model, "--input", typed, "--by", "type"))
        .containsPattern(" spam +1,813 ");
  }

  private static String onTheCluster(Object... words) throws Exception {
    List<String> command = new ArrayList<>(List.of("bash", "jobs/apbm"));
    Stream.of(words).map(String::valueOf).forEach(command::add);
    command.addAll(sparkFlags(cluster.url(), STRICT_KRYO));
    return Launch.of(folder, command, "APBM_JAR", JAR).succeed();
  }

  @Tag("slow")
  @Test
  void theSameCommandResumesAfterTheDriverIsKilled() throws Exception {
    Path output = folder.resolve("resumed");
    File checkpoints = folder.resolve("checkpoints").toFile();
    // AGD's many short steps leave time for the kill to land in the middle.
    String[] flags = {
      "--method", "agd", "--max-iter", "60", "--checkpoint-dir", checkpoints.toString()
    };
    try (Launch doomed = train("local[2]", List.of(), output, flags)) {
      doomed.await(
          () ->
              checkpoints.exists()
                  && Arrays.stream(checkpoints.list())
                      .anyMatch(name -> name.matches("step-0+[1-5]\\d\\.apbm")));
    }
    assertThat(output).doesNotExist();
    String log = train("local[2]", List.of(), output, flags).succeed();
    // An unbroken run has one pass at the start and one for each step.
    assertThat(report(output).get("passes").asInt()).isEqualTo(1 + 60 + 1);
    assertThat(log.lines().filter(line -> line.matches("\\s*\\d+\\s+\\d+\\s+0\\.\\d+.*")).count())
        .isBetween(1L, 51L);
  }

  private static Launch scenario(String master, String argument, List<String> settings)
      throws IOException, InterruptedException {
    Path program = folder.resolve("scenarios.jar");
    ToolProvider.findFirst("jar")
        .orElseThrow()
        .run(
            System.out,
            System.err,
            "cf",
            program.toString(),
            "-C",
            "target/test-classes",
            "io/apbm/cluster");
    List<String> launcher =
        new ArrayList<>(
            List.of(
                Cluster.JAVA,
                "-cp",
                Launch.SPARK_HOME + "/jars/*",
                "org.apache.spark.launcher.Main",
                "org.apache.spark.deploy.SparkSubmit",
                "--jars",
                JAR,
                "--class",
                Scenarios.class.getName()));
    launcher.addAll(sparkFlags(master, settings));
    launcher.addAll(List.of(program.toString(), argument));
    // As in spark-class: the launcher prints a marker line, then the command's words, each ended by
    // NUL.
    String printed = Launch.of(folder, launcher).succeed();
    return Launch.of(folder, List.of(printed.substring(printed.indexOf("\0\n") + 2).split("\0")));
  }

  private static List<String> values(String output, String name) {
    return output
        .lines()
        .filter(line -> line.startsWith(name + "="))
        .map(line -> line.substring(name.length() + 1))
        .toList();
  }

  /** One application, since each takes longer to start than to run. */
  @Test
  void fitsThatSpillAreCancelledOrLoseAnExecutor() throws Exception {
    Path signals = Files.createDirectory(folder.resolve("signals"));
    List<String> settings = new ArrayList<>(STRICT_KRYO);
    // About 6 MB of storage memory in each executor, for 48 MB of rows.
    settings.addAll(
        List.of(
            "spark.executor.memory=512m",
            "spark.memory.fraction=0.03",
            "spark.ui.liveUpdate.period=0",
            // So that an idle executor takes tasks whose rows lie elsewhere.
            "spark.locality.wait=0",
            "spark.scheduler.minRegisteredResourcesRatio=1",
            "spark.cores.max=2"));
    String output;
    try (Launch driver = scenario(cluster.url(), signals.toString(), settings)) {
      for (String name : List.of("first", "second")) {
        driver.await(() -> Files.exists(signals.resolve(name)));
        // The older of the two has held blocks since the fit began.
        ProcessHandle victim =
            cluster.executors().stream()
                .min(Comparator.comparing(p -> p.info().startInstant().orElseThrow()))
                .orElseThrow();
        victim.destroyForcibly();
        victim.onExit().join();
        Files.delete(signals.resolve(name));
      }
      output = driver.succeed();
    }
    FitReport local =
        FitReport.of(Scenarios.estimator().fit(Scenarios.rows(LocalSpark.session(), false)));
    assertThat(local.metric()).contains("% of the rows");
    assertThat(values(output, "onDisk"))
        .as(output)
        .anyMatch(bytes -> Long.parseLong(bytes) > 36_000_000);
    // Spilling keeps four tasks where local mode has two, which plans another sample of the rows.
    double spilled = Double.parseDouble(values(output, "spilled").get(0));
    assertThat(spilled).isCloseTo(local.objective(), within(1e-6 * local.objective()));
    assertThat(Double.parseDouble(values(output, "survived").get(0)))
        .isCloseTo(spilled, within(1e-13));
    assertThat(values(output, "tasksAway")).containsExactly("0");
    assertThat(values(output, "executorsOfLastPass")).containsExactly("2");
    assertThat(values(output, "cancelled").get(0)).contains("cancelled");
    assertThat(values(output, "cachedAfterCancel")).containsExactly("0");
    assertThat(values(output, "changed").get(0)).contains("input changed");
  }

  /** No executor is there at the start, and each takes all eight cores of its worker. */
  @Tag("slow")
  @Test
  void tasksFollowTheSlotsThatTheExecutorsReallyHave() throws Exception {
    List<String> settings = new ArrayList<>(STRICT_KRYO);
    settings.addAll(
        List.of(
            "spark.task.cpus=2",
            "spark.default.parallelism=77",
            "spark.executor.memory=1g",
            "spark.dynamicAllocation.enabled=true",
            "spark.dynamicAllocation.shuffleTracking.enabled=true"));
    String output = scenario("local-cluster[2,8,1024]", "slots", settings).succeed();
    FitReport local =
        FitReport.of(
            Scenarios.estimator()
                .setRegParam(1)
                .setTol(1e-10)
                .fit(Scenarios.sparseRows(LocalSpark.session())));
    assertThat(values(output, "tasksOfAPass")).as(output).containsExactly("8");
    assertThat(Double.parseDouble(values(output, "grouped").get(0)))
        .isCloseTo(local.objective(), within(1e-10));
  }

  @Tag("slow")
  @Test
  void aThousandPartitionsAndAMillionFeaturesFitInA2GbDriver() throws Exception {
    String output =
        scenario(
                cluster.url(),
                "wide",
                List.of("spark.driver.memory=2g", "spark.executor.memory=2g"))
            .succeed();
    assertThat(values(output, "wide").get(0)).startsWith("CONVERGED");
    assertThat(Integer.parseInt(values(output, "heapMb").get(0))).isLessThanOrEqualTo(2048);
  }

  @Tag("slow")
  @Test
  void groupingMakesNoTaskLargerThanAMessageMayBe() throws Exception {
    String output =
        scenario("local-cluster[2,1,1024]", "parallelized", List.of("spark.rpc.message.maxSize=8"))
            .succeed();
    FitReport local =
        FitReport.of(Scenarios.estimator().fit(Scenarios.madeAtTheDriver(LocalSpark.session())));
    assertThat(Double.parseDouble(values(output, "parallelized").get(0)))
        .isCloseTo(local.objective(), within(1e-6));
  }
}
