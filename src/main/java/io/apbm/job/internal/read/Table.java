package io.apbm.job.internal.read;

import io.apbm.job.internal.support.Text;
import io.apbm.job.internal.support.UsageException;
import java.io.IOException;
import java.util.Collection;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;

/**
 * The rows of an input in any format, with no meaning given to its columns yet.
 *
 * @param trailingDelimiter whether the last column looks like no more than that
 * @param layout how the file was read, in words
 * @param notices what was passed over or assumed
 */
public record Table(
    Kind kind,
    List<String> names,
    boolean hasHeader,
    boolean trailingDelimiter,
    List<DataType> types,
    JavaRDD<SourceRow> rows,
    String layout,
    List<String> notices) {

  /** The formats, as far as they bear on what the cells mean. */
  public enum Kind {
    /** Delimited text in which a decimal point is the custom. */
    CSV,
    /** Delimited by semicolons, where either decimal mark is common. */
    SEMICOLON_CSV,
    /** A label, and one column of {@link IndexedValues}. */
    LIBSVM,
    PARQUET
  }

  /** The type of a LIBSVM file's features. */
  public static final DataType INDEXED_VALUES =
      DataTypes.createMapType(DataTypes.IntegerType, DataTypes.DoubleType);

  /** Opens the input. Column names that are {@code expected} help to find the header. */
  public static Table read(
      SparkSession spark, InputFiles files, ReadOptions options, Collection<String> expected)
      throws IOException {
    ReadOptions.Format format = options.format != null ? options.format : detect(files, options);
    return switch (format) {
      case CSV -> CsvReader.read(spark, files, options, expected);
      case LIBSVM -> LibsvmReader.read(spark, files, options);
      case PARQUET -> ParquetReader.read(spark, files);
    };
  }

  private static ReadOptions.Format detect(InputFiles files, ReadOptions options)
      throws IOException {
    if (ParquetReader.recognises(files.files().get(0))) {
      return ReadOptions.Format.PARQUET;
    }
    TextFile first = TextFile.inspect(files.files().get(0), files.hadoop(), options.encoding);
    boolean libsvm = LibsvmReader.recognises(first.head(files.hadoop()));
    return libsvm ? ReadOptions.Format.LIBSVM : ReadOptions.Format.CSV;
  }

  /** The column with this name, or failing that the only one with it in another letter case. */
  public OptionalInt find(String name) {
    String wanted = Cells.text(name);
    if (names.contains(wanted)) {
      return OptionalInt.of(names.indexOf(wanted));
    }
    String folded = Cells.fold(wanted);
    int[] alike =
        IntStream.range(0, names.size())
            .filter(column -> Cells.fold(names.get(column)).equals(folded))
            .toArray();
    return alike.length == 1 ? OptionalInt.of(alike[0]) : OptionalInt.empty();
  }

  /** The column that a flag names, or gives by its position: 1 is the first and -1 the last. */
  public int column(String flag, String nameOrPosition) {
    OptionalInt named = find(nameOrPosition);
    if (named.isPresent()) {
      return named.getAsInt();
    }
    if (nameOrPosition.matches("-?[1-9]\\d{0,8}")) {
      int position = Integer.parseInt(nameOrPosition);
      int column =
          position > 0 ? position - 1 : names.size() + position - (trailingDelimiter ? 1 : 0);
      if (column >= 0 && column < names.size()) {
        return column;
      }
    }
    throw new UsageException(
        flag + ": there is no column " + Text.quote(nameOrPosition) + ". " + describeColumns());
  }

  public String describeColumns() {
    return "The columns are "
        + Text.list(names)
        + "; a position from 1 to "
        + names.size()
        + " also serves, and -1 is the last.";
  }
}
