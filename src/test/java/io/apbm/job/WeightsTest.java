package io.apbm.job;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A weight is that many copies of its row, and so is a trial. */
@Tag("journey")
class WeightsTest extends Workbench {
  private static final String SHARES = "dose,y,trials/0,0.3,10/1,0.4,10/2,0.4,10/3,0.6,20/4,0.6,10";

  @Test
  void aClassWithoutWeightIsNone() throws IOException {
    Path file = file("in.csv", "y,x,w/0,1,1/1,2,1/0,3,1/1,4,1/9,2,0/9,3,0");
    assertThat(assertFit(OBJECTIVE_OF_B, file, "--weight", "w"))
        .contains("Warning: Every row with the label '9'");
  }

  @Test
  void aRowWithoutWeightMovesNoMeanAndIsNoReference() throws IOException {
    train(file("in.csv", "y,x,w/0,1,1/1,2,1/0,3,1/1,4,1/1,,1/0,1000,0"), "--weight", "w")
        .succeeds();
    assertThat(figure("x", "estimate")).isCloseTo(0.956408, within(1e-6));
    assertThat(figure("(intercept)", "estimate")).isCloseTo(-1.901459, within(1e-6));
    train(
            file("in.csv", "y,c,w/0,aa,3/1,aa,1/0,bb,1/1,bb,3" + "/0,zz,0".repeat(5)),
            "--weight",
            "w")
        .succeeds();
    assertThat(figure("c = bb", "oddsRatio")).isCloseTo(9, within(1e-6));
  }

  /** Weights of 0 go to rows that would otherwise be refused, or change every column's reading. */
  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4})
  void weightsGiveTheModelAndTheFiguresOfCopies(long seed) throws IOException {
    Random random = new Random(seed);
    StringBuilder weighted = new StringBuilder("x;kind;y;w");
    StringBuilder copies = new StringBuilder("x;kind;y");
    for (int row = 0; row < 60; row++) {
      String x = random.nextInt(6) == 0 ? "" : random.nextInt(90) + ",5";
      String kind =
          random.nextInt(10) == 0 ? "" : row < 3 ? "lone" + row : "kind" + random.nextInt(4);
      String line = "/" + x + ";" + kind + ";" + random.nextInt(2 + (int) seed % 2);
      int weight = 1 + random.nextInt(1 + random.nextInt(9));
      weighted.append(
          line + ";" + weight + ",0" + (row % 9 == 0 ? "/n.v.t.;ghost;7;0,0/1e9;kind3;0;0" : ""));
      copies.append(line.repeat(weight));
    }
    List<JsonNode> found = new ArrayList<>();
    for (List<String> input :
        List.of(
            List.of(weighted.toString(), "--weight=w"), List.of(copies.toString(), "--seed=0"))) {
      train(
              file("in.csv", input.get(0)),
              input.get(1),
              "--min-count",
              4,
              "--reg-param",
              seed < 3 ? 0 : 1e-4,
              "--standardization=false",
              "--tol",
              1e-12)
          .succeeds();
      ObjectNode figures = (ObjectNode) report().get("training");
      figures
          .retain("logLoss", "accuracy", "confusion")
          .set("objective", report().get("objective"));
      figures.set("deviance", report().at("/inference/deviance"));
      found.add(
          figures.set(
              "features", Run.json(model().resolve("model/apbm-schema.json")).get("features")));
    }
    Comparator<JsonNode> nearly =
        (one, other) ->
            one.equals(other)
                    || (one.isNumber() && Math.abs(one.asDouble() - other.asDouble()) < 1e-6)
                ? 0
                : 1;
    assertThat(found.get(0).equals(nearly, found.get(1))).as(found.toString()).isTrue();
  }

  /** As R's glm gives them. */
  @Test
  void sharesWithTheirTrialsAreGroupedData() throws IOException {
    Path file = file("shares.csv", SHARES + "/9,-,0");
    train(file("plain.csv", SHARES), "--weight", "trials").isRefused("--trials");
    train(file, "--trials", "trials").succeeds();
    assertThat(figure("(intercept)", "estimate")).isCloseTo(-0.833804, within(1e-6));
    assertThat(figure("(intercept)", "standardError")).isCloseTo(0.520384, within(1e-6));
    assertThat(figure("dose", "estimate")).isCloseTo(0.351160, within(1e-6));
    assertThat(figure("dose", "standardError")).isCloseTo(0.202646, within(1e-6));

    evaluate(file).succeeds();
    assertThat(evaluation().get("logLoss").asDouble())
        .isCloseTo(report().get("objective").asDouble(), within(1e-12));
    evaluate(file("single.csv", "dose,y/0,0/4,1")).succeeds();
    assertThat(evaluation().get("accuracy").asDouble()).isEqualTo(1);
    assertThat(
            train(file, "--trials", "trials", "--folds", 5, "--reg-param", "0.1,1")
                .succeeds()
                .out())
        .contains("5 folds");
  }

  @ParameterizedTest
  @CsvSource({
    "3, 10, Divide the successes",
    "yes, 10, --weight",
    "0.5, -1, number of trials",
    "0.5, , number of trials",
    "-0.5, 2, share"
  })
  void whatIsNoShareOrNoCountIsRefused(String share, String trials, String words)
      throws IOException {
    train(
            file("in.csv", SHARES + "/5," + share + "," + Objects.toString(trials, "")),
            "--trials",
            "trials")
        .isRefused(words);
  }

  @Test
  @Tag("slow")
  void messagesUseTheFilesOwnNames() throws IOException {
    Path file = file("in.csv", "y,x,g/1,1,p/2,2,p/1,3,p/2,4,p/1,1,q/2,2,q/1,3,q/2,4,q/3,2,p");
    assertThat(
            train(file, "--fold-column", "g", "--reg-param", 0.1, "--categorical", "y")
                .succeeds()
                .out())
        .contains("All rows of class '3'");
    train(file, "--family", "binomial", "--categorical", "y").isRefused("'y'");
    train(file("in.csv", "y,x,mass/0,1,1e300/1,2,1e300"), "--weight", "mass").isRefused("'mass'");
    train(file("in.csv", "y,tiny/0,1e-310/1,2e-310/0,3e-310/1,4e-310")).isRefused("values of tiny");
  }
}
