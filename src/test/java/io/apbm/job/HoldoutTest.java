package io.apbm.job;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.apbm.table.TableFit;
import io.apbm.table.TableLogisticRegression;
import io.apbm.table.internal.store.Json;
import java.io.IOException;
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

    train(january, "--holdout-input", folder.resolve("feb.csv"))
        .isRefused("'y' has the type int in the training rows, and string");
    train(folder.resolve("jan.csv"), "--holdout-input", folder.resolve("feb.csv"))
        .isRefused("lacks the column 'day'");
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
        "y > 5 | None of the 32 rows was held out. Check --holdout-where.",
        "y < 5 | All of the 32 rows were held out",
        "y = 1 | Every row of class '1' was held out",
        "week > 1 | --holdout-where: ",
        "count(y) > 1 | --holdout-where: ",
        "day > 'soon' | --holdout-where reads 'day' as dates"
      })
  void aConditionThatCannotServeIsRefused(String condition, String words) throws IOException {
    train(file("all.csv", HEADER + JANUARY + FEBRUARY), "--holdout-where", condition)
        .isRefused(words);
  }

  @Test
  void thereIsOneHoldout() {
    train("absent.csv", "--holdout-where", "y > 5", "--holdout", 0.2).isRefused("Give one of");
    train("absent.csv", "--holdout-where", "y > 5", "--holdout-input", "b")
        .isRefused("Give one of");
  }
}
