package io.apbm.job;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.apbm.LocalSpark;
import io.apbm.table.internal.store.Provenance;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.junit.jupiter.api.Test;

/**
 * Two models on the same rows, against sums over their predictions, and where each report came
 * from.
 */
class ComparisonTest extends Workbench {
  private static final int ROWS = 90;

  private final Random random = new Random(1);
  private final int[] labels = random.ints(ROWS, 0, 2).toArray();

  /** The column a is telling, and b has ties and is barely so. */
  private Path table() throws IOException {
    return file(
        "t.csv",
        "a,b,y"
            + IntStream.of(labels)
                .mapToObj(
                    label ->
                        "/"
                            + (2 * label + random.nextGaussian())
                            + ","
                            + random.nextInt(4 + label)
                            + ","
                            + label)
                .collect(Collectors.joining()));
  }

  private static double varianceOfMean(DoubleStream values) {
    double[] all = values.toArray();
    return StatUtils.variance(all) / all.length;
  }

  /** The share of the other class's rows against which this row is ranked rightly. */
  private double placement(double[] scores, int row) {
    return IntStream.range(0, ROWS)
        .filter(other -> labels[other] != labels[row])
        .mapToDouble(other -> 0.5 + (labels[row] - 0.5) * Math.signum(scores[row] - scores[other]))
        .average()
        .orElseThrow();
  }

  private void assertDifference(String figure, double difference, double variance)
      throws IOException {
    JsonNode found = evaluation().get("comparison").get(figure);
    double half = 1.959963984540054 * Math.sqrt(variance);
    assertThat(
            new double[] {
              found.get("difference").asDouble(),
              found.at("/interval/lower").asDouble(),
              found.at("/interval/upper").asDouble()
            })
        .as(figure)
        .containsExactly(
            new double[] {difference, difference - half, difference + half}, within(1e-9));
  }

  @Test
  void theIntervalsArePairedByRowWhicheverClassIsPositive() throws IOException {
    Path table = table();
    train(table, "--features", "b", "--categorical", "b", "--reg-param", 0.1, "--positive-label", 0)
        .succeeds();
    predict(table).succeeds();
    double[] old = probabilities();
    Path other = Files.move(model(), folder.resolve("other"));
    train(table, "--features", "a").succeeds();
    predict(table).succeeds();
    double[] fresh = probabilities();

    Path page = folder.resolve("page.html");
    assertThat(
            evaluate(
                    table,
                    "--against",
                    other,
                    "--require",
                    "better",
                    "--require",
                    "not-worse",
                    "--page",
                    page)
                .succeeds()
                .out())
        .contains("this model is better than");
    assertThat(page).content().contains("<h2>Comparison</h2>");
    DoubleUnaryOperator loss = chance -> -Math.log(chance);
    DoubleUnaryOperator hit = chance -> chance > 0.5 ? 1 : 0;
    for (var figure : Map.of("logLoss", loss, "accuracy", hit).entrySet()) {
      double[] differences =
          IntStream.range(0, ROWS)
              .mapToDouble(
                  row ->
                      figure.getValue().applyAsDouble(Math.abs(1 - labels[row] - fresh[row]))
                          - figure.getValue().applyAsDouble(Math.abs(1 - labels[row] - old[row])))
              .toArray();
      assertDifference(
          figure.getKey(),
          StatUtils.mean(differences),
          varianceOfMean(DoubleStream.of(differences)));
    }
    IntFunction<DoubleStream> ofClass =
        label ->
            IntStream.range(0, ROWS)
                .filter(row -> labels[row] == label)
                .mapToDouble(row -> placement(fresh, row) - placement(old, row));
    assertDifference(
        "auc",
        ofClass.apply(1).average().orElseThrow(),
        varianceOfMean(ofClass.apply(0)) + varianceOfMean(ofClass.apply(1)));

    Run turned =
        Run.of(
            "evaluate",
            "--model",
            other,
            "--against",
            model(),
            "--input",
            table,
            "--require",
            "notWorse");
    assertThat(turned.exitCode()).isEqualTo(4);
    assertThat(turned.out()).contains("this model is worse than");
    assertThat(evaluate(table, "--against", model(), "--require", "notWorse").succeeds().out())
        .contains("not clearly different");
    evaluate(file("a.csv", "a,y/1,0/2,1"), "--against", other)
        .isRefused("--against: The model needs columns", "'b'");
    assertThat(
            evaluate(file("new.csv", "a,b,y" + "/0,9,0/2,9,1".repeat(50)), "--against", other)
                .succeeds()
                .out())
        .contains("Warning: --against: 'b' is far from training");
    evaluate(table, "--require", "better").isRefused("need --against");
    train(file("three.csv", "a,y/1,0/2,1/3,2/4,0/5,1/6,2")).succeeds();
    evaluate(table, "--against", other).isRefused("--against: that model has the classes");
    evaluate(folder.resolve("three.csv"), "--against", model()).succeeds();
    assertThat(evaluation().at("/comparison/auc/interval").isNull()).isTrue();
  }

