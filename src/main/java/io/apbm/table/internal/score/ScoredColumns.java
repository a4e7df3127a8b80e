package io.apbm.table.internal.score;

import static io.apbm.model.internal.message.UsageException.refuseIf;

import io.apbm.model.internal.Model;
import io.apbm.model.internal.Schema;
import io.apbm.model.internal.message.FreeNames;
import io.apbm.table.internal.batch.Table;
import io.apbm.table.internal.options.TableOption;
import io.apbm.table.internal.options.TableOptions;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.NullType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** The columns of predictions: the input's own, and then the {@link AddedColumns}. */
public final class ScoredColumns {
  private final Schema schema;
  private final Table table;
  private final List<String> own;
  private final AddedColumns added;
  private final List<String> partitions;

  /** The input's columns that the options choose; null for all. */
  private final @Nullable Set<String> kept;

  ScoredColumns(Model model, Table table, TableOptions options) {
    this.table = table;
    schema = model.schema();
    FreeNames names = new FreeNames(List.of());
    own = table.names().stream().map(names::take).toList();
    added = new AddedColumns(model, options, names);
    partitions = named(options, TableOption.PARTITION_BY);
    kept = options.has(TableOption.KEEP) ? Set.copyOf(named(options, TableOption.KEEP)) : null;
  }

  private List<String> named(TableOptions options, TableOption option) {
    return options.texts(option).stream()
        .flatMap(
            value ->
                table.find(value).isPresent() ? Stream.of(value) : Stream.of(value.split(",", -1)))
        .map(
            name ->
                added.names().contains(name)
                    ? name
                    : checked(option, table.column(option.flag(), name)))
        .distinct()
        .toList();
  }

  private String checked(TableOption option, int column) {
    DataType type = table.types().get(column);
    boolean suits =
        option == TableOption.KEEP
            ? !isIndexed(column)
            : Table.isScalar(type) || Table.isTime(type);
    refuseIf(
        !suits,
        option.flag() + " cannot take '{}', which has the type {}.",
        own.get(column),
        type.simpleString());
    return own.get(column);
  }

  /** A LIBSVM row's features are no column that a table could show. */
  private boolean isIndexed(int column) {
    return table.kind() == Table.Kind.LIBSVM && column == 1;
  }

  public AddedColumns added() {
    return added;
  }

  /** Those of {@code --partition-by}. */
  public List<String> partitions() {
    return partitions;
  }

  /** A column of the input that is not shown has no type. The prediction is text. */
  StructType all() {
    Stream<StructField> ofInput =
        IntStream.range(0, own.size())
            .mapToObj(column -> field(own.get(column), typeShown(column)));
    Stream<StructField> others =
        added.all().stream()
            .map(
                column ->
                    field(
                        column.name(),
                        column.words().isEmpty() ? DataTypes.DoubleType : DataTypes.StringType));
    return DataTypes.createStructType(Stream.concat(ofInput, others).toList());
  }

  private DataType typeShown(int column) {
    String name = own.get(column);
    boolean isWanted =
        kept == null
            ? !table.traits().unwritten().contains(table.names().get(column))
            : kept.contains(name);
    return (isWanted || partitions.contains(name)) && !isIndexed(column)
        ? table.types().get(column)
        : DataTypes.NullType;
  }

  private static StructField field(String name, DataType type) {
    return DataTypes.createStructField(name, type, true);
  }

  /** Of rows that have {@link #all}. */
  Dataset<Row> shownOf(Dataset<Row> rows) {
    Stream<StructField> hidden =
        Stream.of(all().fields()).filter(field -> field.dataType() instanceof NullType);
    return rows.drop(hidden.map(StructField::name).toArray(String[]::new));
  }

  /** With the prediction as a number or a boolean where the label was one. */
  Dataset<Row> typed(Dataset<Row> rows) {
    String prediction = added.names().get(0);
    Column text = functions.col(prediction);
    boolean wasFloat = schema.types().get(schema.label()) == Schema.Type.FLOAT;
    return rows.withColumn(
        prediction, (wasFloat ? text.cast(DataTypes.FloatType) : text).cast(typeOfLabel()));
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
}
