package io.apbm.tools.internal.bench;

import io.apbm.table.internal.store.Location;
import java.io.File;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The job against {@link StockProgram}, from the start of a JVM to its end. Both get this JVM's
 * flags and class path.
 *
 * @param scratch for their models and predictions
 */
record JobRace(String master, Repeats repeats, Location scratch) {
  private static final String JOB = "io.apbm.job.Main";
  private static final String REG_PARAM = "1e-4";

  /** A contender whose runs have taken this long is not repeated: long runs vary little. */
  private static final double LONG_SECONDS = 45;

  /** A row for training, and for Parquet also one for scoring. */
  List<Map<String, Object>> run(Location file) throws IOException {
    String input = file.uri();
    Location ours = scratch.child("apbm");
    Location stock = scratch.child("stock");
    Location scored = scratch.child("scored");
    List<Map<String, Object>> rows = new ArrayList<>();
    rows.add(
        row(
            "train " + file.name(),
            seconds(
                ours,
                JOB,
                "train",
                "--input",
                input,
                "--output",
                ours.uri(),
                "--reg-param",
                REG_PARAM),
            seconds(stock, StockProgram.class.getName(), "train", input, stock.uri(), REG_PARAM)));
    if (file.name().endsWith(".parquet")) {
      rows.add(
          row(
              "predict " + file.name(),
              seconds(
                  scored,
                  JOB,
                  "predict",
                  "--input",
                  input,
                  "--model",
                  ours.uri(),
                  "--output",
                  scored.uri(),
                  "--output-format",
                  "parquet"),
              seconds(
                  scored,
                  StockProgram.class.getName(),
                  "predict",
                  input,
                  stock.uri(),
                  scored.uri())));
    }
    return rows;
  }

  private static Map<String, Object> row(String name, double ours, double stock) {
    Map<String, Object> row = new LinkedHashMap<>();
    row.put("case", name);
    row.put("speedup", stock / ours);
    row.put("apbmSeconds", ours);
    row.put("stockSeconds", stock);
    return row;
  }

  private double seconds(Location output, String mainClass, String... args) throws IOException {
    List<Double> runs = new ArrayList<>();
    while (repeats.isDueAfter(runs.stream().mapToDouble(Double::doubleValue), LONG_SECONDS)) {
      output.delete();
      long began = System.nanoTime();
      launch(mainClass, args);
      runs.add((System.nanoTime() - began) / 1e9);
    }
    return Measure.median(runs.stream().mapToDouble(Double::doubleValue).toArray());
  }

  private void launch(String mainClass, String... args) throws IOException {
    List<String> command =
        new ArrayList<>(
            List.of(Path.of(System.getProperty("java.home"), "bin", "java").toString()));
    command.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
    command.addAll(
        List.of(
            "-Dspark.master=" + master,
            "-Dspark.ui.enabled=false",
            "-Dspark.driver.host=127.0.0.1"));
    command.addAll(
        List.of(
            "-cp",
            ownCode() + File.pathSeparator + System.getProperty("java.class.path"),
            mainClass));
    command.addAll(List.of(args));
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    try {
      String printed = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
      if (process.waitFor() != 0) {
        throw new IOException(
            mainClass
                + " failed: "
                + String.join(
                    " ", printed.lines().filter(line -> !line.startsWith("\t")).toList()));
      }
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
      throw new IOException(interrupted);
    } finally {
      process.destroyForcibly();
    }
  }

  private static Path ownCode() {
    return Path.of(
        URI.create(JobRace.class.getProtectionDomain().getCodeSource().getLocation().toString()));
  }
}
