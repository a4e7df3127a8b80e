package io.apbm.job;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.commons.lang3.ArrayUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Requirements, and files of flags. The AUC of B is 0.75. */
class ScheduledRunsTest extends Workbench {
  private static void assertUnmet(Run run, String... words) {
    assertThat(run.exitCode()).as(run.err()).isEqualTo(4);
    assertThat(run.err()).contains(words);
  }

  @Test
  void aModelThatFallsShortGoesAsideAndTheEarlierOneStays() throws IOException {
    Path table = file("b.csv", B);
    train(table, "--require", "auc>=0.75", "--require", "proven", "--require", "log-loss < 0.59")
        .succeeds();
    Path aside = folder.resolve("out.rejected");
    assertThat(aside).doesNotExist();
    String good = report().toString();

    assertUnmet(
        train(table, "--reg-param", 1, "--require", "auc>0.75", "--require", "rows>=4"),
        "'auc>0.75' is not met: it is 0.75. So ");
    assertThat(Run.json(aside.resolve("report.json")).at("/params/regParam").asInt()).isOne();
    assertUnmet(
        train(table, "--max-iter", 1, "--strict", "--require", "converged"),
        "'converged' is not met.");
    assertThat(report().toString()).isEqualTo(good);
  }

  /** Each code's odds are those of its rows, whatever the fit starts from. */
  @Test
  void aNightStartsFromTheOneBeforeAndKeepsItsReference() throws IOException {
    Path first = file("first.csv", codes("a", "b", "c") + "/b,1/b,1/b,1/b,0");
    assertThat(train(first, "--start-from", model(), "--tol", 1e-12).succeeds().out())
        .contains("no finished model");
    Path later =
        file("later.csv", codes("a", "b", "c") + "/a,1/a,0/a,0/a,0".repeat(3) + "/A0,1/A0,0");
    assertThat(train(later, "--start-from", model(), "--positive-label", 0).succeeds().out())
        .contains("for 2 of the 3 terms");
    assertThat(report().get("coefficients").findValuesAsText("reference")).containsOnly("b");
    assertThat(figure("code = a", "estimate")).isCloseTo(Math.log(9), within(1e-6));

    // It is at the optimum already, also with the other positive class or a score for each.
    double objective = report().get("objective").asDouble();
    for (String family : List.of("binomial", "multinomial", "binomial")) {
      train(later, "--start-from", model(), "--family", family).succeeds();
      assertThat(report().at("/history/0/value").asDouble()).isCloseTo(objective, within(1e-6));
    }

    assertThat(train(later, "--start-from", model(), "--reg-param", "0.1,1").succeeds().out())
        .contains("only the reference levels");
    train(file("words.csv", "x,y/1,no/2,yes"), "--start-from", model())
        .isRefused("has the classes");
    train(later, "--start-from", folder).isRefused("--start-from", "holds no model");
    train(later, "--start-from", model(), "--curves", "auto").isRefused("does not go with");
  }

  /** Newton's method alone would creep towards the coefficient of a level with one row. */
  @ParameterizedTest
  @CsvSource({"1e-3, 0", "1e-3, 0.5", "0, 0"})
  void aNewRareLevelDoesNotSlowAWarmStart(double strength, double l1Share) throws IOException {
    String usual = codes("a", "b", "c") + codes("a", "b", "c").substring(6).repeat(99);
    Object[] flags = {
      "--reg-param", strength, "--elastic-net-param", l1Share, "--reference", "code=a"
    };
    Path tonight = file("tonight.csv", usual + "/d,1/e,0/e,0");
    train(tonight, flags).succeeds();
    JsonNode cold = report();
    train(file("yesterday.csv", usual), flags).succeeds();
    train(tonight, ArrayUtils.addAll(flags, "--start-from", model())).succeeds();
    assertThat(report().get("objective").asDouble())
        .isCloseTo(cold.get("objective").asDouble(), within(1e-7));
    assertThat(report().get("separable").asBoolean()).isEqualTo(strength == 0);
    assertThat(2 * report().get("passes").asInt()).isLessThanOrEqualTo(cold.get("passes").asInt());

    // The next night begins where the levels that separate have stopped growing.
    train(tonight, ArrayUtils.addAll(flags, "--start-from", model())).succeeds();
    assertThat(report().get("separable").asBoolean()).isEqualTo(strength == 0);
  }

