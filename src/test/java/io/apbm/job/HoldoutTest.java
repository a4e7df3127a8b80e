package io.apbm.job;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.apbm.table.TableFit;
import io.apbm.table.TableLogisticRegression;
import io.apbm.table.internal.store.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Held-out rows that the user gives. In January the code a has 2 events in 8 rows and b has 6, and
 * in February they have 3 and 5.
 */
class HoldoutTest extends Workbench {
  private static final String HEADER = "day,code,y";
  private static final String JANUARY = month("15.01.2025", 2);
  private static final String FEBRUARY = month("13.02.2025", 3);

  /** Of January's odds, on February's rows. */
  private static final double LOSS = -(3 * Math.log(0.25) + 5 * Math.log(0.75)) / 8;

  private static String month(String day, int events) {
    return IntStream.range(0, 8)
        .mapToObj(
            row -> "/%s,a,%d/%1$s,b,%d".formatted(day, row < events ? 1 : 0, row < events ? 0 : 1))
        .collect(Collectors.joining());
  }

  private void assertValidatedOnFebruary(Object input, Object... flags) throws IOException {
    train(input, ArrayUtils.addAll(flags, "--tol", 1e-13)).succeeds();
    assertThat(report().get("rows").asInt()).isEqualTo(16);
    assertThat(report().at("/holdout/rows").asInt()).isEqualTo(16);
    assertThat(report().at("/holdout/logLoss").asDouble()).isCloseTo(LOSS, within(1e-6));
  }

  @Test
  void aConditionHoldsOutRowsOfAnySourceAndComparesDatesAsDates() throws IOException {
    String all = HEADER + JANUARY + "/14.03.2025,a,1" + FEBRUARY;
    Object[] flags = {
      "--holdout-where", "day > '2025-01-31'", "--where", "month(day) < 3", "--features", "code"
    };
    assertValidatedOnFebruary(file("all.csv", all), flags);
    assertValidatedOnFebruary(parquet("all", select(all, "*")), flags);

    // A row whose condition is null trains.
    var stage =
        new TableLogisticRegression()
            .setLabelCol("y")
            .option("features", "code")
            .option("holdoutWhere", "nullif(day, '15.01.2025') IS NOT NULL OR NULL");
    JsonNode report =
        Json.tree(TableFit.of(stage.fit(select(HEADER + JANUARY + FEBRUARY, "*"))).report());
    assertThat(report.at("/holdout/logLoss").asDouble()).isCloseTo(LOSS, within(1e-3));
  }

  @Test
  void aSecondTableGoesByItsColumnsNames() throws IOException {
    String turned = "y,other,code" + FEBRUARY.replaceAll("/([^,]*),(.),(.)", "/$3,$1,$2");
    assertValidatedOnFebruary(
        file("jan.csv", HEADER + JANUARY),
        "--holdout-input",
        file("feb.csv", turned),
        "--exclude",
        "day");
    Path january = parquet("jan", select(HEADER + JANUARY, "code", "CAST(y AS INT)"));
    assertValidatedOnFebruary(
        january, "--holdout-input", parquet("feb", select(turned, "CAST(y AS DOUBLE)", "code")));

    assertValidatedOnFebruary(january, "--holdout-input", folder.resolve("feb.csv"));
    train(january, "--holdout-input", file("labels.txt", "y,other/0,1/1,2"))
        .isRefused("--holdout-input: The model needs columns that the input lacks: 'code'");
    train(january, "--holdout-input", file("words.txt", "code,y/a,no/b,yes"))
        .isRefused("--holdout-input: ", "the label 'no' is none");
    assertThat(
            train(january, "--holdout-input", file("new.txt", "code,y/a,0/b,2")).succeeds().out())
        .contains("Warning: In the held-out rows: Dropped 1 row", "On 1 held-out row");
    train(
            folder.resolve("jan.csv"),
            "--holdout-input",
            Files.createSymbolicLink(folder.resolve("link"), folder.resolve("jan.csv")))
        .isRefused("among the training rows too");
    train(folder.resolve("*.csv"), "--holdout-input", folder.resolve("feb.csv"))
        .isRefused("among the training rows too");
    train(
            folder.resolve("jan.csv"),
            "--holdout-input",
            file("bad.csv", HEADER + "/1,a,0/1,a,0,0/1,b,1"),
            "--exclude",
            "day")
        .isRefused("bad.csv, line 3");
  }

