package io.apbm.table.internal.train;

import io.apbm.ml.internal.input.InputColumns;
import io.apbm.ml.internal.input.ReadOptions;
import io.apbm.ml.internal.input.TrainingInput;
import io.apbm.model.internal.Schema;
import io.apbm.model.internal.TermNames;
import io.apbm.model.internal.effect.Effect;
import io.apbm.model.internal.effect.Kind;
import io.apbm.model.internal.message.Text;
import io.apbm.rdd.internal.data.Block;
import io.apbm.rdd.internal.data.Subset;
import io.apbm.table.internal.batch.Opening;
import io.apbm.table.internal.batch.Table;
import io.apbm.table.internal.batch.TableSource;
import io.apbm.table.internal.frame.Session;
import io.apbm.table.internal.options.TableOptions;
import io.apbm.table.internal.profile.Holdout;
import io.apbm.table.internal.profile.RowUses;
import io.apbm.table.internal.profile.Weights;
import io.apbm.table.internal.rules.ColumnReading;
import io.apbm.table.internal.rules.Roles;
import io.apbm.table.internal.rules.SchemaFinder;
import io.apbm.table.internal.rules.TableFacts;
import io.apbm.table.internal.score.LabelledRows;
import io.apbm.table.internal.stock.StockFeatures;
import java.io.IOException;
import java.time.ZoneId;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.spark.HashPartitioner;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * A user's input as rows to train on. Close it to release its cached batches.
 *
 * @param given the held-out rows, if they are not a random share
 */
public record TrainingData(
    Session spark,
    SchemaFinder.Findings findings,
    JavaRDD<Object[]> batches,
    @Nullable LabelledRows given)
    implements AutoCloseable {
  /** The columns of {@link #training}. */
  private static final StructType COLUMNS =
      new StructType()
          .add("label", DataTypes.DoubleType, false)
          .add("features", SQLDataTypes.VectorType(), false)
          .add("weight", DataTypes.DoubleType, false);

  /** With fewer rows, encoding gains less from another task than the task costs. */
  private static final long ROWS_PER_TASK = 10_000;

  public static TrainingData read(
      Session spark, TableSource source, TableOptions options, Holdout holdout, List<Kind> kinds)
      throws IOException {
    return read(spark, source, options, holdout, kinds, Map.of());
  }

  /** Each column keeps its earlier reference level, unless the options name one. */
  static TrainingData read(
      Session spark,
      TableSource source,
      TableOptions options,
      Holdout holdout,
      List<Kind> kinds,
      Map<String, String> references)
      throws IOException {
    Opening.Split split = GivenHoldout.split(options, false);
    Table table =
        source
            .open(Opening.forTraining(Roles.mentioned(options), options.cellFormat()).with(split))
            .as(split);
    String zone = spark.sqlSetting("spark.sql.session.timeZone", ZoneId.systemDefault().getId());
    SchemaFinder.Findings found =
        new SchemaFinder(table, options, zone, references).find(source.name(), holdout, kinds);
    long rows = found.facts().trainingRows();
    // Without a fixed order, a shuffle that is run again would send a task other rows.
    boolean isOrdered = found.scan().profile().log().isOrdered();
    int tasks = (int) Math.min(spark.context().defaultParallelism(), rows / ROWS_PER_TASK);
    JavaRDD<Object[]> batches = spread(found.scan().checked(), isOrdered ? tasks : 0);
    try {
      LabelledRows given =
          ProblemOptions.isHoldoutGiven(options)
              ? GivenHoldout.read(source, table, found.facts(), options)
              : null;
      return new TrainingData(spark, found, batches, given);
    } catch (IOException | RuntimeException refused) {
      found.scan().close();
      throw refused;
    }
  }

  /** A file that cannot be split would keep one core busy. Sorting keeps the order repeatable. */
  private static JavaRDD<Object[]> spread(JavaRDD<Object[]> batches, int tasks) {
    if (batches.getNumPartitions() >= tasks) {
      return batches;
    }
    return batches
        .zipWithUniqueId()
        .mapToPair(Tuple2::swap)
        .repartitionAndSortWithinPartitions(new HashPartitioner(tasks))
        .values();
  }

  /** The same rows as the terms of other effects. Only the original is closed. */
  TrainingData with(List<Effect> effects) {
    return new TrainingData(spark, findings.with(effects), batches, given);
  }

  public TableFacts facts() {
    return given == null ? findings.facts() : findings.facts().withHeldOut(given.rows());
  }

  /** The training rows in blocks, which are cached from their first use until they are closed. */
  public TrainingInput trainingBlocks(ReadOptions options) {
    Schema schema = facts().schema();
    return new TrainingInput(
        options.cache(findings.encoder().blocks(batches, RowUses.Use.TRAINING, options)),
        new InputColumns(schema.label(), "features", nameOf("weight"), nameOf("trials")),
        schema.classes().size(),
        new TermNames(schema)::at,
        label -> Text.quote(schema.classes().get(label)),
        spark::hadoop,
        () -> {});
  }

  /** Of the column with this role; empty if none has it. */
  String nameOf(String role) {
    return facts().columns().stream()
        .filter(column -> column.role().equals(role))
        .map(ColumnReading::name)
        .findFirst()
        .orElse("");
  }

  public JavaRDD<Object[]> heldOutBlocks() {
    return given != null
        ? given.blocks(facts().schema().effects())
        : findings.encoder().blocks(batches, RowUses.Use.HELD_OUT, ReadOptions.PLAIN);
  }

  /** Encoded anew for each use. */
  JavaRDD<Object[]> uncachedBlocks() {
    return findings.encoder().blocks(batches, RowUses.Use.TRAINING, ReadOptions.PLAIN);
  }

  /** The training rows for MLlib; with trials, once for each outcome. */
  public Dataset<Row> training() {
    return training(StockFeatures.asTheyAre(facts().schema().termCount()));
  }

  /** The same with the features that this makes of their terms. */
  Dataset<Row> training(StockFeatures features) {
    return spark
        .sql()
        .createDataFrame(
            uncachedBlocks().map(Block::unpack).flatMap(block -> rowsOf(block, features)), COLUMNS);
  }

  private static Iterator<Row> rowsOf(Block block, StockFeatures features) {
    return IntStream.range(0, block.rows()).mapToObj(row -> rowOf(block, row, features)).iterator();
  }

  private static Row rowOf(Block block, int row, StockFeatures features) {
    int start = block.start(row);
    int end = block.start(row + 1);
    int[] indices = IntStream.range(start, end).map(entry -> block.column(entry, start)).toArray();
    double[] values = IntStream.range(start, end).mapToDouble(block::value).toArray();
    Vector terms = features.of(indices, values);
    return RowFactory.create(
        (double) block.label(row), terms, block.tags().weight(row, Subset.ALL));
  }

  /** Whether the user gave weights or trials. Otherwise all are 1. */
  boolean weighted() {
    return !findings.scan().uses().weights().equals(Weights.NONE);
  }

  @Override
  public void close() {
    if (given != null) {
      given.close();
    }
    findings.scan().close();
  }
}
