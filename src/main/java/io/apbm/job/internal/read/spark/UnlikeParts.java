package io.apbm.job.internal.read.spark;

import io.apbm.model.internal.message.Text;
import io.apbm.table.internal.batch.Opening;
import io.apbm.table.internal.batch.Table;
import io.apbm.table.internal.store.InputFiles;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.IntegralType;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructField;

/**
 * Loads Parquet or ORC files that Spark refuses as a whole: each kind alone, and then their union.
 */
final class UnlikeParts {
  private UnlikeParts() {}

  /** The function gives a reader on a session. Empty for another format. */
  static Optional<Dataset<Row>> load(
      SparkSession spark,
      String format,
      InputFiles input,
      Function<SparkSession, DataFrameReader> readers,
      Opening opening) {
    boolean parquet = format.equals("parquet");
    if (!parquet && !format.equals("orc")) {
      return Optional.empty();
    }
    Map<Object, List<InputFiles.Entry>> kinds =
        input.files().parallelStream()
            .collect(
                Collectors.groupingBy(
                    file ->
                        parquet
                            ? ParquetSchema.of(
                                spark, ParquetSchema.footerOf(file, input).getSchema())
                            : readers.apply(spark).load(file.location().literalGlob()).schema(),
                    LinkedHashMap::new,
                    Collectors.toList()));
    SparkSession own = copyOf(spark);
    own.conf().set(ParquetSchema.NANOSECONDS_AS_LONG, true);
    List<Dataset<Row>> parts = new ArrayList<>();
    kinds.forEach(
        (kind, files) -> {
          if (kind instanceof ParquetSchema schema && schema.needsHelp()) {
            Dataset<Row> readable =
                FolderGroups.load(
                    input.only(files), () -> readers.apply(own).schema(schema.readable()), opening);
            parts.add(schema.restore(readable, opening.keepsEveryRow()));
          } else {
            parts.add(FolderGroups.load(input.only(files), () -> readers.apply(own), opening));
          }
        });
    return Optional.of(union(parts));
  }

  /**
   * So that a setting stays out of the user's session. The method's class differs between Spark 3
   * and 4.
   */
  private static SparkSession copyOf(SparkSession spark) {
    try {
      return (SparkSession) spark.getClass().getMethod("cloneSession").invoke(spark);
    } catch (ReflectiveOperationException otherSpark) {
      throw new IllegalStateException("This version of Spark is not supported.", otherSpark);
    }
  }

  /** By name, with nulls where a part lacks a column, and numbers in a type that holds them all. */
  static Dataset<Row> union(List<Dataset<Row>> parts) {
    if (parts.size() == 1) {
      return parts.get(0);
    }
    Map<String, DataType> common = new HashMap<>();
    for (Dataset<Row> part : parts) {
      for (StructField field : part.schema().fields()) {
        common.merge(field.name(), field.dataType(), UnlikeParts::wider);
      }
    }
    return parts.stream()
        .map(part -> cast(part, common))
        .reduce((some, more) -> some.unionByName(more, true))
        .orElseThrow();
  }

  /** Spark's own rule would put a long in a float, or fail on the first word beside numbers. */
  private static DataType wider(DataType one, DataType other) {
    if (one.equals(other) || other.equals(DataTypes.NullType)) {
      return one;
    }
    if (one instanceof NumericType && other instanceof NumericType) {
      return Stream.of(one, other).allMatch(type -> type instanceof IntegralType)
          ? DataTypes.LongType
          : one instanceof DecimalType && other instanceof DecimalType ? one : DataTypes.DoubleType;
    }
    return one.equals(DataTypes.NullType)
        ? other
        : Table.isScalar(one) && Table.isScalar(other) ? DataTypes.StringType : one;
  }

  /** Decimals, times and nested types are left to Spark. */
  private static Dataset<Row> cast(Dataset<Row> part, Map<String, DataType> common) {
    return part.select(
        Arrays.stream(part.schema().fields())
            .map(
                field -> {
                  Column column = functions.col(Text.identifier(field.name()));
                  DataType type = common.getOrDefault(field.name(), field.dataType());
                  return type.equals(field.dataType())
                          || !Table.isScalar(type)
                          || type instanceof DecimalType
                      ? column
                      : column.cast(type).as(field.name());
                })
            .toArray(Column[]::new));
  }
}