  /**
   * With a slope of 2s and no standardization, the optimum has sigmoid(s) - 3/4 + 4 regParam s = 0.
   */
  @Test
  void theGivenRowsChooseThePenalty() throws IOException {
    double best = (0.75 - 0.625) / (4 * Math.log(5.0 / 3));
    Object[] flags = {
      "--holdout-where",
      "month(day) = 2",
      "--features",
      "code",
      "--no-standardization",
      "--tol",
      1e-13
    };
    Path all = file("all.csv", HEADER + JANUARY + FEBRUARY);
    assertThat(
            train(all, ArrayUtils.addAll(flags, "--reg-param", "1," + best + ",0"))
                .succeeds()
                .out())
        .contains("on the held-out rows");
    double entropy = -(3 * Math.log(0.375) + 5 * Math.log(0.625)) / 8;
    assertThat(report().at("/params/regParam").asDouble()).isEqualTo(best);
    assertThat(report().at("/holdout/logLoss").asDouble()).isCloseTo(entropy, within(1e-9));
    assertThat(report().at("/path/1/validationLoss").asDouble()).isCloseTo(entropy, within(1e-9));
    assertThat(report().at("/path/2/validationLoss").asDouble()).isCloseTo(LOSS, within(1e-6));

    assertThat(
            train(all, ArrayUtils.addAll(flags, "--folds", 2, "--path-size", 2)).succeeds().out())
        .contains("by 2 folds", "On 16 held-out rows");
    assertThat(
            train(
                    all,
                    "--holdout-where",
                    "month(day) = 2",
                    "--features",
                    "code",
                    "--curves",
                    "auto")
                .succeeds()
                .out())
        .contains("On 16 held-out rows");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "y > 5 | --holdout-where: No row meets the condition.",
        "y < 5 | none is left to train on",
        "rand() < 0.5 | the same rows each time",
        "week > 1 | --holdout-where: ",
        "count(y) > 1 | --holdout-where: ",
        "day > 'soon' | --holdout-where reads 'day' as dates"
      })
  void aConditionThatCannotServeIsRefused(String condition, String words) throws IOException {
    train(file("all.csv", HEADER + JANUARY + FEBRUARY), "--holdout-where", condition)
        .isRefused(words);
  }

  @Test
  void heldOutRowsHaveNoSayInWhatAColumnIs() throws IOException {
    Path training = file("b.csv", "x,y/1.000,0/2.000,1/3.000,0/4.000,1");
    assertFit(OBJECTIVE_OF_B, training, "--holdout-input", file("commas.csv", "x;y/2,5;1/2,5;0"));
    assertThat(figure("x", "estimate")).isCloseTo(0.908184, within(1e-5));
    assertThat(report().at("/holdout/logLoss").asDouble()).isCloseTo(Math.log(2), within(1e-6));
    train(
            file("all.csv", "x,y,set/1,0,a/2,1,a/3,0,a/4,1,a/oops,1,b/oops,0,b"),
            "--holdout-where",
            "set = 'b'")
        .isRefused("--holdout-where: ", "line 6", "'oops' is not a number");
  }

  @Test
  void thereIsOneHoldout() {
    train("absent.csv", "--holdout-where", "y > 5", "--holdout", 0.2).isRefused("Give one of");
    train("absent.csv", "--holdout-where", "y > 5", "--holdout-input", "b")
        .isRefused("Give one of");
  }
}
