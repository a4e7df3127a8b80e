package io.apbm.model;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.Collections;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** On a file that is written by hand, as docs/formats.md describes it. */
class TableScorerTest {
  private static final String FILE =
      """
      {"formatVersion": 4, "label": "ill", "classes": ["no", "yes"], "missing": ["-9"],
       "effects": [
         {"kind": "number", "input": {"name": "age", "decimal": "POINT"}, "fill": 40},
         {"kind": "category", "input": {"name": "city", "reference": "Bern", "levels": ["Lima", "Oslo"]}}],
       "coefficients": [{"values": [0.1]}, {"values": [1, -3], "average": [-0.5]}],
       "intercepts": [-4], "thresholds": [0.5]}
      """;

  private static TableScorer read(String file) throws IOException {
    return TableScorer.read(new ByteArrayInputStream(file.getBytes(UTF_8)));
  }

  private static double logOdds(TableScorer.Score score) {
    return Math.log(score.probabilities().get("yes") / score.probabilities().get("no"));
  }

  /** A cell is read once: -900% is the number -9, and not the missing word. */
  @ParameterizedTest
  @CsvSource({
    "50, Lima, 2",
    "' $50 ', ' oslo', -2",
    "NA, Rome, 0",
    "-9, '', 0",
    "-900%, Bern, -4.9"
  })
  void rawCellsAreReadAsPredictReadsThem(String age, String city, double expected)
      throws IOException {
    assertThat(logOdds(read(FILE).score(Map.of("age", age, "city", city))))
        .isCloseTo(expected, within(1e-12));
  }

  @Test
  void manyThreadsShareOneScorerAndABadRowSpoilsNoOther() throws Exception {
    TableScorer scorer = read(FILE);
    Callable<Double> worstError =
        () -> {
          double worst = 0;
          for (int age = 0; age < 5000; age++) {
            if (age % 100 == 0) {
              assertThatThrownBy(() -> scorer.score(Map.of("age", "old", "city", "Lima")))
                  .hasMessageContaining("'age': 'old'");
            }
            TableScorer.Score score =
                scorer.score(Map.of("age", age / 100.0, "city", age % 2 == 0 ? "Lima" : "Oslo"));
            worst =
                Math.max(
                    worst, Math.abs(logOdds(score) - (age / 1000.0 - 4 + (age % 2 == 0 ? 1 : -3))));
          }
          return worst;
        };
    ExecutorService threads = Executors.newFixedThreadPool(8);
    try {
      for (Future<Double> result : threads.invokeAll(Collections.nCopies(8, worstError))) {
        assertThat(result.get()).isLessThan(1e-12);
      }
    } finally {
      threads.shutdown();
    }
  }

  @Test
  void reasonsAreAgainstTheAverageRow() throws IOException {
    TableScorer scorer = read(FILE);
    assertThat(scorer.reasons(Map.of("age", 50, "city", "Lima"), "yes", 3))
        .containsExactly(Map.entry("city", 1.5), Map.entry("age", 1.0));
    assertThat(scorer.reasons(Map.of("age", 50, "city", "Oslo"), "no", 3))
        .containsExactly(Map.entry("city", 2.5));
    assertThatThrownBy(() -> scorer.score(Map.of("age", 50)))
        .hasMessage("The model needs the column 'city'.");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
      : 4,              | : 5,          | needs a newer spark-apbm
      : 4,              | : 3,          | apbm export
      "formatVersion"   | "version"     | not the file of a model
      "fill": 40        | "fil": 40     | effects[0].fill must be a number
      "number"          | "spline"      | effects[0].kind is 'spline', and must be one of
      "POINT"           | "DOT"         | 'COMMA', 'POINT'
      "Oslo"            | "Bern"        | 'Bern' comes twice among the levels of 'city'
      "name": "city"    | "name": "age" | 'age' comes twice
      [1, -3]           | [1]           | the coefficients of 'city' do not suit its 2 terms
      [1, -3]           | [1, "NaN"]    | the coefficients of 'city'
      [1, -3]           | [1, null]     | coefficients[1].values[1] must be a number
      {"values": [0.1]}, | ~~           | it has 2 effects, and coefficients for 1
      [-4]              | [1, 2, 3]     | intercepts do not suit
      [0.5]}            | [1.5]}        | thresholds do not suit
      [0.5]}            | [0.5          | end-of-input
      """)
  void aFaultOfEditingIsRefusedWithItsPlace(String before, String after, String words) {
    assertThatThrownBy(() -> read(FILE.replace(before, after)))
        .isInstanceOf(IOException.class)
        .hasMessageContaining(words);
  }
}
