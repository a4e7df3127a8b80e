package io.apbm.job.internal.read;

import io.apbm.job.internal.support.Failures;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.sql.catalyst.CatalystTypeConverters;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import scala.Function1;

/**
 * Turns Spark's stored rows into values one cell at a time, so that an error can name the cell. The
 * file's columns are followed by its path and the row's position.
 */
final class ParquetRows implements Serializable {
  private static final long serialVersionUID = 1;

  private final StructField[] fields;
  private final boolean severalFiles;
  private transient @Nullable List<Function1<Object, Object>> converters;

  ParquetRows(StructType schema, boolean severalFiles) {
    fields = schema.fields();
    this.severalFiles = severalFiles;
  }

  SourceRow read(InternalRow stored) {
    if (converters == null) {
      converters =
          Arrays.stream(fields)
              .map(field -> CatalystTypeConverters.createToScalaConverter(field.dataType()))
              .toList();
    }
    String file = stored.getString(fields.length);
    SourceRow.Origin origin = new SourceRow.Origin(file, "row", severalFiles ? file.hashCode() : 0);
    Object[] cells = new Object[fields.length];
    SourceRow row = new SourceRow(origin, stored.getLong(fields.length + 1) + 1, cells, false);
    for (int column = 0; column < fields.length; column++) {
      if (stored.isNullAt(column)) {
        continue;
      }
      try {
        cells[column] = converters.get(column).apply(stored.get(column, fields[column].dataType()));
      } catch (RuntimeException malformed) {
        // Spark's vectors check their indices only here.
        throw row.error(
            "column '%s' holds a malformed value: %s"
                .formatted(
                    fields[column].name(),
                    Failures.firstLine(malformed).replaceFirst("^requirement failed: ", "")));
      }
    }
    return row;
  }
}
