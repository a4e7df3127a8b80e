package io.apbm.job;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.apbm.CacheLoss;
import io.apbm.LocalSpark;
import io.apbm.job.internal.read.InputOptions;
import io.apbm.job.internal.read.Source;
import io.apbm.model.internal.effect.Kind;
import io.apbm.table.internal.frame.Session;
import io.apbm.table.internal.options.TableOptions;
import io.apbm.table.internal.profile.Holdout;
import io.apbm.table.internal.train.TrainingData;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Validation gives the same figures when every cached block is lost after each job. */
@Tag("journey")
class LostBatchesTest extends Workbench {
  private static final StructType COLUMNS = StructType.fromDDL("x DOUBLE, kind STRING, y INT");

  /** Noise, in which a third of the rows have copies. */
  private static List<Row> noise() {
    Random random = new Random(1);
    return IntStream.range(0, 600)
        .mapToObj(
            row ->
                RowFactory.create(
                    row < 200 ? 0 : random.nextGaussian(),
                    "k" + random.nextInt(20),
                    random.nextInt(2)))
        .toList();
  }

  private Run trainOnView(Dataset<Row> rows, String flags) {
    rows.createOrReplaceTempView("unordered");
    return Run.of(
        Stream.concat(
                Stream.of(
                    "train",
                    "--table",
                    "unordered",
                    "--label",
                    "y",
                    "--output",
                    model(),
                    "--overwrite",
                    "--tol",
                    1e-12),
                Stream.of(flags.split(" ", -1)))
            .toArray());
  }

  private double[] losses() throws IOException {
    return Stream.of("logLoss", "validationLoss")
        .map(report()::findValues)
        .flatMap(List::stream)
        .mapToDouble(JsonNode::asDouble)
        .toArray();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "--holdout 0.3 --reg-param 0.01",
        "--folds 2 --reg-param 0.1,1",
        "--holdout 0.3 --reg-param 0.1,1"
      })
  void aSourceWithoutAnOrderKeepsItsSides(String flags) throws IOException {
    trainOnView(CacheLoss.shuffling(noise(), COLUMNS, 3), flags).succeeds();
    double[] undisturbed = losses();
    try (CacheLoss unused = new CacheLoss()) {
      trainOnView(CacheLoss.shuffling(noise(), COLUMNS, 3), flags).succeeds();
    }
    assertThat(CacheLoss.READS.get()).isGreaterThan(6);
    assertThat(losses()).hasSizeGreaterThan(1).containsExactly(undisturbed, within(1e-7));
  }

  /**
   * Copies of a row are counted within their partition, so those that change partitions change
   * sides.
   */
  @ParameterizedTest
  @ValueSource(strings = {"--holdout 0.3", "--folds 2 --reg-param 0.1"})
  void whereSidesCannotBeKeptTheRunStops(String flags) {
    try (CacheLoss unused = new CacheLoss()) {
      Run run = trainOnView(CacheLoss.rotating(noise(), COLUMNS, 7), flags);
      assertThat(run.exitCode()).isEqualTo(1);
      assertThat(run.err()).contains("The input changed").doesNotContain("Exception");
    }
    assertThat(model()).doesNotExist();
  }

  @Test
  void aFileThatIsRewrittenBeforeItsHeldOutRowsAreReadStopsTheRun() throws IOException {
    List<String> lines = new ArrayList<>(noise().stream().map(row -> row.mkString(",")).toList());
    Path file = file("in.csv", "x,kind,label/" + String.join("/", lines));
    try (Session spark = Session.of(LocalSpark.session());
        TrainingData data =
            TrainingData.read(
                spark,
                new Source(spark, new InputOptions(file.toString())),
                TableOptions.NONE,
                new Holdout(0.3, 0, false),
                Kind.installed())) {
      JavaSparkContext.fromSparkContext(spark.context()).getPersistentRDDs().values().stream()
          .filter(rdd -> "APBM input batches".equals(rdd.name()))
          .forEach(rdd -> rdd.unpersist(true));
      Collections.reverse(lines);
      file("in.csv", "x,kind,label/" + String.join("/", lines));
      assertThatThrownBy(data.heldOutBlocks()::count).hasMessageContaining("input changed");
    }
  }
}
