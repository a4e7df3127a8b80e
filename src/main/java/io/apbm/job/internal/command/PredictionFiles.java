package io.apbm.job.internal.command;

import io.apbm.model.internal.message.Text;
import io.apbm.table.internal.store.Location;
import java.io.IOException;
import java.util.Arrays;
import java.util.Locale;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.DataFrameWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.AtomicType;
import org.apache.spark.sql.types.BinaryType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;

/** Writes predictions. */
record PredictionFiles(Dataset<Row> rows) {
  /** What predictions are written as. */
  enum Format {
    CSV,
    PARQUET,
    ORC,
    JSON
  }

  /** Writes a folder of part files, in parallel. */
  void writeFolder(Location folder, Format format) {
    write(rows, folder, format);
  }

  /** Writes one file, from a single task and in the input's order. */
  void writeFile(Location file, Format format) throws IOException {
    Location parts = file.parent().child("parts");
    write(rows.coalesce(1), parts, format);
    String part =
        parts.childNames().stream()
            .filter(name -> name.startsWith("part-"))
            .findFirst()
            .orElseThrow();
    parts.child(part).moveTo(file);
  }

  private static void write(Dataset<Row> rows, Location folder, Format format) {
    if (format != Format.CSV) {
      writerOf(rows)
          .format(format.name().toLowerCase(Locale.ROOT))
          .option("ignoreNullFields", false)
          .save(folder.uri());
      return;
    }
    writerOf(
            rows.select(
                Arrays.stream(rows.schema().fields())
                    .map(PredictionFiles::forCsv)
                    .toArray(Column[]::new)))
        .option("header", true)
        .option("escape", "\"")
        .option("emptyValue", "")
        .option("ignoreLeadingWhiteSpace", false)
        .option("ignoreTrailingWhiteSpace", false)
        .csv(folder.uri());
  }

  /** Left to itself, Spark cuts a time in text to milliseconds. */
  private static DataFrameWriter<Row> writerOf(Dataset<Row> rows) {
    return rows.write()
        .option("maxRecordsPerFile", 0)
        .option("timestampFormat", "yyyy-MM-dd'T'HH:mm:ss.SSSSSSXXX")
        .option("timestampNTZFormat", "yyyy-MM-dd'T'HH:mm:ss.SSSSSS")
        .option("timeFormat", "HH:mm:ss.SSSSSS");
  }

  private static Column forCsv(StructField field) {
    Column column = functions.col(Text.identifier(field.name()));
    if (field.dataType() instanceof BinaryType) {
      return functions.hex(column).as(field.name());
    }
    return field.dataType() instanceof AtomicType
        ? column
        : column.cast(DataTypes.StringType).as(field.name());
  }
}
