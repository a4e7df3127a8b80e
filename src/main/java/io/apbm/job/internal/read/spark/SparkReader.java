package io.apbm.job.internal.read.spark;

import io.apbm.job.internal.terminal.Cures;
import io.apbm.model.internal.cell.Cells;
import io.apbm.model.internal.message.Text;
import io.apbm.model.internal.message.UsageException;
import io.apbm.table.internal.batch.Opening;
import io.apbm.table.internal.batch.Table;
import io.apbm.table.internal.frame.Condition;
import io.apbm.table.internal.frame.FrameTable;
import io.apbm.table.internal.frame.Origin;
import io.apbm.table.internal.frame.StructFields;
import io.apbm.table.internal.store.InputFiles;
import io.apbm.table.internal.store.Location;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/**
 * Opens what Spark's own sources read, as a table.
 *
 * @param options the user's, for the source
 * @param where a condition on the rows
 */
public record SparkReader(
    SparkSession spark, Map<String, String> options, @Nullable Condition where, Opening opening) {
  private static final Map<String, String> FORMAT_NAMES =
      Map.of("parquet", "Parquet", "orc", "ORC", "json", "JSON");

  /** A table or view of the catalog. */
  public Table table(String name) {
    String layout = "the table " + name;
    return tableOf(opened(name, layout, () -> reader().table(name)), name, layout, 0, null, "");
  }

  /** Where the files of a table are, if it has any. */
  public List<Location> foldersOf(String table) {
    Configuration hadoop = spark.sessionState().newHadoopConf();
    return Arrays.stream(opened(table, "a table", () -> reader().table(table)).inputFiles())
        .map(file -> new org.apache.hadoop.fs.Path(Origin.uriOf(file)).getParent().toString())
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
        path == null ? 0 : Location.of(path, spark.sessionState().newHadoopConf()).path().depth();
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
    } catch (Exception | StackOverflowError unreadable) {
      if (ExceptionUtils.getThrowableList(unreadable).stream()
          .anyMatch(
              link ->
                  link instanceof StackOverflowError
                      || Text.firstLine(link)
                          .matches("(?i).*(nesting depth|Depth \\(\\d+\\) exceeds).*"))) {
        throw new UsageException("Cannot read " + name + ": " + StructFields.TOO_DEEP, unreadable);
      }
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
              + Text.firstLine(cause)
              + Cures.of(unreadable),
          unreadable);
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
    Table table =
        FrameTable.of(
            all,
            where,
            opening.split(),
            new Origin(
                name, where == null && opening.split() == null ? "row" : "selected row", depth),
            layout,
            opening.keepsEveryRow() && files.size() != 1
                ? FileSplits.fileByFile(all.sparkSession(), files)
                : FileSplits.inOneRound(all.sparkSession(), files));
    return table.withTraits(withThoseOfFiles(table.traits(), all.columns(), input, format));
  }

  private static Table.Traits withThoseOfFiles(
      Table.Traits traits, String[] own, @Nullable InputFiles input, String format) {
    Stream<String> inFooter =
        input != null && format.equals("parquet")
            ? FooterCategories.in(
                ParquetSchema.footerOf(input.files().get(0), input).getKeyValueMetaData())
            : Stream.empty();
    // A position from the end means the same column with these as without.
    Set<String> inGlob = input == null ? Set.of() : input.keysInGlob();
    long ofGlob =
        IntStream.range(0, own.length)
            .takeWhile(back -> inGlob.contains(own[own.length - 1 - back]))
            .count();
    Map<String, Table.Declared> declared = new HashMap<>(traits.declared());
    inFooter.forEach(name -> declared.put(Cells.text(name), Table.Declared.CATEGORIES));
    return new Table.Traits(
        declared,
        traits.levels(),
        traits.fieldPaths(),
        traits.added() + (int) ofGlob,
        traits.unwritten(),
        format.equals("json"));
  }
}
