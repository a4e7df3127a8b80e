package io.apbm.table.internal.score;

import io.apbm.model.internal.Classifier;
import io.apbm.model.internal.Model;
import io.apbm.model.internal.Schema;
import io.apbm.model.internal.Scorer;
import io.apbm.model.internal.effect.Entries;
import io.apbm.table.internal.batch.Batch;
import io.apbm.table.internal.batch.Table;
import io.apbm.table.internal.encode.RowEncoder;
import io.apbm.table.internal.frame.FrameTable;
import io.apbm.table.internal.rules.Notes;
import io.apbm.table.internal.stock.FreeNames;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.commons.collections4.ListUtils;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Column;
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
  private final SparkSession spark;
  private final Schema schema;
  private final Classifier classifier;
  private final ScoringData.Unlabelled data;
  private final List<String> own;
  private final List<String> added;

  public Predictions(SparkSession spark, Model model, ScoringData.Unlabelled data) {
    this.spark = spark;
    this.data = data;
    schema = model.schema();
    classifier = model.classifier();
    FreeNames names = new FreeNames(List.of());
    own = data.table().names().stream().map(names::take).toList();
    // The classes choose first, or probability_2 might be that of another class than 2.
    List<String> ofClasses =
        schema.classes().stream().map(name -> names.take("probability_" + name)).toList();
    added =
        ListUtils.union(List.of(names.take("prediction"), names.take("probability")), ofClasses);
  }

  public Notes notes() {
    return data.notes();
  }

  public List<String> addedColumns() {
    return added;
  }

  /** Lazy: each use reads the input again. The prediction is text. */
  public Dataset<Row> rows() {
    Table table = data.table();
    StructField[] fields = new StructField[own.size() + added.size()];
    Arrays.setAll(
        fields,
        at ->
            at < own.size()
                ? field(
                    own.get(at), isShown(table, at) ? table.types().get(at) : DataTypes.NullType)
                : field(
                    added.get(at - own.size()),
                    at == own.size() ? DataTypes.StringType : DataTypes.DoubleType));
    List<UTF8String> labels = schema.classes().stream().map(UTF8String::fromString).toList();
    JavaRDD<InternalRow> scored =
        score(
                true,
                (batch, row, predicted, logs) -> {
                  Object[] cells = new Object[2 + logs.length];
                  Arrays.setAll(
                      cells,
                      at ->
                          at == 0
                              ? labels.get(predicted)
                              : (Object) Math.exp(logs[at == 1 ? predicted : at - 2]));
                  return (InternalRow)
                      new JoinedRow(batch.wholeRows().get(row), new GenericInternalRow(cells));
                })
            .flatMap(List::iterator);
    return FrameTable.frameOf(spark, scored, new StructType(fields))
        .drop(
            Arrays.stream(fields)
                .filter(field -> field.dataType().equals(DataTypes.NullType))
                .map(StructField::name)
                .toArray(String[]::new));
  }

  /** A LIBSVM row's features are no column that a table could show. */
  private static boolean isShown(Table table, int column) {
    return !(table.kind() == Table.Kind.LIBSVM && column == 1)
        && !table.traits().unwritten().contains(table.names().get(column));
  }

  private static StructField field(String name, DataType type) {
    return DataTypes.createStructField(name, type, true);
  }

  /** The same with the prediction as a number or a boolean where the label was one. */
  public Dataset<Row> typedRows() {
    Column text = functions.col(added.get(0));
    boolean wasFloat = schema.types().get(schema.label()) == Schema.Type.FLOAT;
    return rows()
        .withColumn(
            added.get(0), (wasFloat ? text.cast(DataTypes.FloatType) : text).cast(typeOfLabel()));
  }

  /**
   * The type in which predictions compare equal to the label: the declared one, or else that of the
   * classes' names.
   */
  public DataType typeOfLabel() {
    Schema.Type declared = schema.types().get(schema.label());
    if (declared != null) {
      return declared == Schema.Type.TEXT ? DataTypes.StringType : DataTypes.DoubleType;
    }
    if (allClassesMatch("(?i)true|false")) {
      return DataTypes.BooleanType;
    }
    if (allClassesMatch("0|-?[1-9]\\d{0,17}")) {
      return DataTypes.LongType;
    }
    boolean areNumbers =
        allClassesMatch("-?(0|[1-9]\\d{0,14})(\\.\\d+)?")
            && schema.classes().stream().map(Double::valueOf).distinct().count()
                == schema.classes().size();
    return areNumbers ? DataTypes.DoubleType : DataTypes.StringType;
  }

  private boolean allClassesMatch(String pattern) {
    return schema.classes().stream().allMatch(name -> name.matches(pattern));
  }

  /**
   * In runs of rows. A row has the number of its predicted class, and then each class's
   * probability.
   */
  public List<double[]> collect() {
    return score(
            false,
            (batch, row, predicted, logs) -> {
              double[] cells = new double[1 + logs.length];
              Arrays.setAll(cells, at -> at == 0 ? predicted : Math.exp(logs[at - 1]));
              return cells;
            })
        .map(rows -> rows.stream().flatMapToDouble(Arrays::stream).toArray())
        .collect();
  }

  private interface Verdict<T> extends Serializable {
    T of(Batch batch, int row, int predicted, double[] logProbabilities);
  }

  private <T> JavaRDD<List<T>> score(boolean wholeRows, Verdict<T> verdict) {
    RowEncoder encoder = data.encoder();
    Classifier numbers = classifier;
    return data.batches()
        .apply(wholeRows)
        .mapPartitions(
            batches -> {
              Scorer scorer = new Scorer(numbers);
              return IteratorUtils.transformedIterator(
                  batches,
                  batch -> {
                    IntFunction<Entries> terms = encoder.of(batch);
                    List<T> scored = new ArrayList<>();
                    for (int row = 0; row < batch.rows(); row++) {
                      if (batch.lines()[row] != Batch.FILTERED_OUT) {
                        double[] logs = scorer.logProbabilities(terms.apply(row));
                        scored.add(verdict.of(batch, row, scorer.prediction(), logs));
                      }
                    }
                    return scored;
                  });
            });
  }
}
