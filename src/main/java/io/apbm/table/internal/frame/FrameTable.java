package io.apbm.table.internal.frame;

import io.apbm.model.internal.cell.Cells;
import io.apbm.model.internal.message.Text;
import io.apbm.table.internal.batch.Batch;
import io.apbm.table.internal.batch.BatchBuilder;
import io.apbm.table.internal.batch.ColumnRequest;
import io.apbm.table.internal.batch.Opening;
import io.apbm.table.internal.batch.Table;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.collections4.ListUtils;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** Opens the rows of Spark SQL as a table. */
public final class FrameTable {
  /** The key of a field's metadata under which Python gives the order of its categories. */
  private static final String LEVELS = "DECLARED_LEVELS";

  private FrameTable() {}

  /**
   * Runs no job.
   *
   * @param where selects rows, once the fields of structs are columns of their own
   * @param split likewise
   * @param settings of Spark SQL, which hold while the scan is planned
   */
  public static Table of(
      Dataset<Row> all,
      @Nullable Condition where,
      Opening.@Nullable Split split,
      Origin origin,
      String layout,
      Map<String, Long> settings) {
    Map<String, List<String>> nested = StructFields.of(all.schema());
    Dataset<Row> flat = StructFields.appended(all, nested);
    Dataset<Row> chosen = where == null ? flat : where.datedFor(flat).filter(flat);
    Dataset<Row> rows = split == null ? chosen : Condition.sideOf(chosen, split);
    List<StructField> fields = List.of(rows.schema().fields());
    List<String> names =
        Table.distinctNames(fields.stream().map(field -> Cells.text(field.name())).toList());
    List<DataType> types = fields.stream().map(StructField::dataType).toList();
    Function<ColumnRequest, JavaRDD<Batch>> reader =
        request -> {
          IntStream every = IntStream.range(0, names.size());
          int[] read =
              every.filter(at -> request.wholeRows() || request.columns().contains(at)).toArray();
          Stream<String> quoted =
              Arrays.stream(read).mapToObj(at -> Text.identifier(fields.get(at).name()));
          Dataset<Row> selected = rows.select(quoted.map(functions::col).toArray(Column[]::new));

          return RowRun.scan(selected, settings, request.wholeRows())
              .mapPartitionsWithIndex(
                  (partition, part) -> {
                    var cells = new StoredCells(names, types, read, request.spelt());
                    var batch = new BatchBuilder(types, request);
                    return new SparkBatches(part, partition, origin, cells, batch);
                  },
                  false);
        };
    Map<String, List<String>> paths = new LinkedHashMap<>(nested);
    for (int at = 0; at < names.size(); at++) {
      if (!names.get(at).equals(fields.get(at).name())) {
        paths.putIfAbsent(names.get(at), List.of(fields.get(at).name()));
      }
    }
    Map<String, Table.Declared> declared = new HashMap<>();
    Map<String, List<String>> levels = new HashMap<>();
    for (StructField field : ListUtils.union(List.of(all.schema().fields()), fields)) {
      // MLlib's indexers and bucketizers mark categories so.
      if (field.metadata().json().contains("\"type\":\"nominal\"")
          && Table.isScalar(field.dataType())) {
        declared.put(Cells.text(field.name()), Table.Declared.CATEGORIES);
        if (field.metadata().contains(LEVELS)) {
          levels.put(Cells.text(field.name()), List.of(field.metadata().getStringArray(LEVELS)));
        }
      } else if (field.metadata().contains(Table.Declared.DECIMAL_POINT.name())) {
        declared.put(Cells.text(field.name()), Table.Declared.DECIMAL_POINT);
      }
    }
    Table.Kind kind = origin.followsFiles() ? Table.Kind.TYPED : Table.Kind.FRAME;
    var traits = new Table.Traits(declared, levels, paths, nested.size(), nested.keySet(), false);
    return new Table(kind, names, Table.Heading.COMPLETE, types, reader, layout, List.of(), traits);
  }

  /** Spares each cell a trip through Java objects. Spark 3 and 4 have it in other classes. */
  @SuppressWarnings("unchecked")
  public static Dataset<Row> frameOf(
      SparkSession spark, JavaRDD<InternalRow> rows, StructType schema) {
    try {
      Class<?>[] types = {RDD.class, StructType.class, boolean.class};
      var method = spark.getClass().getMethod("internalCreateDataFrame", types);
      return (Dataset<Row>) method.invoke(spark, rows.rdd(), schema, false);
    } catch (ReflectiveOperationException otherSpark) {
      throw new IllegalStateException("This version of Spark is not supported.", otherSpark);
    }
  }
}
