package io.apbm.job;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What jobs/apbm hands to spark-submit, seen by a spark-submit that prints it. */
@DisabledOnOs(OS.WINDOWS)
class LauncherTest {
  @TempDir Path folder;

  private final Map<String, String> variables = new HashMap<>();

  private Run launch(String... args) throws IOException, InterruptedException {
    Path submit = Files.createDirectories(folder.resolve("my spark/bin")).resolve("spark-submit");
    Files.writeString(submit, "#!/bin/sh\nprintf '%s\\n' \"$@\" \"ip=$SPARK_LOCAL_IP\"\nexit 3\n");
    assertThat(submit.toFile().setExecutable(true)).isTrue();
    Path link =
        Files.createSymbolicLink(folder.resolve("apbm"), Path.of("jobs/apbm").toAbsolutePath());
    List<String> command = new ArrayList<>(List.of(link.toString()));
    command.addAll(List.of(args));
    ProcessBuilder builder = new ProcessBuilder(command).directory(folder.toFile());
    builder
        .environment()
        .keySet()
        .removeIf(name -> name.startsWith("SPARK_") || name.equals("MASTER"));
    builder.environment().put("SPARK_HOME", folder.resolve("my spark").toString());
    builder.environment().put("APBM_JAR", Files.createFile(folder.resolve("job.jar")).toString());
    builder.environment().putAll(variables);
    Process process = builder.start();
    String out = new String(process.getInputStream().readAllBytes(), UTF_8);
    String err = new String(process.getErrorStream().readAllBytes(), UTF_8);
    return new Run(process.waitFor(), out, err);
  }

  @Test
  void sparksFlagsGoBeforeTheJarAndTheJobsAfterIt() throws Exception {
    Run run =
        launch(
            "train",
            "--master=yarn",
            "--label",
            "my label",
            "--conf",
            "a.b=c d",
            "--deploy-mode",
            "cluster");
    assertThat(run.out().lines())
        .startsWith("--master", "yarn", "--conf", "a.b=c d", "--deploy-mode", "cluster")
        .endsWith(folder.resolve("job.jar").toString(), "train", "--label", "my label", "ip=");
    assertThat(run.exitCode()).isEqualTo(3);
  }

  @Test
  void localModeStaysOnLoopback() throws Exception {
    assertThat(launch("train", "--master", "local[2]").out().lines())
        .endsWith("train", "ip=127.0.0.1");
  }

  @Test
  void theShortConfAndExtraPropertiesGoToSpark() throws Exception {
    Files.writeString(folder.resolve("extra.conf"), "spark.master local[2] ");
    assertThat(launch("train", "-c", "a=b", "--extra-properties-file", "extra.conf").out().lines())
        .startsWith("--conf", "a=b", "--extra-properties-file", "extra.conf")
        .endsWith(folder.resolve("job.jar").toString(), "train", "ip=127.0.0.1");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theSitesDefaultsCountBesideAPropertiesFileOnlyOnRequest(boolean load) throws Exception {
    Files.writeString(
        Files.createDirectories(folder.resolve("my spark/conf")).resolve("spark-defaults.conf"),
        "spark.master local[2]\nspark.executor.defaultJavaOptions -Dsite=1");
    Files.writeString(folder.resolve("own.conf"), "spark.app.name mine");
    String flag = load ? "--load-spark-defaults" : "--supervise";
    String out = launch("train", "--properties-file", "own.conf", flag).out();
    assertThat(out.contains("ip=127.0.0.1")).as("the site's master is seen").isEqualTo(load);
    assertThat(out.contains("defaultJavaOptions")).as("its options are replaced").isEqualTo(!load);
  }

  @Test
  void aFlagWithoutItsValueIsRefused() throws Exception {
    launch("train", "--master").isRefused("--master needs a value");
  }

  @ParameterizedTest
  @CsvSource({"1.8.0_402, Java 8.", "11.0.22, Java 11."})
  void anOldJavaIsToldSoInOneLine(String version, String words) throws Exception {
    Path java = Files.createDirectories(folder.resolve("jdk/bin")).resolve("java");
    Files.writeString(
        java, "#!/bin/sh\necho 'openjdk version \"" + version + "\" 2024-01-16' >&2\n");
    assertThat(java.toFile().setExecutable(true)).isTrue();
    variables.put("JAVA_HOME", folder.resolve("jdk").toString());
    Run run = launch("train");
    assertThat(run.exitCode()).isEqualTo(1);
    assertThat(run.err()).hasLineCount(1).contains("Java 17 or later", words);
  }
}
