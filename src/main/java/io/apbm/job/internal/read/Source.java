package io.apbm.job.internal.read;

import static io.apbm.model.internal.message.UsageException.refuseIf;

import io.apbm.job.internal.read.spark.SparkReader;
import io.apbm.job.internal.read.text.TextFilter;
import io.apbm.job.internal.read.text.TextInput;
import io.apbm.job.internal.terminal.Failures;
import io.apbm.model.internal.message.Text;
import io.apbm.model.internal.message.UsageException;
import io.apbm.table.internal.batch.CellFormat;
import io.apbm.table.internal.batch.Opening;
import io.apbm.table.internal.batch.Table;
import io.apbm.table.internal.batch.TableSource;
import io.apbm.table.internal.frame.Condition;
import io.apbm.table.internal.frame.Session;
import io.apbm.table.internal.store.InputFiles;
import io.apbm.table.internal.store.Location;
import io.apbm.table.internal.store.Output;
import io.apbm.table.internal.store.TableFormat;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.jspecify.annotations.Nullable;

/** The input that the flags name, found but not yet read. It chooses the reader. */
public final class Source implements TableSource {
  private static final Set<String> FILE_FORMATS = Set.of("csv", "libsvm", "parquet", "orc", "json");

  private final Session spark;
  private final InputOptions options;
  private final @Nullable String format;
  private final Map<String, String> sourceOptions;

  /** Null where Spark alone knows what the input holds. */
  private final @Nullable InputFiles files;

  public Source(Session spark, InputOptions options) throws IOException {
    this.spark = spark;
    this.options = options;
    sourceOptions = options.sourceOptions();
    format = options.format == null ? null : options.format.toLowerCase(Locale.ROOT);
    boolean isFiles = options.table == null && (format == null || FILE_FORMATS.contains(format));
    if (options.table != null && (options.input != null || format != null)) {
      throw new UsageException("--table takes neither --input nor --format.");
    }
    if (isFiles && options.input == null) {
      throw new UsageException("Give --input PATH, or --table NAME.");
    }
    files = isFiles && options.input != null ? InputFiles.find(options.input, hadoop()) : null;
    for (Location root : files == null ? List.<Location>of() : files.roots()) {
      UsageException.refuseIf(
          root.isFolder() && Output.isUnfinished(root),
          "--input: the run that wrote {} has not finished, so rows may be missing.",
          root);
    }
  }

  private Configuration hadoop() {
    return spark.hadoop();
  }

  @Override
  public String name() {
    return options.name();
  }

  @Override
  public Map<String, Object> settings() {
    return options.settings();
  }

  @Override
  public Source beside(String name) throws IOException {
    refuseIf(
        options.input == null && options.table == null,
        "It needs --input or --table. Use --holdout-where.");
    Source other = new Source(spark, options.naming(name));
    refuseIf(
        name.equals(name()) || !Collections.disjoint(fileNames(), other.fileNames()), SAME_ROWS);
    return other;
  }

  private Set<String> fileNames() throws IOException {
    Set<String> names = new HashSet<>();
    for (InputFiles.Entry file : files == null ? List.<InputFiles.Entry>of() : files.files()) {
      names.add(file.location().resolved().uri());
    }
    return names;
  }

  /** What no output may replace. */
  public List<Location> roots() {
    if (files != null) {
      return files.roots();
    }
    if (options.input != null) {
      return List.of(Location.of(options.input, hadoop()));
    }
    return options.table == null
        ? List.of()
        : sparkReader(Opening.forTraining(List.of(), new CellFormat(null, List.of())))
            .foldersOf(options.table);
  }

  @Override
  public Table open(Opening opening) throws IOException {
    if (files == null) {
      return options.table != null
          ? sparkReader(opening).table(options.table)
          : sparkReader(opening).source(Objects.requireNonNull(options.format), options.input);
    }
    String chosen = format != null ? format : binaryFormat(files.files().get(0));
    List<String> notices = new ArrayList<>();
    Optional<TableFormat.Found> logged = TableFormat.within(files);
    if (logged.isEmpty() && ("parquet".equals(chosen) || "orc".equals(chosen))) {
      logged = TableFormat.above(files);
    }
    if (logged.isPresent()) {
      String complaint = logged.get().complaint(options.name());
      if (format == null) {
        throw new UsageException(complaint + " " + logged.get().cure());
      }
      notices.add(complaint + " All were read, with any rows that were deleted.");
    }
    if (!files.sideFiles().isEmpty()) {
      notices.add(
          "Passed over "
              + Text.list(files.sideFiles().stream().map(Location::name).toList())
              + ", which by its name holds no rows.");
    }
    return open(files, chosen, opening).withNotices(notices);
  }

  /** The format is null if it is one of text, and still to be told. */
  private Table open(InputFiles input, @Nullable String known, Opening opening) {
    String chosen = known;
    boolean isPlainJson = "json".equals(chosen) && sourceOptions.isEmpty();
    if (chosen != null && !isOwn(chosen) && !isPlainJson) {
      return sparkReader(opening).files(chosen, input);
    }
    TextInput text = new TextInput(spark, input, options.forText(opening.keepsEveryRow()));
    chosen = chosen != null ? chosen : text.format();
    if (!isOwn(chosen)) {
      text.refuseZip(chosen);
      text.refuseDeepJson();
      if (known == null
          && chosen.equals("json")
          && text.startsUnclosedJson()
          && sourceOptions.isEmpty()) {
        throw new UsageException(
            options.input
                + " is not JSON Lines. If each file is one JSON value, add --option multiLine=true.");
      }
      return sparkReader(opening).files(chosen, input);
    }
    Table table = chosen.equals("csv") ? text.csv(opening.expected()) : text.libsvm();
    Condition where = options.where();
    Opening.Split split = opening.split();
    table =
        where == null ? table : TextFilter.selecting(spark.sql(), table, where, opening.cells());
    return split == null ? table : TextFilter.sideOf(spark.sql(), table, split, opening.cells());
  }

  /**
   * Text is read here, which tells its dialect and numbers its lines, unless Spark is given
   * options.
   */
  private boolean isOwn(String name) {
    return (name.equals("csv") || name.equals("libsvm")) && sourceOptions.isEmpty();
  }

  private SparkReader sparkReader(Opening opening) {
    if (options.hasTextFlags() && !sourceOptions.isEmpty()) {
      throw new UsageException(
          "With --option Spark reads the input, and needs its own options in place of --delimiter, --header, --encoding, --skip-lines and --skip-footer.");
    }
    return new SparkReader(spark.sql(), sourceOptions, options.where(), opening);
  }

  /** A CSV file may begin with a column called PAR1 or ORC, so more than that is checked. */
  private static @Nullable String binaryFormat(InputFiles.Entry file) {
    try (FSDataInputStream in = file.location().fileSystem().open(file.location().path())) {
      String start = new String(in.readNBytes(5), StandardCharsets.ISO_8859_1);
      if (start.matches("PAR1[\\x00-\\x08\\x0e-\\x1f]")) {
        return "parquet";
      }
      if (!start.startsWith("ORC") || start.length() < 5) {
        return null;
      }
      in.seek(file.length() - 5);
      return new String(in.readNBytes(4), StandardCharsets.ISO_8859_1).equals("\3ORC")
          ? "orc"
          : null;
    } catch (IOException failure) {
      throw Failures.unreadable(file.location().toString(), failure);
    }
  }
}
