package io.apbm.job;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.apbm.Sample;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("journey")
class PaperAndBenchTest {
  @TempDir Path folder;

  private Path run(String... args) throws IOException {
    Path output = Files.createTempDirectory(folder, "out");
    List<String> line = new ArrayList<>(List.of(args));
    line.addAll(List.of("--output", output.toString()));
    Run.of(line.toArray()).succeeds();
    return output;
  }

  private static double gap(Path file, String setting, int iteration) throws IOException {
    return Files.readAllLines(file).stream()
        .filter(line -> line.startsWith(setting))
        .map(line -> line.split(",", -1))
        .filter(cells -> cells[3].equals(String.valueOf(iteration)))
        .mapToDouble(cells -> Double.parseDouble(cells[5]))
        .findFirst()
        .orElseThrow();
  }

  @Test
  void bothExperimentsGiveTheKnownFigures() throws IOException {
    Path output = run("paper");
    Path worst = output.resolve("worst-case.csv");
    assertThat(Files.readAllLines(worst).get(0))
        .isEqualTo("method,rho,beta,iteration,evaluations,gap");
    assertThat(gap(worst, "agd,", 0)).isCloseTo(25.0 / 201, within(1e-15));
    assertThat(gap(worst, "agd,", 1000)).isCloseTo(3.764836e-6, within(1e-12));
    assertThat(gap(worst, "pbm,1.0,", 1000)).isCloseTo(2.53e-3, within(1e-5));
    assertThat(gap(worst, "apbm,1.0,", 1000)).isCloseTo(3.76e-6, within(1e-8));
    assertThat(gap(worst, "apbm,0.25,", 1000)).isCloseTo(3.7e-7, withinPercentage(10));
    Path logistic = output.resolve("logistic.csv");
    assertThat(gap(logistic, "agd,", 200)).isBetween(1e-4, 1e-2);
    assertThat(gap(logistic, "apbm,0.7,0.995", 20)).isLessThan(1e-12);
    assertThat(gap(output.resolve("logistic-spark.csv"), "apbm,0.7,0.995", 20))
        .isCloseTo(0, within(1e-12));
  }

  private Map<String, String> bench(String... args) throws IOException {
    List<String> lines = Files.readAllLines(run(args).resolve("bench.tsv"));
    assertThat(lines).hasSize(2);
    String[] names = lines.get(0).split("\t", -1);
    Map<String, String> row = new HashMap<>();
    for (int i = 0; i < names.length; i++) {
      row.put(names[i], lines.get(1).split("\t", -1)[i]);
    }
    return row;
  }

  @Test
  void regretIsOverTheForcedPlansOfAGeneratedProblem() throws IOException {
    Map<String, String> row =
        bench(
            "bench",
            "--measure",
            "regret",
            "--problems",
            "1",
            "1",
            "--scale",
            "0.05",
            "--repeats",
            "1");

    assertThat(row.get("case")).startsWith("problem-1 ");
    assertThat(row.get("forced")).contains("set", "diagonal", "secants");
    assertThat(Double.parseDouble(row.get("regret"))).isGreaterThanOrEqualTo(1);
  }

  @Tag("slow")
  @Test
  void theRaceOfWholeJobsRunsBothContenders() throws IOException {
    Map<String, String> row =
        bench(
            "bench", "--measure", "job", "--only", "clicks", "--scale", "0.001", "--repeats", "1");
    assertThat(row.get("case")).isEqualTo("train clicks.csv");
    assertThat(Double.parseDouble(row.get("stockSeconds"))).isPositive();
  }

  @Test
  @Tag("slow")
  void bothContendersAreHeldToTheSameGap() throws IOException {
    Sample sample = Sample.random(1, 200, 2, 2, 1);
    Path data = Files.createDirectory(folder.resolve("data")).resolve("small.libsvm.gz");
    try (Writer out =
        new OutputStreamWriter(
            new GZIPOutputStream(Files.newOutputStream(data)), StandardCharsets.UTF_8)) {
      for (int i = 0; i < 200; i++) {
        out.write(
            (int) sample.labels()[i] + " 1:" + sample.x()[i][0] + " 2:" + sample.x()[i][1] + "\n");
      }
    }
    Path table =
        Files.writeString(
            folder.resolve("cases.tsv"),
            "data\tregParam\telasticNetParam\tstandardization\nsmall\t0.01\t0.5\ttrue\n");
    Map<String, String> row = bench("bench", "--cases", table.toString(), "--repeats", "1");
    assertThat(Double.parseDouble(row.get("apbmGap"))).isBetween(-1e-8, 1e-6);
    assertThat(Double.parseDouble(row.get("mllibGap"))).isBetween(-1e-8, 1e-6);
    assertThat(Long.parseLong(row.get("apbmCachedBytes"))).isBetween(200 * 28L, 200 * 38L);
    assertThat(Long.parseLong(row.get("apbmAllBytes")))
        .isGreaterThan(Long.parseLong(row.get("apbmDriverBytes")));
    assertThat(Double.parseDouble(row.get("apbmDriverShare"))).isBetween(0.0, 1.0);

    Map<String, String> many =
        bench(
            "bench",
            "--cases",
            table.toString(),
            "--measure",
            "solo",
            "--partitions",
            "9",
            "--repeats",
            "1");
    assertThat(Integer.parseInt(many.get("apbmTasks")))
        .isEqualTo(9 + 2 + 2 * Integer.parseInt(many.get("apbmPasses")));

    Map<String, String> outrun =
        bench("bench", "--cases", table.toString(), "--measure", "outrun", "--repeats", "1");
    assertThat(
            Double.parseDouble(outrun.get("speedup")) >= 2
                || Double.parseDouble(outrun.get("mllibGap")) <= 1e-6)
        .isTrue();

    Map<String, String> passes =
        bench(
            "bench",
            "--input",
            data.toString(),
            "--reg-param",
            "0.01",
            "--measure",
            "ablation",
            "--repeats",
            "1");
    assertThat(Integer.parseInt(passes.get("default")))
        .isLessThan(Integer.parseInt(passes.get("asPrinted")));
  }
}
