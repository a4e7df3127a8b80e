package io.apbm.job;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.apbm.model.TableScorer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.linalg.Vector;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The command export, and the flags that explain and review a model. */
class ExportTest extends Workbench {
  /** The codes have 1, 3 and 2 positive rows of four. */
  private Path trained(Object... flags) throws IOException {
    Path table = file("c.csv", codes("=a", "b", "<c>"));
    train(table, flags).succeeds();
    return table;
  }

  private Run export(Path model, String name, Object... flags) {
    return Run.of(
        Stream.concat(
                Stream.of("export", "--model", model, "--output", folder.resolve(name)),
                Stream.of(flags))
            .toArray());
  }

  @Test
  void aScorecardIsSafeInASpreadsheet() throws IOException {
    trained("--reference", "code=<c>", "--tol", 1e-14);
    export(model(), "card.csv", "--base-odds", 1, "--doubling", 100 * Math.log(2) / Math.log(3))
        .succeeds();
    List<String[]> lines =
        Files.readAllLines(folder.resolve("card.csv")).stream()
            .skip(1)
            .map(line -> line.split(",", -1))
            .toList();
    assertThat(lines)
        .extracting(cells -> cells[1] + " " + Math.round(Double.parseDouble(cells[5])))
        .containsExactly(" 600", "<c> 0", "'=a 100", "b -100", "(missing) 0", "(unseen) 0");
  }

  @Test
  void anEvaluationHasAPageWithTheUsersTextEscaped() throws IOException {
    evaluate(trained(), "--by", "code", "--page", folder.resolve("e.html")).succeeds();
    assertThat(Files.readString(folder.resolve("e.html")))
        .contains("<td>&lt;c&gt;</td>")
        .doesNotContain("<c>");
    assertThat(evaluation().at("/segments/2/segment").asText()).isEqualTo("b");
    assertThat(evaluation().at("/segments/2/accuracy").asDouble()).isEqualTo(0.75);
    // The likeliest four rows tie, and fill the first three tenths alike.
    assertThat(evaluation().at("/lift/2/eventRate").asDouble()).isCloseTo(0.75, within(1e-12));
    assertThat(evaluation().at("/lift/3/eventRate").asDouble())
        .isCloseTo((0.4 * 0.75 + 0.8 * 0.5) / 1.2, within(1e-12));
    String many =
        IntStream.range(0, 201).mapToObj(row -> "/b,1," + row).collect(Collectors.joining());
    assertThat(evaluate(file("many.csv", "code,y,day" + many), "--by", "day").err())
        .contains("--by is over the limit of 200 segments");
  }

  @Test
  void theOtherDecimalMarkIsCountedInTheSameBins() throws IOException {
    String rows =
        IntStream.range(0, 200)
            .mapToObj(row -> "/" + row + ".5;" + row % 3 / 2)
            .collect(Collectors.joining());
    train(file("point.csv", "x;y" + rows)).succeeds();
    evaluate(file("comma.csv", "x;y" + rows.replace('.', ','))).succeeds();
    assertThat(evaluation().get("stability"))
        .hasSize(2)
        .allSatisfy(own -> assertThat(own.get("index").asDouble()).isCloseTo(0, within(1e-12)));
  }

  @Test
  void aDroppedEffectLeavesItsAverageAndAWholeModel() throws IOException {
    train(file("two.csv", "x,z,y/1,0,0/2,1,1/3,1,0/4,0,1/5,1,1/6,0,0"), "--reg-param", 0.1)
        .succeeds();
    predict(file("mean.csv", "x,z/1,0.5")).succeeds();
    export(model(), "smaller", "--format", "pipeline", "--without", "z").succeeds();
    assertThat(
            PipelineModel.load(folder.resolve("smaller").toString())
                .transform(select("x/1", "x"))
                .head()
                .<Vector>getAs("probability")
                .apply(1))
        .isCloseTo(probabilities()[0], within(1e-12));
    assertThat(export(model(), "other.json", "--without", "w").err())
        .contains("no effect 'w'. Its effects are 'x', 'z'");
  }

  /** Their coefficients are in the pipeline alone, so the small jar needs the export. */
  @ParameterizedTest
  @CsvSource({"v1/job, v1/job.csv", "v2/job, v2/job.csv"})
  void modelsOfEarlierReleasesExport(String stored, String table) throws IOException {
    Path fixtures = Path.of("src/test/resources/stored");
    export(fixtures.resolve(stored), "model.json").succeeds();
    List<String> scored = new ArrayList<>();
    for (Path model : List.of(fixtures.resolve(stored), folder.resolve("model.json"))) {
      Run.of(
              "predict",
              "--model",
              model,
              "--input",
              fixtures.resolve(table),
              "--output",
              folder.resolve("p.csv"),
              "--overwrite")
          .succeeds();
      scored.add(Files.readString(folder.resolve("p.csv")));
    }
    assertThat(scored.get(1)).isEqualTo(scored.get(0));
    assertThat(TableScorer.load(folder.resolve("model.json")).classes()).hasSizeGreaterThan(1);
  }

  @Test
  void flagsThatDoNotSuitTheFormatAreRefusedAndNothingIsLeft() throws IOException {
    trained("--hash", "code", "--hash-size", 8, "--reg-param", 0.1);
    assertThat(export(model(), "q.sql").err()).contains("needs the --table");
    assertThat(export(model(), "q.onnx", "--doubling", 5).err())
        .contains("go with --format scorecard");
    assertThat(export(model(), "q.txt").err()).contains("Give --format");
    assertThat(export(model(), "q.sql", "--table", "t").err())
        .contains("cannot express the hashed 'code'");
    assertThat(folder.toFile().list()).containsExactlyInAnyOrder("c.csv", "out");
  }
}
