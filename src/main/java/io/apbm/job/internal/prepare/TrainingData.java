package io.apbm.job.internal.prepare;

import io.apbm.job.internal.read.InputFiles;
import io.apbm.job.internal.read.ReadOptions;
import io.apbm.job.internal.read.SourceRow;
import io.apbm.job.internal.read.Table;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.HashPartitioner;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.attribute.Attribute;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.attribute.NumericAttribute;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.storage.StorageLevel;
import scala.Tuple2;

/** A user's file as rows to train on. Close it to release the parsed copy. */
public final class TrainingData implements AutoCloseable {
  /** With fewer rows, a pass gains less from another task than the task costs. */
  private static final long ROWS_PER_TASK = 10_000;

  private static final int MOST_NAMED_TERMS = 10_000;

  private static final StructType COLUMNS =
      new StructType()
          .add("label", DataTypes.DoubleType, false)
          .add("features", SQLDataTypes.VectorType(), false)
          .add("weight", DataTypes.DoubleType, false);

  private final SparkSession spark;
  private final SchemaFinder.Findings findings;
  private final String layout;
  private final JavaRDD<double[]> packed;

  private TrainingData(SparkSession spark, Table table, SchemaFinder.Findings findings) {
    this.spark = spark;
    this.findings = findings;
    layout = table.layout();
    long tasks =
        Math.min(
            spark.sparkContext().defaultParallelism(), findings.trainingRows() / ROWS_PER_TASK);
    // On disk: the fit needs the memory for its own blocks, and the reports read the rows again.
    packed =
        encode(table.rows(), findings.encoder(), (int) tasks).persist(StorageLevel.DISK_ONLY());
  }

  /** Reads a path with everything but the label detected. */
  public static TrainingData read(SparkSession spark, String input, String label)
      throws IOException {
    InputFiles files = InputFiles.find(input, spark.sparkContext().hadoopConfiguration());
    return read(spark, files, new ReadOptions(input), new ColumnOptions(label), Holdout.NONE);
  }

  public static TrainingData read(
      SparkSession spark,
      InputFiles files,
      ReadOptions read,
      ColumnOptions columns,
      Holdout holdout)
      throws IOException {
    Table table = Table.read(spark, files, read, columns.mentioned());
    return new TrainingData(spark, table, SchemaFinder.find(table, read, columns, holdout));
  }

  private static JavaRDD<double[]> encode(
      JavaRDD<SourceRow> rows, ExampleEncoder encoder, int tasks) {
    JavaRDD<SourceRow> labelled = rows.filter(encoder::accepts);
    if (rows.getNumPartitions() >= tasks) {
      return labelled.map(row -> encoder.encode(row).pack());
    }
    // A file that cannot be split would keep one core busy. Sorting keeps the order repeatable.
    return labelled
        .mapToPair(row -> new Tuple2<>(row.key(), encoder.encode(row).pack()))
        .repartitionAndSortWithinPartitions(new HashPartitioner(tasks))
        .values();
  }

  /** The training rows as {@code label}, {@code features} and {@code weight}. */
  public Dataset<Row> training() {
    return frame(false);
  }

  /** The same, with the terms' names as MLlib's metadata unless they are very many. */
  public Dataset<Row> namedTraining() {
    int terms = schema().termCount();
    if (terms > MOST_NAMED_TERMS) {
      return training();
    }
    TermNames names = new TermNames(schema());
    Attribute[] attributes = new Attribute[terms];
    Arrays.setAll(attributes, index -> NumericAttribute.defaultAttr().withName(names.at(index)));
    return training()
        .withMetadata("features", new AttributeGroup("features", attributes).toMetadata());
  }

  /** The held-out rows, with the same columns. */
  public Dataset<Row> heldOut() {
    return frame(true);
  }

  private Dataset<Row> frame(boolean heldOut) {
    JavaRDD<Row> rows =
        examples(heldOut)
            .map(row -> RowFactory.create((double) row.label(), row.features(), row.weight()));
    return spark.createDataFrame(rows, COLUMNS);
  }

  public JavaRDD<Example> examples(boolean heldOut) {
    return packed.map(Example::unpack).filter(example -> example.heldOut() == heldOut);
  }

  public Schema schema() {
    return findings.schema();
  }

  public long trainingRows() {
    return findings.trainingRows();
  }

  public long heldOutRows() {
    return findings.heldOutRows();
  }

  /** Whether the user gave weights. Otherwise all are 1. */
  public boolean weighted() {
    return findings.weighted();
  }

  public String layout() {
    return layout;
  }

  public List<ColumnReading> columns() {
    return findings.columns();
  }

  /** Every row or cell that was dropped or changed, and every column left out. */
  public List<String> notices() {
    return findings.notices();
  }

  @Override
  public void close() {
    packed.unpersist(false);
  }
}
