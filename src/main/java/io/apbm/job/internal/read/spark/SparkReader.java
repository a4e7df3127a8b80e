package io.apbm.job.internal.read.spark;

import io.apbm.job.internal.read.InputFiles;
import io.apbm.job.internal.read.Opening;
import io.apbm.job.internal.read.dates.DateConditions;
import io.apbm.job.internal.support.Cures;
import io.apbm.job.internal.support.Failures;
import io.apbm.job.internal.support.Location;
import io.apbm.job.internal.support.Text;
import io.apbm.job.internal.support.UsageException;
import io.apbm.job.internal.table.Batch;
import io.apbm.job.internal.table.BatchBuilder;
import io.apbm.job.internal.table.Cells;
import io.apbm.job.internal.table.ColumnRequest;
import io.apbm.job.internal.table.Table;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * Opens what Spark's own sources read, as a table.
 *
 * @param options the user's, for the source
 * @param where a condition on the rows
 */
public record SparkReader(
    SparkSession spark, Map<String, String> options, @Nullable String where, Opening opening) {
  private static final Map<String, String> FORMAT_NAMES =
      Map.of("parquet", "Parquet", "orc", "ORC", "json", "JSON");

  /** A table or view of the catalog. */
  public Table table(String name) {
    String layout = "the table " + name;
    return tableOf(opened(name, layout, () -> reader().table(name)), name, layout, 0, null, "");
  }

  /** Where the files of a table are, if it has any. */
  public List<Location> foldersOf(String table) {
    Configuration hadoop = spark.sparkContext().hadoopConfiguration();
    return Arrays.stream(opened(table, "a table", () -> reader().table(table)).inputFiles())
        .map(file -> new org.apache.hadoop.fs.Path(SparkBatches.uriOf(file)).getParent().toString())
        .distinct()
        .map(folder -> Location.of(folder, hadoop))
        .toList();
  }

  /** Any source, which finds its own data from its options and perhaps a path. */
  public Table source(String format, @Nullable String path) {
    DataFrameReader reader = reader().format(format);
    String name = path == null ? format : path;
    Dataset<Row> rows =
        opened(name, format, () -> path == null ? reader.load() : reader.load(path));
    int depth =
        path == null
            ? 0
            : Location.of(path, spark.sparkContext().hadoopConfiguration()).path().depth();
    return tableOf(rows, name, "Spark's source " + format, depth, null, format);
  }

  /** Every one of these files. */
  public Table files(String format, InputFiles input) {
    Map<String, String> defaults = new HashMap<>();
    // Spark would fill a malformed row with nulls.
    defaults.put("mode", "FAILFAST");
    defaults.put("columnPruning", "false");
    // Spark would take the columns of every CSV file in the order of the first.
    defaults.put("enforceSchema", "false");
    // Without merging, a column that only some files have would be there or not by chance.
    defaults.put("mergeSchema", Boolean.toString(input.files().size() > 1));
    String name = input.roots().get(0).toString();
    String layout = FORMAT_NAMES.getOrDefault(format, "Spark's source " + format);
    Function<SparkSession, DataFrameReader> readers =
        session -> session.read().options(defaults).options(options).format(format);
    Dataset<Row> rows = opened(name, layout, () -> loadReadable(format, input, readers));
    int depth = input.roots().stream().mapToInt(root -> root.path().depth()).min().orElse(0);
    depth =
        input.files().size() == 1
            ? input.files().get(0).location().path().depth()
            : depth - (input.roots().size() > 1 ? 1 : 0);
    return tableOf(rows, name, layout, depth, input, format);
  }

  private Dataset<Row> loadReadable(
      String format, InputFiles input, Function<SparkSession, DataFrameReader> readers) {
    try {
      return FolderGroups.load(input, () -> readers.apply(spark), opening);
    } catch (Exception refused) {
      Optional<Dataset<Row>> parts = UnlikeParts.load(spark, format, input, readers, opening);
      if (parts.isEmpty()) {
        throw refused;
      }
      return parts.get();
    }
  }

  private DataFrameReader reader() {
    return spark.read().options(options);
  }

  private static Dataset<Row> opened(String name, String format, Supplier<Dataset<Row>> opening) {
    try {
      return opening.get();
    } catch (Exception unreadable) {
      // The root of a missing source or table says less than Spark does.
      Throwable cause =
          unreadable instanceof AnalysisException || unreadable instanceof ClassNotFoundException
              ? unreadable
              : ExceptionUtils.getRootCause(unreadable);
      throw new UsageException(
          "Cannot read "
              + name
              + " as "
              + format
              + ": "
              + Failures.firstLine(cause)
              + Cures.of(unreadable),
          unreadable);
    }
  }

  /** The rows that meet the condition of {@code --where}. */
  public static Dataset<Row> filter(Dataset<Row> rows, String condition) {
    try {
      return rows.where(condition);
    } catch (Exception refused) {
      throw new UsageException("--where: " + Failures.firstLine(refused), refused);
    }
  }

  /** The depth is that of the folder below which a file's path tells it from the others. */
  private Table tableOf(
      Dataset<Row> all,
      String name,
      String layout,
      int depth,
      @Nullable InputFiles input,
      String format) {
    List<InputFiles.Entry> files = input == null ? List.of() : input.files();
    Map<String, List<String>> paths = StructFields.of(all.schema());
    Dataset<Row> flat = StructFields.appended(all, paths);
    Dataset<Row> rows = where == null ? flat : filter(flat, DateConditions.rewrite(where, flat));
    List<StructField> fields = List.of(rows.schema().fields());
    List<String> names =
        Table.distinctNames(fields.stream().map(field -> Cells.text(field.name())).toList());
    List<DataType> types = fields.stream().map(StructField::dataType).toList();
    SparkBatches.Origin origin =
        new SparkBatches.Origin(name, where == null ? "row" : "selected row", depth);
    Function<ColumnRequest, JavaRDD<Batch>> reader =
        request -> {
          int[] read =
              IntStream.range(0, names.size())
                  .filter(at -> request.wholeRows() || request.columns().contains(at))
                  .toArray();
          Column[] columns =
              Arrays.stream(read)
                  .mapToObj(at -> functions.col(Text.identifier(fields.get(at).name())))
                  .toArray(Column[]::new);
          Supplier<JavaRDD<RowRun>> planning =
              () -> Scans.rows(rows.select(columns), request.wholeRows());
          JavaRDD<RowRun> runs =
              opening.keepsEveryRow() && files.size() != 1
                  ? Scans.fileByFile(rows.sparkSession(), files, planning)
                  : Scans.inOneRound(rows.sparkSession(), files, planning);
          return runs.mapPartitionsWithIndex(
              (partition, part) ->
                  new SparkBatches(
                      part,
                      partition,
                      origin,
                      new StoredCells(names, types, read),
                      new BatchBuilder(types, request)),
              false);
        };
    return new Table(
        Table.Kind.TYPED,
        names,
        Table.Heading.COMPLETE,
        types,
        reader,
        layout,
        List.of(),
        traitsOf(all.schema(), paths, input, format));
  }

  private static Table.Traits traitsOf(
      StructType schema,
      Map<String, List<String>> fieldPaths,
      @Nullable InputFiles input,
      String format) {
    Stream<String> inFooter =
        input != null && format.equals("parquet")
            ? DeclaredCategories.inFooter(
                ParquetSchema.footerOf(input.files().get(0), input).getKeyValueMetaData())
            : Stream.empty();
    // A position from the end means the same column with these as without.
    Set<String> inGlob = input == null ? Set.of() : input.keysInGlob();
    String[] own = schema.fieldNames();
    long ofGlob =
        IntStream.range(0, own.length)
            .takeWhile(back -> inGlob.contains(own[own.length - 1 - back]))
            .count();
    return new Table.Traits(
        Stream.concat(DeclaredCategories.in(schema), inFooter)
            .map(Cells::text)
            .collect(Collectors.toSet()),
        fieldPaths,
        fieldPaths.size() + (int) ofGlob,
        fieldPaths.keySet(),
        format.equals("json"));
  }
}
