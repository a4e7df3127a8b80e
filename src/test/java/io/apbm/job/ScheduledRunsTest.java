package io.apbm.job;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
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
            "--fit-intercept")
        .succeeds();
    assertThat(report().get("label").asText()).isEqualTo("@y");
    assertThat(report().at("/params/regParam").asDouble()).isEqualTo(0.5);
    assertThat(report().get("coefficients").findValuesAsText("term"))
        .containsExactlyInAnyOrder("(intercept)", "x");

    Run.of("train", "@" + flags, "--output", "a", "--output", "b").isRefused("only once");
    Run.of("train", "@" + folder.resolve("absent")).isRefused("Cannot read the file of flags");
    Files.writeString(flags, "--input a --output b --options password=hunter2");
    assertThat(Run.of("train", "@" + flags).err()).contains("--options").doesNotContain("hunter2");
  }
}
