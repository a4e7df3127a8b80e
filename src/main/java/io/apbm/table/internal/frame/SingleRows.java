package io.apbm.table.internal.frame;

import io.apbm.model.internal.message.Text;
import io.apbm.table.internal.batch.Batch;
import io.apbm.table.internal.batch.BatchBuilder;
import io.apbm.table.internal.batch.ColumnRequest;
import io.apbm.table.internal.batch.Piece;
import io.apbm.table.internal.batch.Table;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.CatalystTypeConverters;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.jspecify.annotations.Nullable;

/** Reads the rows of a DataFrame one at a time, as a function of Spark SQL gets them. */
public final class SingleRows implements Serializable {
  private final List<String> names;
  private final List<DataType> types;
  private final ColumnRequest request;
  private final int[] read;
  private transient @Nullable Function<Row, Batch> reader;

  public SingleRows(Table table, ColumnRequest request) {
    this.request = request;
    names = table.names();
    types = table.types();
    read = request.columns().stream().mapToInt(at -> at).sorted().toArray();
  }

  /** A column of the table that was opened from these rows. */
  public static Column columnOf(Dataset<?> rows, Table table, int column) {
    String name = table.names().get(column);
    return functions.col(
        column < table.ownNames().size()
            ? Text.identifier(rows.schema().fields()[column].name())
            : Text.identifier(Objects.requireNonNull(table.traits().fieldPaths().get(name))));
  }

  /** What the function must be given. */
  public Column argument(Dataset<?> rows, Table table) {
    return functions.struct(
        Arrays.stream(read)
            .mapToObj(column -> columnOf(rows, table, column).as("c" + column))
            .toArray(Column[]::new));
  }

  /** On one thread. */
  public Batch batchOf(Row argument) {
    reader = reader == null ? newReader() : reader;
    return reader.apply(argument);
  }

  private Function<Row, Batch> newReader() {
    List<StructField> fields =
        Arrays.stream(read)
            .mapToObj(column -> DataTypes.createStructField("c" + column, types.get(column), true))
            .toList();
    var toInternal =
        CatalystTypeConverters.createToCatalystConverter(DataTypes.createStructType(fields));
    var cells = new StoredCells(names, types, read, request.spelt());
    var piece = new Piece("", "row", 0, 0, false);
    return argument -> {
      var batch = new BatchBuilder(types, request, 1);
      InternalRow row = (InternalRow) toInternal.apply(argument);
      batch.endRow(1, cells.addTo(batch, new RowRun(row, null, null), 0, 1), () -> row);
      return batch.seal(piece);
    };
  }
}