  @Test
  void trialsAndWeightsCountAsTheirRows() throws IOException {
    Path single = file("single.csv", codes("1", "2", "3"));
    train(single, "--positive-label", 0).succeeds();
    Path other = Files.move(model(), folder.resolve("other"));
    train(single, "--categorical", "code", "--reg-param", 0.01).succeeds();
    evaluate(single, "--against", other).succeeds();
    JsonNode expected = evaluation().get("comparison");
    evaluate(
            file("grouped.csv", "code,y,n,w/1,0.25,4,1/2,0.75,2,2/3,0.5,4,1"),
            "--against",
            other,
            "--trials",
            "n",
            "--weight",
            "w")
        .succeeds();
    for (String figure : List.of("logLoss", "accuracy", "auc")) {
      assertThat(evaluation().at("/comparison/" + figure + "/interval/upper").asDouble())
          .isNotZero()
          .isCloseTo(expected.at("/" + figure + "/interval/upper").asDouble(), within(1e-12));
    }
  }

  @Test
  void aReportSaysWhereItCameFromAndListsItsWarningsAsRecords() throws IOException {
    Path table = file("b.csv", B);
    Instant before = Instant.now().minusSeconds(1);
    train(
            table,
            "--where",
            "x > 0",
            "--max-iter",
            1,
            "--option",
            "header=true",
            "--option",
            "comment=%",
            "--option",
            "password=hunter2",
            "--format",
            "csv")
        .succeeds();
    JsonNode origin = report().get("provenance");
    assertThat(Instant.parse(origin.get("time").asText())).isBetween(before, Instant.now());
    assertThat(origin.get("spark").asText()).isEqualTo(LocalSpark.session().version());
    assertThat(origin.get("input").asText()).isEqualTo(table.toString());
    assertThat(origin.at("/reading/where").asText()).isEqualTo("x > 0");
    assertThat(origin.at("/reading/option/password").asText()).isEqualTo("***");
    assertThat(origin.get("options")).hasToString("{\"label\":\"y\",\"max-iter\":1}");
    assertThat(report().get("warningRecords").findValuesAsText("kind"))
        .containsExactly("notConverged");
    assertThat(model().resolve("report.html"))
        .content()
        .contains("x &gt; 0", origin.at("/model/id").asText())
        .doesNotContain("hunter2");

    evaluate(file("moved.csv", "x,y/100,1/200,0")).succeeds();
    assertThat(evaluation().at("/provenance/model/id")).isEqualTo(origin.at("/model/id"));
    assertThat(evaluation().at("/provenance/model/path").asText()).contains(model().toString());
    JsonNode drift = evaluation().at("/warningRecords/0");
    assertThat(List.of(drift.get("kind").asText(), drift.get("column").asText()))
        .containsExactly("columnDrift", "x");
    assertThat(drift.get("figure")).isEqualTo(evaluation().at("/stability/1/index"));

    train(table).succeeds();
    assertThat(report().at("/provenance/model/id")).isNotEqualTo(origin.at("/model/id"));
    assertThat(Provenance.withoutPassword("s3a://key:se%2Fcret@bucket/a@b"))
        .isEqualTo("s3a://key:***@bucket/a@b");
  }
}
