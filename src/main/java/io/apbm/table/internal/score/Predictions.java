package io.apbm.table.internal.score;

import io.apbm.ml.internal.quality.Scorer;
import io.apbm.rdd.internal.data.Block;
import io.apbm.table.internal.batch.Batch;
import io.apbm.table.internal.batch.Iterators;
import io.apbm.table.internal.batch.Table;
import io.apbm.table.internal.encode.FeatureEncoder;
import io.apbm.table.internal.rules.Notes;
import io.apbm.table.internal.schema.FreeNames;
import io.apbm.table.internal.store.SavedModel;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import org.apache.spark.Partition;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.expressions.JoinedRow;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.types.UTF8String;

/** The input's own columns, then the predicted label and the probabilities. */
public final class Predictions {
  private final Dataset<Row> rows;
  private final List<String> added;
  private final Notes notes;
  private final DataType labelType;

  public Predictions(SparkSession spark, SavedModel saved, ScoringData.Unlabelled data) {
    notes = data.notes();
    labelType = saved.schema().typeOfLabel();
    Table table = data.table();
    FreeNames names = new FreeNames(List.of());
    List<StructField> fields = new ArrayList<>();
    List<String> unwritten = new ArrayList<>();
    for (int column = 0; column < table.names().size(); column++) {
      // A LIBSVM row's features are no column that a table could show.
      boolean hidden =
          (table.kind() == Table.Kind.LIBSVM && column == 1)
              || table.traits().unwritten().contains(table.names().get(column));
      DataType type = hidden ? DataTypes.NullType : table.types().get(column);
      fields.add(field(names.take(table.names().get(column)), type));
      if (type.equals(DataTypes.NullType)) {
        unwritten.add(fields.get(column).name());
      }
    }
    List<String> classes = saved.schema().classes();
    fields.add(field(names.take("prediction"), DataTypes.StringType));
    fields.add(field(names.take("probability"), DataTypes.DoubleType));
    classes.forEach(
        name -> fields.add(field(names.take("probability_" + name), DataTypes.DoubleType)));
    added = fields.stream().skip(table.names().size()).map(StructField::name).toList();

    Scorer scorer = Scorer.of(saved.model());
    FeatureEncoder encoder = data.encoder();
    JavaRDD<InternalRow> scored =
        data.batches().mapPartitions(batches -> score(batches, encoder, scorer, classes));
    rows =
        frame(spark, scored, new StructType(fields.toArray(StructField[]::new)))
            .drop(unwritten.toArray(String[]::new));
  }

  private static StructField field(String name, DataType type) {
    return DataTypes.createStructField(name, type, true);
  }

  private static Iterator<InternalRow> score(
      Iterator<Batch> batches, FeatureEncoder encoder, Scorer scorer, List<String> classes) {
    Function<Batch, Block> blocks = encoder.toBlocks();
    Scorer.Partition partition = scorer.new Partition();
    List<UTF8String> labels = classes.stream().map(UTF8String::fromString).toList();
    return Iterators.flatten(
        Iterators.map(
            batches,
            batch -> {
              Block block = blocks.apply(batch);
              partition.enter(block);
              List<InternalRow> scored = new ArrayList<>();
              for (int row = 0; row < batch.rows(); row++) {
                if (batch.lines()[row] != Batch.FILTERED_OUT) {
                  double[] logs = partition.logProbabilities(block, scored.size());
                  scored.add(
                      new JoinedRow(
                          batch.wholeRows().get(row), verdict(logs, scorer.predict(logs), labels)));
                }
              }
              return scored.iterator();
            }));
  }

  private static InternalRow verdict(double[] logs, int predicted, List<UTF8String> labels) {
    Object[] cells = new Object[2 + logs.length];
    cells[0] = labels.get(predicted);
    for (int index = 0; index < logs.length; index++) {
      cells[2 + index] = Math.exp(logs[index]);
    }
    cells[1] = cells[2 + predicted];
    return new GenericInternalRow(cells);
  }

  /**
   * Spares every cell a trip through Java objects. The method's class differs between Spark 3 and
   * 4.
   */
  @SuppressWarnings("unchecked")
  private static Dataset<Row> frame(
      SparkSession spark, JavaRDD<InternalRow> rows, StructType schema) {
    try {
      return (Dataset<Row>)
          spark
              .getClass()
              .getMethod("internalCreateDataFrame", RDD.class, StructType.class, boolean.class)
              .invoke(spark, rows.rdd(), schema, false);
    } catch (ReflectiveOperationException otherSpark) {
      throw new IllegalStateException("This version of Spark is not supported.", otherSpark);
    }
  }

  public Notes notes() {
    return notes;
  }

  public List<String> addedColumns() {
    return added;
  }

  /** Lazy: each use reads the input again. */
  public Dataset<Row> rows() {
    return rows;
  }

  /**
   * The same with the prediction as a number or a boolean where the label was one, and not as text.
   */
  public Dataset<Row> typedRows() {
    return rows.withColumn(added.get(0), functions.col(added.get(0)).cast(labelType));
  }
}
