package io.apbm.job.internal.command;

import io.apbm.model.internal.message.Text;
import io.apbm.table.internal.score.Predictions;
import io.apbm.table.internal.store.Growth;
import io.apbm.table.internal.store.Location;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.DataFrameWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.AtomicType;
import org.apache.spark.sql.types.BinaryType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;

/** Writes predictions as a folder of parts, in parallel, or from a single task as one file. */
record PredictionFiles(Location place, Format format, boolean isOneFile)
    implements Predictions.Writer {
  private static final String DICTIONARY_SIZE = "parquet.dictionary.page.size";

  /**
   * Parquet's own megabyte for each column does not stay in the cache, which costs a fifth of the
   * time.
   */
  private static final String SMALL_DICTIONARY = "131072";

  /** What predictions are written as. */
  enum Format {
    CSV,
    PARQUET,
    ORC,
    JSON;

    String key() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  @Override
  public void write(Dataset<Row> rows, List<String> partitions) throws IOException {
    if (!isOneFile) {
      writeParts(rows, partitions, place);
      Stream<String> columns =
          Stream.of(rows.schema().fields())
              .map(field -> field.name() + " " + field.dataType().catalogString());
      // Only CSV is read by position.
      Growth.describe(
          place,
          format.key(),
          partitions,
          (format == Format.CSV ? columns : columns.sorted()).toList());
      return;
    }
    Location parts = place.parent().child("parts");
    writeParts(rows.coalesce(1), List.of(), parts);
    String part =
        parts.childNames().stream()
            .filter(name -> name.startsWith("part-"))
            .findFirst()
            .orElseThrow();
    parts.child(part).moveTo(place);
  }

  private void writeParts(Dataset<Row> rows, List<String> partitions, Location folder) {
    if (format != Format.CSV) {
      writerOf(rows, partitions)
          .format(format.key())
          .option("ignoreNullFields", false)
          .option(
              DICTIONARY_SIZE,
              rows.sparkSession()
                  .sessionState()
                  .newHadoopConf()
                  .get(DICTIONARY_SIZE, SMALL_DICTIONARY))
          .save(folder.uri());
      return;
    }
    writerOf(
            rows.select(
                Arrays.stream(rows.schema().fields())
                    .map(PredictionFiles::forCsv)
                    .toArray(Column[]::new)),
            partitions)
        .option("header", true)
        .option("escape", "\"")
        .option("emptyValue", "")
        .option("ignoreLeadingWhiteSpace", false)
        .option("ignoreTrailingWhiteSpace", false)
        .csv(folder.uri());
  }

  /** Left to itself, Spark cuts a time in text to milliseconds. */
  private static DataFrameWriter<Row> writerOf(Dataset<Row> rows, List<String> partitions) {
    return rows.write()
        .partitionBy(partitions.toArray(String[]::new))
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
