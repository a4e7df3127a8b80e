package io.apbm.table.internal.score;

import static org.apache.commons.collections4.IteratorUtils.transformedIterator;

import io.apbm.model.internal.Classifier;
import io.apbm.model.internal.Model;
import io.apbm.model.internal.Schema;
import io.apbm.model.internal.Scorer;
import io.apbm.model.internal.effect.Entries;
import io.apbm.model.internal.message.FreeNames;
import io.apbm.table.internal.batch.Batch;
import io.apbm.table.internal.batch.Table;
import io.apbm.table.internal.encode.RowEncoder;
import io.apbm.table.internal.frame.FrameTable;
import io.apbm.table.internal.options.TableOptions;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Stream;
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
import org.apache.spark.sql.types.NullType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/** The input's own columns, and then the {@link AddedColumns}. */
public final class ScoredRows {
  private final SparkSession spark;
  private final Schema schema;
  private final Classifier classifier;
  private final Table table;
  private final List<String> own;
  private final AddedColumns added;
  private final Read read;

  /** How the rows are read and encoded. The function is told whether whole rows are wanted. */
  record Read(Function<Boolean, JavaRDD<Batch>> batches, RowEncoder encoder) {}

  ScoredRows(SparkSession spark, Model model, Table table, TableOptions options, Read read) {
    this.spark = spark;
    this.table = table;
    this.read = read;
    schema = model.schema();
    classifier = model.classifier();
    FreeNames names = new FreeNames(List.of());
    own = table.names().stream().map(names::take).toList();
    added = new AddedColumns(model, options, names);
  }

  public List<AddedColumns.Added> added() {
    return added.all();
  }

  /** Lazy: each use reads the input again. The prediction is text. */
  public Dataset<Row> rows() {
    List<StructField> fields = new ArrayList<>();
    own.forEach(name -> fields.add(field(name, typeShown(fields.size()))));
    added()
        .forEach(
            column ->
                fields.add(
                    field(
                        column.name(),
                        column.words().isEmpty() ? DataTypes.DoubleType : DataTypes.StringType)));
    UTF8String[][] words =
        added().stream()
            .map(
                column ->
                    column.words().stream().map(UTF8String::fromString).toArray(UTF8String[]::new))
            .toArray(UTF8String[][]::new);
    Verdict<InternalRow> joined =
        (batch, row, numbers) -> {
          @Nullable Object[] cells = new Object[numbers.length];
          for (int at = 0; at < cells.length; at++) {
            cells[at] = words[at].length == 0 ? (Object) numbers[at] : words[at][(int) numbers[at]];
            cells[at] = Double.isNaN(numbers[at]) ? null : cells[at];
          }
          return new JoinedRow(batch.wholeRows().get(row), new GenericInternalRow(cells));
        };
    JavaRDD<InternalRow> scored = score(true, joined).flatMap(List::iterator);
    Stream<StructField> hidden = fields.stream().filter(at -> at.dataType() instanceof NullType);
    return FrameTable.frameOf(spark, scored, DataTypes.createStructType(fields))
        .drop(hidden.map(StructField::name).toArray(String[]::new));
  }

  /** A LIBSVM row's features are no column that a table could show. */
  private DataType typeShown(int column) {
    boolean isOwn = !table.traits().unwritten().contains(table.names().get(column));
    boolean isIndexed = table.kind() == Table.Kind.LIBSVM && column == 1;
    return isOwn && !isIndexed ? table.types().get(column) : DataTypes.NullType;
  }

  private static StructField field(String name, DataType type) {
    return DataTypes.createStructField(name, type, true);
  }

  /** The same with the prediction as a number or a boolean where the label was one. */
  public Dataset<Row> typedRows() {
    String prediction = added.names().get(0);
    Column text = functions.col(prediction);
    boolean wasFloat = schema.types().get(schema.label()) == Schema.Type.FLOAT;
    Column typed = (wasFloat ? text.cast(DataTypes.FloatType) : text).cast(typeOfLabel());
    return rows().withColumn(prediction, typed);
  }

  /** The type in which predictions equal the label: as declared, or as the classes are spelt. */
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

  /** In runs of rows, each with its cell of every added column. */
  public List<double[]> collect() {
    return this.<double[]>score(false, (batch, row, cells) -> cells)
        .map(run -> run.stream().flatMapToDouble(Arrays::stream).toArray())
        .collect();
  }

  private interface Verdict<T> extends Serializable {
    T of(Batch batch, int row, double[] cells);

    default List<T> all(
        Batch batch, IntFunction<Entries> terms, Scorer scorer, AddedColumns columns) {
      List<T> scored = new ArrayList<>();
      for (int row = 0; row < batch.rows(); row++) {
        if (batch.lines()[row] != Batch.FILTERED_OUT) {
          scored.add(of(batch, row, columns.of(terms.apply(row), scorer)));
        }
      }
      return scored;
    }
  }

  private <T> JavaRDD<List<T>> score(boolean wholeRows, Verdict<T> verdict) {
    RowEncoder terms = read.encoder();
    Classifier numbers = classifier;
    AddedColumns columns = added;
    return read.batches()
        .apply(wholeRows)
        .mapPartitions(
            batches -> {
              Scorer scorer = new Scorer(numbers);
              return transformedIterator(
                  batches, batch -> verdict.all(batch, terms.of(batch), scorer, columns));
            });
  }
}
