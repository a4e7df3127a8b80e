package io.apbm.table.internal.train;

import io.apbm.ml.internal.input.InputColumns;
import io.apbm.ml.internal.input.ReadOptions;
import io.apbm.ml.internal.input.TrainingInput;
import io.apbm.rdd.internal.aggregate.Serialized;
import io.apbm.table.internal.batch.Opening;
import io.apbm.table.internal.batch.Table;
import io.apbm.table.internal.batch.TableSource;
import io.apbm.table.internal.encode.ExampleEncoder;
import io.apbm.table.internal.frame.Session;
import io.apbm.table.internal.message.Text;
import io.apbm.table.internal.options.TableOptions;
import io.apbm.table.internal.profile.Holdout;
import io.apbm.table.internal.profile.RowUses;
import io.apbm.table.internal.profile.Weights;
import io.apbm.table.internal.report.TableFacts;
import io.apbm.table.internal.rules.ColumnOptions;
import io.apbm.table.internal.rules.ColumnReading;
import io.apbm.table.internal.rules.Notes;
import io.apbm.table.internal.rules.SchemaFinder;
import io.apbm.table.internal.rules.TermSettings;
import io.apbm.table.internal.schema.Schema;
import io.apbm.table.internal.schema.TermNames;
import java.io.IOException;
import org.apache.spark.HashPartitioner;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import scala.Tuple2;

/** A user's input as rows to train on. Close it to release its cached batches. */
public final class TrainingData implements AutoCloseable {
  /** The columns of {@link #training}. */
  public static final StructType COLUMNS =
      new StructType()
          .add("label", DataTypes.DoubleType, false)
          .add("features", SQLDataTypes.VectorType(), false)
          .add("weight", DataTypes.DoubleType, false);

  /** With fewer rows, encoding gains less from another task than the task costs. */
  private static final long ROWS_PER_TASK = 10_000;

  private final Session spark;
  private final SchemaFinder.Findings findings;
  private final String layout;
  private final JavaRDD<Object[]> batches;
  private final SameRead sameRead;

  /** Every pass ships the blocks' lineage, which must not hold the names of all categories. */
  private final Broadcast<byte[]> encoder;

  private TrainingData(Session spark, String layout, SchemaFinder.Findings findings) {
    this.spark = spark;
    this.findings = findings;
    this.layout = layout;
    long tasks = Math.min(spark.context().defaultParallelism(), trainingRows() / ROWS_PER_TASK);
    // Without a fixed order, a shuffle that is run again would send a task other rows.
    batches =
        spread(
            findings.scan().packed(),
            findings.scan().profile().log().isOrdered() ? (int) tasks : 0);
    sameRead = new SameRead(findings.scan());
    encoder =
        JavaSparkContext.fromSparkContext(spark.context())
            .broadcast(Serialized.bytes(findings.encoder()));
  }

  public static TrainingData read(
      Session spark, TableSource source, TableOptions options, Holdout holdout) throws IOException {
    ColumnOptions columns = new ColumnOptions(options);
    Table table = source.open(Opening.forTraining(columns.mentioned(), options.cellFormat()));
    return new TrainingData(spark, table.layout(), new SchemaFinder(table, columns).find(holdout));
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

  /** The training rows in blocks, which are cached from their first use until they are closed. */
  public TrainingInput trainingBlocks(ReadOptions options) {
    JavaRDD<Object[]> blocks = blocks(RowUses.Use.TRAINING, options);
    return new TrainingInput(
        options.cache(blocks),
        new InputColumns(schema().label(), "features", nameOf("weight"), nameOf("trials")),
        schema().classes().size(),
        new TermNames(schema())::at,
        label -> Text.quote(schema().classes().get(label)));
  }

  /** Of the column with this role; empty if none has it. */
  private String nameOf(String role) {
    return findings.columns().stream()
        .filter(column -> column.role().equals(role))
        .map(ColumnReading::name)
        .findFirst()
        .orElse("");
  }

  /** After the last use of the blocks. */
  public void requireSameRead() {
    sameRead.require();
  }

  public JavaRDD<Object[]> heldOutBlocks() {
    return blocks(RowUses.Use.HELD_OUT, ReadOptions.PLAIN);
  }

  private JavaRDD<Object[]> blocks(RowUses.Use use, ReadOptions options) {
    Broadcast<byte[]> shipped = encoder;
    return sameRead
        .watch(batches)
        .mapPartitionsWithIndex(
            (partition, part) ->
                Serialized.<ExampleEncoder>read(shipped.value())
                    .blocks(partition, part, use, options),
            false);
  }

  /** The training rows for MLlib. */
  public Dataset<Row> training() {
    Broadcast<byte[]> shipped = encoder;
    JavaRDD<Row> rows =
        batches.mapPartitions(
            part ->
                Serialized.<ExampleEncoder>read(shipped.value()).rows(part, RowUses.Use.TRAINING));
    return spark.sql().createDataFrame(rows, COLUMNS);
  }

  public Schema schema() {
    return findings.schema();
  }

  public TermSettings terms() {
    return findings.terms();
  }

  public long trainingRows() {
    return findings.scan().profile().rows() - heldOutRows();
  }

  public long heldOutRows() {
    return findings.scan().profile().heldOut();
  }

  /** Whether the user gave weights or trials. Otherwise all are 1. */
  public boolean weighted() {
    return !findings.scan().uses().weights().equals(Weights.NONE);
  }

  /** What the reports say of it, under this name. */
  TableFacts facts(String name) {
    return new TableFacts(
        name, layout, schema(), trainingRows(), heldOutRows(), findings.columns(), notes());
  }

  public Notes notes() {
    return findings.notes();
  }

  @Override
  public void close() {
    findings.scan().close();
    encoder.unpersist(false);
  }
}
