package io.apbm.job.internal.prepare;

import io.apbm.job.internal.encode.ExampleEncoder;
import io.apbm.job.internal.profile.Holdout;
import io.apbm.job.internal.profile.RowUses;
import io.apbm.job.internal.profile.Weights;
import io.apbm.job.internal.read.InputOptions;
import io.apbm.job.internal.read.Opening;
import io.apbm.job.internal.read.Source;
import io.apbm.job.internal.rules.ColumnOptions;
import io.apbm.job.internal.rules.ColumnReading;
import io.apbm.job.internal.rules.LabelOption;
import io.apbm.job.internal.rules.Notes;
import io.apbm.job.internal.rules.SchemaFinder;
import io.apbm.job.internal.rules.TermSettings;
import io.apbm.job.internal.schema.Schema;
import io.apbm.job.internal.schema.TermNames;
import io.apbm.job.internal.support.Serialized;
import io.apbm.job.internal.support.Session;
import io.apbm.job.internal.support.Text;
import io.apbm.job.internal.table.Table;
import io.apbm.ml.internal.input.InputColumns;
import io.apbm.ml.internal.input.ReadOptions;
import io.apbm.ml.internal.input.TrainingInput;
import java.io.IOException;
import java.util.List;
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

  /** Predicts the label from all other columns. */
  public static TrainingData read(Session spark, InputOptions input, LabelOption label)
      throws IOException {
    return read(spark, new Source(spark, input), new ColumnOptions(label), Holdout.NONE);
  }

  public static TrainingData read(
      Session spark, Source source, ColumnOptions columns, Holdout holdout) throws IOException {
    Table table = source.open(Opening.forTraining(columns.mentioned()));
    return new TrainingData(
        spark, table.layout(), new SchemaFinder(table, source.options(), columns).find(holdout));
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
    return columns().stream()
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

  public String layout() {
    return layout;
  }

  public List<ColumnReading> columns() {
    return findings.columns();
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
