package io.apbm.job;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import io.apbm.LocalSpark;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TrainTest {
  /** Unpenalised, its slope is 0.908184 and its intercept -2.270461. */
  private static final String FOUR_ROWS = "-1 0:1\n+1 0:2\n-1 0:3\n+1 0:4\n";

  @TempDir Path folder;

  private Run train(String text, String flags) throws IOException {
    Path input = Files.writeString(folder.resolve("in"), text);
    Stream<Object> fixed = Stream.of("train", "--input", input, "--output", folder.resolve("out"));
    return Run.of(Stream.concat(fixed, Stream.of(flags.split(" ", -1))).toArray());
  }

  private JsonNode report() throws IOException {
    return Run.json(folder.resolve("out/report.json"));
  }

  @Test
  void spambaseReachesItsKnownOptimum() throws IOException {
    Run run =
        Run.of(
                "train",
                "--input",
                "data/spambase.csv",
                "--label",
                "type",
                "--reg-param",
                "1e-4",
                "--output",
                folder.resolve("out"))
            .succeeds();
    JsonNode report = report();
    assertThat(report.get("objective").asDouble())
        .isCloseTo(0.207221342591, withinPercentage(1e-4));
    assertThat(report.get("formatVersion").asInt()).isEqualTo(1);
    assertThat(report.get("rows").asInt()).isEqualTo(4601);
    assertThat(report.get("termination").asText()).isEqualTo("CONVERGED");
    assertThat(report.at("/params/regParam").asDouble()).isEqualTo(1e-4);
    assertThat(report.get("history")).isNotEmpty();
    assertThat(run.err().lines()).hasSize(1 + report.get("history").size());
    assertThat(run.out()).contains("'spam' (positive)", "Converged");
    assertThat(LocalSpark.session().sparkContext().isStopped()).isFalse();
  }

  @Test
  void libsvmKeepsItsLabelsAndItsBase() throws IOException {
    train(FOUR_ROWS, "--tol 1e-12").succeeds();
    assertThat(report().at("/coefficients/0/estimate").asDouble())
        .isCloseTo(-2.270461, within(1e-5));
    assertThat(report().at("/coefficients/1/estimate").asDouble())
        .isCloseTo(0.908184, within(1e-5));

    Path rows = Files.writeString(folder.resolve("new"), "-1\n+1 0:4 7:1\n");
    Path output = folder.resolve("scored.csv");
    Run run =
        Run.of("predict", "--model", folder.resolve("out"), "--input", rows, "--output", output)
            .succeeds();
    assertThat(run.out()).contains("Ignored indices above the model's highest in 1 row");
    // The logistic function of 2.270461 and of 4 * 0.908184 - 2.270461.
    assertThat(Files.readAllLines(output))
        .satisfiesExactly(
            header ->
                assertThat(header)
                    .isEqualTo("label,prediction,probability,probability_-1,probability_+1"),
            first -> assertThat(first).startsWith("-1,-1,0.9064"),
            second -> assertThat(second).startsWith("+1,+1,0.7961"));
  }

  @Test
  void aBoundHoldsTheSlope() throws IOException {
    train(
            FOUR_ROWS,
            "--upper-bounds-on-coefficients 0.5 --lower-bounds-on-intercepts -inf --tol 1e-12")
        .succeeds();
    assertThat(report().at("/coefficients/1/estimate").asDouble()).isCloseTo(0.5, within(1e-6));
  }

  @Test
  void weightsCountAsRepeatedRows() throws IOException {
    train("x,w,label\n1,3,yes\n1,1,no\n", "--weight w --no-fit-intercept --tol 1e-12").succeeds();
    assertThat(report().at("/coefficients/0/estimate").asDouble())
        .isCloseTo(Math.log(3), within(1e-5));
    assertThat(report().at("/training/accuracy").asDouble()).isEqualTo(0.75);
  }

  @Test
  void strictTellsOfAFitThatRanOut() throws IOException {
    Run run = train(FOUR_ROWS, "--max-iter 1 --tol 1e-12 --strict --standardization false");
    assertThat(run.exitCode()).isEqualTo(3);
    assertThat(run.out()).contains("Not converged");
    assertThat(report().get("termination").asText()).isEqualTo("MAX_ITERATIONS");
    assertThat(report().at("/params/standardization").asBoolean(true)).isFalse();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--reg-param -1|--reg-param must be 0 or more",
        "--tol NaN|--tol must be a finite number",
        "--max-itr 3|Did you mean --max-iter",
        "--holdout 20|--holdout must be",
        "--method newton|auto, apbm, pbm or agd",
        "--lower-bounds-on-coefficients 1,2,3|has 3 numbers",
        "--threshold 0.3 --thresholds 1,2|not both",
        "--label 7|there is no column '7'"
      })
  void aMistakeIsNamedAndWritesNothing(String flags, String message) throws IOException {
    train(FOUR_ROWS, flags).isRefused(message);
    assertThat(folder.toFile().list()).containsExactly("in");
  }

  @Test
  void aFaultFoundOnAnExecutorIsJustAsShort() throws IOException {
    train(FOUR_ROWS + "+1 0:1 0:2\n", "--strict").isRefused("line 5: index 0 comes twice");
  }

  @ParameterizedTest
  @CsvSource({"train", "predict", "evaluate"})
  void helpHasExamples(String command) {
    assertThat(Run.of(command, "--help").succeeds().out())
        .contains("Examples:", "apbm " + command + " --");
  }
}
