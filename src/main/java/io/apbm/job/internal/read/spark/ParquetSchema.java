package io.apbm.job.internal.read.spark;

import io.apbm.model.internal.message.Text;
import io.apbm.table.internal.store.InputFiles;
import java.io.IOException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.metadata.FileMetaData;
import org.apache.parquet.hadoop.util.HadoopInputFile;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.MessageType;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.execution.datasources.parquet.ParquetToSparkSchemaConverter;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/**
 * The columns of Parquet files that are alike, where Spark refuses the type of some. Timestamps in
 * nanoseconds, which pandas writes, are read as whole numbers and converted. The others become
 * columns of nulls, so that the rest keep their positions.
 *
 * @param nanoseconds of each such column, whether it is an instant and not a time on the clock
 */
record ParquetSchema(Map<String, DataType> types, Map<String, Boolean> nanoseconds) {
  /** The setting without which Spark does not read them. */
  static final String NANOSECONDS_AS_LONG = "spark.sql.legacy.parquet.nanosAsLong";

  static ParquetSchema of(SparkSession spark, MessageType footer) {
    ParquetToSparkSchemaConverter converter =
        new ParquetToSparkSchemaConverter(spark.sessionState().conf());
    Map<String, DataType> types = new LinkedHashMap<>();
    Map<String, Boolean> nanoseconds = new LinkedHashMap<>();
    for (var field : footer.getFields()) {
      if (field.getLogicalTypeAnnotation()
              instanceof LogicalTypeAnnotation.TimestampLogicalTypeAnnotation time
          && time.getUnit() == LogicalTypeAnnotation.TimeUnit.NANOS) {
        nanoseconds.put(field.getName(), time.isAdjustedToUTC());
        types.put(field.getName(), DataTypes.LongType);
      } else {
        types.put(field.getName(), typeOf(new MessageType("one", field), converter));
      }
    }
    return new ParquetSchema(types, nanoseconds);
  }

  /** One without columns if the file is damaged, since Spark's own failure says what is wrong. */
  static FileMetaData footerOf(InputFiles.Entry file, InputFiles input) {
    try (ParquetFileReader reader =
        ParquetFileReader.open(HadoopInputFile.fromPath(file.location().path(), input.hadoop()))) {
      return reader.getFileMetaData();
    } catch (IOException | RuntimeException damaged) {
      return new FileMetaData(new MessageType("none"), Map.of(), "");
    }
  }

  private static DataType typeOf(MessageType column, ParquetToSparkSchemaConverter converter) {
    try {
      return converter.convert(column).fields()[0].dataType();
    } catch (Exception unsupported) {
      return DataTypes.NullType;
    }
  }

  boolean needsHelp() {
    return types.containsValue(DataTypes.NullType) || !nanoseconds.isEmpty();
  }

  StructType readable() {
    return new StructType(
        types.entrySet().stream()
            .filter(column -> !column.getValue().equals(DataTypes.NullType))
            .map(column -> DataTypes.createStructField(column.getKey(), column.getValue(), true))
            .toArray(StructField[]::new));
  }

  /**
   * The files' columns in their order, and then those of the partition folders.
   *
   * @param losesNothing whether times that need more than Spark's microseconds become text
   */
  Dataset<Row> restore(Dataset<Row> rows, boolean losesNothing) {
    return rows.select(
        Stream.concat(types.keySet().stream(), Arrays.stream(rows.columns()))
            .distinct()
            .map(name -> restored(name, rows, losesNothing).as(name))
            .toArray(Column[]::new));
  }

  private Column restored(String name, Dataset<Row> rows, boolean losesNothing) {
    String column = Text.identifier(name);
    Boolean isInstant = nanoseconds.get(name);
    if (isInstant == null) {
      return DataTypes.NullType.equals(types.get(name))
          ? functions.lit(null)
          : functions.col(column);
    }
    String rest = "pmod(" + column + ", 1000)";
    String micros = "((" + column + " - " + rest + ") div 1000)";
    String onTheClock =
        "TIMESTAMP_NTZ '1970-01-01 00:00:00' + make_dt_interval(0, 0, 0, CAST("
            + micros
            + " AS DECIMAL(19, 0)) * 0.000001BD)";
    if (losesNothing && !rows.where(rest + " > 0").isEmpty()) {
      return functions.expr(
          "date_format(%s, \"yyyy-MM-dd'T'HH:mm:ss.SSSSSS\") || lpad(CAST(%s AS STRING), 3, '0') || '%s'"
              .formatted(onTheClock, rest, isInstant ? "Z" : ""));
    }
    return functions.expr(isInstant ? "timestamp_micros(" + micros + ")" : onTheClock);
  }
}
