package io.apbm.table.internal.frame;

import static io.apbm.model.internal.message.UsageException.refuseIf;

import io.apbm.model.internal.cell.Cells;
import io.apbm.model.internal.message.Text;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** The fields of a dataset's structs, at any depth, as columns named such as user.x. */
public final class StructFields {
  /** Spark's time to plan a query grows with the cube of this. */
  public static final int DEEPEST = 50;

  public static final String TOO_DEEP =
      "values are nested over the limit of " + DEEPEST + " levels. Flatten or drop them.";

  private StructFields() {}

  /** By name, the steps that lead to each. A name that a column has already stays that column's. */
  static Map<String, List<String>> of(StructType schema) {
    for (StructField field : schema.fields()) {
      refuseIf(isDeeper(field.dataType(), DEEPEST), "Column '{}': " + TOO_DEEP, field.name());
    }
    Map<String, List<String>> paths = new LinkedHashMap<>();
    collect(schema, List.of(), paths);
    Arrays.stream(schema.fieldNames()).map(Cells::text).forEach(paths::remove);
    return paths;
  }

  private static boolean isDeeper(DataType type, int levels) {
    Stream<DataType> inner =
        type instanceof StructType struct
            ? Arrays.stream(struct.fields()).map(StructField::dataType)
            : type instanceof ArrayType array
                ? Stream.of(array.elementType())
                : Stream.ofNullable(type instanceof MapType map ? map.valueType() : null);
    return inner.anyMatch(each -> levels == 0 || isDeeper(each, levels - 1));
  }

  private static void collect(
      StructType struct, List<String> above, Map<String, List<String>> paths) {
    for (StructField field : struct.fields()) {
      List<String> path = Stream.concat(above.stream(), Stream.of(field.name())).toList();
      if (field.dataType() instanceof StructType inner) {
        collect(inner, path, paths);
      } else if (!above.isEmpty()) {
        paths.putIfAbsent(Cells.text(String.join(".", path)), path);
      }
    }
  }

  static Dataset<Row> appended(Dataset<Row> rows, Map<String, List<String>> paths) {
    List<Column> all = new ArrayList<>(List.of(functions.col("*")));
    paths.forEach((name, path) -> all.add(functions.col(Text.identifier(path)).as(name)));
    return paths.isEmpty() ? rows : rows.select(all.toArray(Column[]::new));
  }
}
