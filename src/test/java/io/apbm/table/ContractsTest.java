package io.apbm.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.apbm.LocalSpark;
import io.apbm.ml.ApbmLogisticRegression;
import io.apbm.ml.FitReport;
import io.apbm.ml.internal.input.ReadOptions;
import io.apbm.ml.internal.input.TrainingInput;
import io.apbm.model.internal.effect.Kind;
import io.apbm.rdd.internal.data.Block;
import io.apbm.rdd.internal.data.Subset;
import io.apbm.table.internal.frame.FrameSource;
import io.apbm.table.internal.frame.Session;
import io.apbm.table.internal.options.TableOptions;
import io.apbm.table.internal.profile.Holdout;
import io.apbm.table.internal.train.TrainingData;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What Spark promises of a session, a DataFrame and a task holds for a table's fit too. */
@Tag("journey")
class ContractsTest {
  private final SparkSession own = LocalSpark.session().newSession();
  @TempDir Path folder;

  /** A local file system under a scheme that only a session's settings name. */
  public static final class OwnFiles extends RawLocalFileSystem {
    @Override
    public URI getUri() {
      return URI.create("own:///");
    }

    @Override
    public String getScheme() {
      return "own";
    }
  }

  /** Only the legacy parser reads the half of the dates that have a time after them. */
  private Dataset<Row> withLegacyDates() throws IOException {
    own.conf().set("spark.sql.legacy.timeParserPolicy", "LEGACY");
    Path file =
        Files.write(
            folder.resolve("in.json"),
            IntStream.range(0, 60)
                .mapToObj(
                    row ->
                        "{\"day\": \"2024-01-05%s\", \"x\": %d, \"label\": %d}"
                            .formatted(row < 30 ? "" : " noon", row % 7, row % 2))
                .toList());
    return own.read()
        .schema("day DATE, x DOUBLE, label INT")
        .option("dateFormat", "yyyy-MM-dd")
        .json(file.toString())
        .where("day IS NOT NULL");
  }

  @Test
  void theSessionsSettingsReachTheTasksThatRead() throws IOException {
    Dataset<Row> rows = withLegacyDates();
    assertThat(rows.count()).isEqualTo(60);
    TableFit fit = Groups.fit(rows);
    assertThat(fit.report()).containsEntry("rows", 60L);
    assertThat(fit.evaluate(rows)).containsEntry("rows", 60L);
    assertThat(fit.predict(rows).count()).isEqualTo(60);
    Dataset<Row> assembled =
        new VectorAssembler()
            .setInputCols(new String[] {"x"})
            .setOutputCol("features")
            .transform(rows);
    assertThat(FitReport.of(new ApbmLogisticRegression().fit(assembled)).rows()).isEqualTo(60);
    assertThat(own.sparkContext().getLocalProperty("spark.sql.legacy.timeParserPolicy")).isNull();
  }

  @Test
  void savingLoadingAndCheckpointsUseTheSessionsFileSystems() {
    own.conf().set("fs.own.impl", OwnFiles.class.getName());
    own.conf().set("fs.own.impl.disable.cache", true);
    Dataset<Row> few = Groups.of("0", "1", "2");
    Dataset<Row> rows = own.createDataFrame(few.collectAsList(), few.schema());
    SparkSession.setActiveSession(own);
    try {
      Groups.fit(rows, "checkpointDir", "own://" + folder.resolve("steps"))
          .save("own://" + folder.resolve("fit"), false);
      assertThat(
              Groups.predicted(
                  TableFit.load("own://" + folder.resolve("fit")), Groups.rows("0", "1", "2")))
          .containsExactly(Groups.SCORES, within(1e-5));
      new ApbmLogisticRegression()
          .setCheckpointDir("own://" + folder.resolve("more"))
          .fit(
              new VectorAssembler()
                  .setInputCols(new String[] {"x"})
                  .setOutputCol("features")
                  .transform(rows));
    } finally {
      SparkSession.clearActiveSession();
    }
    assertThat(List.of(folder.resolve("steps"), folder.resolve("more")))
        .allSatisfy(steps -> assertThat(steps).isNotEmptyDirectory());
  }

  /**
   * An attempt that fails after it has cached its block stands for one that was killed: its
   * accumulators are dropped.
   */
  @Test
  void aTaskThatIsTriedAgainIsNoChangeOfTheInput() throws IOException {
    try (Session spark = Session.of(own);
        TrainingData data =
            TrainingData.read(
                spark,
                new FrameSource(Groups.of("0", "1", "2")),
                TableOptions.NONE,
                new Holdout(0.3, 0, false),
                Kind.installed());
        TrainingInput input = data.trainingBlocks(ReadOptions.PLAIN)) {
      assertThatThrownBy(
              () ->
                  input
                      .tiles()
                      .blocks()
                      .foreach(
                          block -> {
                            throw new IOException("killed");
                          }))
          .hasMessageContaining("killed");
      assertThat(input.rows(Subset.ALL).statistics().rows()).isEqualTo(data.facts().trainingRows());
      assertThat(data.heldOutBlocks().map(block -> Block.unpack(block).rows()).reduce(Integer::sum))
          .isEqualTo(60 - (int) data.facts().trainingRows());
    }
  }

  /** Four kinds of row, with one row in each partition. */
  private Dataset<Row> copies() {
    return own.range(0, 200, 1, 200)
        .selectExpr("id % 2 AS x", "IF(id % 10 < 3 + 4 * (id % 2), 1, 0) AS label");
  }

  @Test
  void equalRowsAreDealtToFoldsOneByOne() {
    JsonNode report =
        new ObjectMapper()
            .valueToTree(
                Groups.fit(copies(), "folds", 5, "regParam", 0.01, "holdout", 0.2).report());
    assertThat(report.at("/holdout/rows").asInt()).isBetween(25, 55);
    assertThat(report.at("/path/0/foldLosses"))
        .hasSize(5)
        .allSatisfy(loss -> assertThat(loss.asDouble()).isBetween(0.55, 0.8));
  }

  /**
   * A holdout of whole kinds of row would lack a class or a value of x, and have a loss far from
   * the entropy.
   */
  @Test
  void andToTheHoldoutOfAPath() {
    JsonNode report =
        new ObjectMapper()
            .valueToTree(
                Groups.fit(copies().coalesce(100), "regParam", List.of(0.1, 0.01)).report());
    assertThat(report.at("/path/1/validationLoss").asDouble()).isBetween(0.55, 0.8);
  }

  @Test
  void rowsWithoutCopiesKeepTheirSideUnderAnyPartitioning() {
    List<Object> figures =
        Stream.of(1, 7)
            .map(
                partitions ->
                    own.range(0, 200, 1, partitions).selectExpr("sqrt(id) AS x", "id % 2 AS label"))
            .map(
                rows ->
                    new ObjectMapper()
                        .<JsonNode>valueToTree(Groups.fit(rows, "holdout", 0.3).report()))
            .<Object>map(report -> report.at("/holdout/confusion"))
            .toList();
    assertThat(figures.get(0)).isEqualTo(figures.get(1));
  }

  @Test
  void aColumnNamedLikeAnOptionKeepsItsName() {
    for (String name : List.of("maxIter", "it's --folds")) {
      TableFit fit =
          Groups.fit(
              Groups.of("0", "1", "2").selectExpr("label", "label + x / 10 AS `" + name + "`"));
      assertThat(fit.toString())
          .contains("The strongest feature is '" + name + "'. Set `regParam` above 0.");
    }
  }
}
