package io.apbm.job;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.apbm.LocalSpark;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What predict keeps, and how evaluate ranks. */
@Tag("journey")
class ScoresTest extends Workbench {
  @BeforeEach
  void trainOnB() throws IOException {
    train(file("b.csv", B), "--no-inference").succeeds();
  }

  @ParameterizedTest
  @ValueSource(strings = {"json", "parquet"})
  void rowsKeepTheOrderOfTheirFiles(String format) throws IOException {
    int[] ends = {0, 1, 400, 403, 1500};
    Files.createDirectory(folder.resolve("parts"));
    for (int part = 1; part < ends.length; part++) {
      Path written = folder.resolve("written" + part);
      LocalSpark.session()
          .range(ends[part - 1], ends[part], 1, 1)
          .toDF("x")
          .write()
          .format(format)
          .save(written.toString());
      try (Stream<Path> files = Files.list(written)) {
        Files.move(
            files
                .filter(file -> file.getFileName().toString().startsWith("part-"))
                .findFirst()
                .orElseThrow(),
            folder.resolve("parts/" + part + "." + format));
      }
    }
    predict(folder.resolve("parts")).succeeds();
    assertThat(predicted("x"))
        .isEqualTo(IntStream.range(0, 1500).mapToObj(String::valueOf).toList());
  }

  @Test
  void timesKeepTheirMicroseconds() throws IOException {
    Path input =
        parquet(
            "in",
            select(
                "x,at/1,2025-03-01 12:00:00.123001/2,2025-03-01 12:00:00.123002",
                "x",
                "CAST(at AS TIMESTAMP) AS at",
                "CAST(at AS TIMESTAMP_NTZ) AS local"));
    predict(input).succeeds();
    assertThat(predicted("local"))
        .containsExactly("2025-03-01T12:00:00.123001", "2025-03-01T12:00:00.123002");
    assertThat(predicted("at").get(1)).startsWith("2025-03-01T12:00:00.123002");
    Run.of("predict", "--model", model(), "--input", input, "--output", folder.resolve("p.json"))
        .succeeds();
    assertThat(Files.readAllLines(folder.resolve("p.json")).get(0).split(":00.123001", -1))
        .hasSize(3);
  }

  @ParameterizedTest
  @ValueSource(strings = {"x/1.0/\"\"/3.0", "x,note/1,a/,/3,b/"})
  void aRowOfMissingValuesIsARow(String table) throws IOException {
    predict(file("in.csv", table)).succeeds();
    assertThat(probabilities())
        .containsExactly(new double[] {0.2038706, 0.5, 0.6116117}, within(1e-6));
  }

  @ParameterizedTest
  @CsvSource({
    "50, 60, 70, 80, 0.6666667",
    "900, 950, 1000, 1100, 0.6666667",
    "20, 38, 39, 80, 1",
    "-1000, -900, 2, 3, 1"
  })
  void rowsAreRankedByTheMarginAndTheBestThresholdGivesItsF1(int a, int b, int c, int d, double f1)
      throws IOException {
    Path far = file("far.csv", "y,x/0,%d/0,%d/1,%d/1,%d".formatted(a, b, c, d));
    String printed =
        evaluate(far).succeeds().out().replaceFirst("(?s).*--threshold (\\S+)\\.\\s.*", "$1");
    assertThat(evaluation().get("auc").asDouble()).isEqualTo(1);
    assertThat(evaluation().at("/bestF1/f1").asDouble()).isCloseTo(f1, within(1e-6));
    train(folder.resolve("b.csv"), "--no-inference", "--threshold", printed).succeeds();
    evaluate(far).succeeds();
    assertThat(evaluation().get("f1").asDouble()).isCloseTo(f1, within(1e-6));
  }

  @Test
  void aNoteSaysWhereNoThresholdServes() throws IOException {
    assertThat(evaluate(file("far.csv", "y,x/0,-2000/1,-1000")).succeeds().out())
        .contains("AUC 1.0000", "No threshold");
  }

  @Test
  void moreClassesAreRankedByTheirMarginsToo() throws IOException {
    train(file("three.csv", "x,y/1,a/2,a/3,a/2,b/3,b/4,b/3,c/4,c/5,c"), "--reg-param", 0.01)
        .succeeds();
    evaluate(file("far.csv", "x,y/-9000,a/-8000,a/8000,a/9000,c/9500,c")).succeeds();
    assertThat(evaluation().get("auc").asDouble()).isEqualTo(1);
  }

  @Test
  void anExactCurveHasAllItsCorners() throws IOException {
    evaluate(
            file(
                "in.csv",
                "x,y"
                    + IntStream.range(0, 2000)
                        .mapToObj(row -> "/" + row * 1e-3 + "," + row / 2 % 2)
                        .collect(Collectors.joining())))
        .succeeds();
    assertThat(evaluation().at("/roc/0")).hasSize(1001);
    assertThat(evaluation().at("/precisionRecall/0")).hasSize(1000);
  }
}