  @Test
  void whatACrashLeftIsNeitherStartedFromNorRead() throws IOException {
    Path table = file("b.csv", B);
    train(table).succeeds();
    Files.move(model().resolve("_apbm.json"), model().resolve("_apbm-unfinished.json"));
    assertThat(train(table, "--start-from", model().resolve("model")).succeeds().out())
        .contains("no finished model");
    file("half/_apbm-unfinished.json", "");
    predict(file("half/part-0.csv", B).getParent()).isRefused("has not finished");

    file("out.rejected/notes", "mine");
    assertUnmet(train(table, "--require", "rows>4"), "The new reports are lost");
  }

  @Test
  void theHeldOutRowsAreJudged() throws IOException {
    Path table = file("many.csv", B + B.substring(3).repeat(49));
    assertUnmet(train(table, "--holdout", 0.2, "--require", "rows>=100"), "'rows>=100'");
    assertThat(model()).doesNotExist();
  }

  @Test
  void scoringStopsOnRowsThatHaveMoved() throws IOException {
    Path table = file("b.csv", B);
    Path moved = file("moved.csv", "x,y/100,1/200,1");
    train(table).succeeds();
    evaluate(table, "--require", "stable", "--require", "stability:x<=0", "--require", "ks>=0.5")
        .succeeds();
    assertUnmet(
        evaluate(moved, "--require", "stability<=0.25", "--require", "auc<=1"),
        "'stability<=0.25'",
        "'auc<=1' is not met: there is no such figure");
    assertThat(evaluation().get("rows").asInt()).isEqualTo(2);

    predict(table, "--require", "stable", "--require", "rows>=4").succeeds();
    Run stopped = predict(moved, "--require", "stable");
    assertUnmet(stopped, "p.csv is left as it was");
    assertThat(stopped.out()).contains("'x' is far from training");
    assertThat(predicted("x")).containsExactly("1", "2", "3", "4");
  }

  @ParameterizedTest
  @CsvSource({
    "auc, quotes around all",
    "auc>=high, a number",
    "auc=0.8, takes one of",
    "stable, takes one of",
    "auc:x>=1, takes one of",
    "proven>=1, takes no number"
  })
  void aRequirementThatMeansNothingIsRefusedAtOnce(String requirement, String words) {
    train("absent.csv", "--require", requirement).isRefused(words);
  }

  @Test
  void laterFlagsOverrideAFileAndAValueNamesNone() throws IOException {
    Path table = file("t.csv", "x,@y,a b/1,0,0/2,1,5/3,0,0/4,1,5");
    Path flags =
        Files.writeString(
            folder.resolve("nightly"),
            "\uFEFF# Every night\r\n--input '%s'\r\n--reg-param=5 --exclude x --fit-intercept false --overwrite\r\n--label @y"
                .formatted(table));
    Run.of(
            "train",
            "--label",
            "x",
            "@" + flags,
            "--output",
            model(),
            "--reg-param",
            0.5,
            "--exclude",
            "a b",
            "--no-header",
            "@" + Files.writeString(folder.resolve("more"), "--header --fit-intercept"))
        .succeeds();
    assertThat(report().get("label").asText()).isEqualTo("@y");
    assertThat(report().at("/params/regParam").asDouble()).isEqualTo(0.5);
    assertThat(report().get("coefficients").findValuesAsText("term"))
        .containsExactlyInAnyOrder("(intercept)", "x");

    Run.of("train", "@" + flags, "--output", "a", "--output", "b").isRefused("only once");
    Run.of("train", "@" + folder.resolve("absent")).isRefused("Cannot read the file of flags");
    Files.writeString(flags, "--input a --output b --options password=\"hunter2\"");
    assertThat(Run.of("train", "@" + flags).err()).contains("--options").doesNotContain("hunter2");
    Files.writeString(flags, "--label O'Neil\n--input a'");
    Run.of("train", "@" + flags).isRefused("not closed");
  }
}
