package io.apbm.job.internal.read;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.apbm.job.internal.support.Failures;
import io.apbm.job.internal.support.Location;
import io.apbm.job.internal.support.UsageException;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** Reads Parquet through Spark, with each row's file and position. */
final class ParquetReader {
  private ParquetReader() {}

  static boolean recognises(InputFiles.Entry file) {
    try (InputStream in = file.location().open()) {
      // A CSV file may begin with a column called PAR1, but no printable letter follows in Parquet.
      String start = new String(in.readNBytes(5), ISO_8859_1);
      return start.matches("PAR1[\\x00-\\x08\\x0e-\\x1f]");
    } catch (IOException failure) {
      throw TextFile.unreadable(file.location().toString(), failure);
    }
  }

  static Table read(SparkSession spark, InputFiles input) {
    Dataset<Row> data = open(spark, input);
    StructType schema = data.schema();
    List<StructField> fields = Arrays.asList(schema.fields());
    int width = fields.size();
    boolean several = input.files().size() > 1;
    Column metadata = data.metadataColumn("_metadata");
    Dataset<Row> placed =
        data.select(
            functions.col("*"), metadata.getField("file_path"), metadata.getField("row_index"));
    List<String> written = fields.stream().map(field -> Cells.text(field.name())).toList();
    return new Table(
        Table.Kind.PARQUET,
        new CsvHeader(written, width, 0, 0).names(),
        true,
        false,
        fields.stream().map(StructField::dataType).toList(),
        placed.queryExecution().toRdd().toJavaRDD().map(new ParquetRows(schema, several)::read),
        "Parquet",
        List.of());
  }

  private static Dataset<Row> open(SparkSession spark, InputFiles input) {
    String[] paths = input.roots().stream().map(Location::literalGlob).toArray(String[]::new);
    try {
      // Without merging, a column that only some files have would be there or not by chance.
      return spark.read().option("mergeSchema", input.files().size() > 1).parquet(paths);
    } catch (Exception unreadable) {
      throw new UsageException(
          "Cannot read "
              + input.roots().get(0)
              + " as Parquet: "
              + Failures.firstLine(ExceptionUtils.getRootCause(unreadable)),
          unreadable);
    }
  }
}
