package io.apbm.job.internal.read;

import io.apbm.job.internal.read.text.TextOptions;
import io.apbm.job.internal.terminal.Secrets;
import io.apbm.model.internal.message.Text;
import io.apbm.model.internal.message.UsageException;
import io.apbm.table.internal.frame.Condition;
import io.apbm.table.internal.store.Provenance;
import java.nio.charset.Charset;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say where the input is, and settle what cannot be told from the file. */
public final class InputOptions implements Secrets.Holder {
  @Option(
      names = "--input",
      paramLabel = "PATH",
      description =
          "A CSV, TSV, LIBSVM, Parquet, ORC or JSON Lines file, a folder or a glob. Text may be compressed or zipped.")
  @Nullable String input;

  @Option(
      names = "--table",
      paramLabel = "NAME",
      description = "A table or view of Spark's catalog, in place of --input.")
  @Nullable String table;

  @Option(
      names = "--format",
      paramLabel = "FORMAT",
      description =
          "csv, libsvm, or any source of Spark's, such as parquet or jdbc. Default: told from the content.")
  @Nullable String format;

  @Option(
      names = "--option",
      paramLabel = "KEY=VALUE",
      description = "An option for Spark's source, which then also reads csv. May be repeated.")
  private Map<String, String> given = new LinkedHashMap<>();

  @Option(
      names = "--option-file",
      paramLabel = "FILE",
      description =
          "A file of such options, one on each line, for passwords and keys: arguments show in ps.")
  private @Nullable String optionFile;

  /** Those of the file, which may be a pipe and so is read once. */
  private @Nullable Map<String, String> filed;

  @Option(
      names = "--where",
      paramLabel = "CONDITION",
      description = "Use just the rows that meet this condition, in Spark SQL.")
  private @Nullable String where;

  @Option(
      names = "--delimiter",
      paramLabel = "CHAR",
      description = "One character, 'tab' or 'space'. Default: detected.")
  private @Nullable String delimiter;

  @Option(
      names = "--header",
      negatable = true,
      description = "Whether a row of column names comes first. Default: detected.")
  private @Nullable Boolean header;

  @Option(
      names = "--skip-lines",
      paramLabel = "N",
      description = "Lines to pass over at the top of each CSV file. Default: detected.")
  private @Nullable Integer skipLines;

  @Option(
      names = "--skip-footer",
      paramLabel = "N",
      description = "Lines to pass over at the end of each text file, not counting blank ones.")
  private int skipFooter;

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      description = "Such as windows-1251 or GBK. Default: UTF-8, UTF-16 or windows-1252.")
  private @Nullable Charset encoding;

  /** For picocli. */
  public InputOptions() {}

  /** Reads this path, and detects everything else. */
  public InputOptions(String input) {
    this.input = input;
  }

  /** The same flags for another path, or if these name a table, for another table. */
  InputOptions naming(String name) {
    InputOptions other = new InputOptions();
    other.input = table == null ? name : null;
    other.table = table == null ? null : name;
    other.format = format;
    other.filed = sourceOptions();
    other.where = where;
    other.delimiter = delimiter;
    other.header = header;
    other.skipLines = skipLines;
    other.skipFooter = skipFooter;
    other.encoding = encoding;
    return other;
  }

  @Nullable Condition where() {
    return where == null ? null : new Condition("--where", where);
  }

  /** Those that were given. Of the source's options it has only the keys. */
  Map<String, Object> settings() {
    Map<String, String> keys = new TreeMap<>(sourceOptions());
    keys.replaceAll((key, value) -> Provenance.MASK);
    Map<String, Object> all = new LinkedHashMap<>();
    BiConsumer<String, @Nullable Object> add =
        (key, value) -> all.computeIfAbsent(key, unused -> value);
    add.accept("where", where);
    add.accept("format", format);
    add.accept("option", keys.isEmpty() ? null : keys);
    add.accept("delimiter", delimiter);
    add.accept("header", header);
    add.accept("skip-lines", skipLines);
    add.accept("skip-footer", skipFooter == 0 ? null : skipFooter);
    add.accept("encoding", encoding == null ? null : encoding.name());
    return all;
  }

  public boolean isGiven() {
    return input != null || table != null || format != null;
  }

  /** What the reports call the input. It holds no option, since one may be a password. */
  public String name() {
    return input != null
        ? Provenance.withoutPassword(input)
        : table != null ? table : String.valueOf(format);
  }

  /** Those of the file, and over them those of the command line. */
  Map<String, String> sourceOptions() {
    if (filed == null) {
      filed = optionFile == null ? Map.of() : OptionFile.read(optionFile);
    }
    Map<String, String> all = new LinkedHashMap<>(filed);
    all.putAll(given);
    return all;
  }

  @Override
  public List<String> secrets() {
    return Stream.concat(
            given.values().stream(), filed == null ? Stream.empty() : filed.values().stream())
        .toList();
  }

  TextOptions forText(boolean keepsEmptyRows) {
    if (skipLines != null && (skipLines < 0 || skipLines >= TextOptions.HEAD_LINES)) {
      throw new UsageException(
          "--skip-lines must be from 0 to " + (TextOptions.HEAD_LINES - 1) + ".");
    }
    if (skipFooter < 0) {
      throw new UsageException("--skip-footer must be 0 or more.");
    }
    return new TextOptions(
        delimiter(),
        header,
        skipLines,
        skipFooter,
        encoding == null ? null : encoding.name(),
        keepsEmptyRows);
  }

  boolean hasTextFlags() {
    return delimiter != null
        || header != null
        || skipLines != null
        || skipFooter != 0
        || encoding != null;
  }

  private @Nullable Character delimiter() {
    if (delimiter == null) {
      return null;
    }
    String mark =
        switch (delimiter) {
          case "tab", "\\t" -> "\t";
          case "space" -> " ";
          case "\\001", "\\u0001", "\\x01" -> "\1";
          default -> delimiter;
        };
    if (mark.length() != 1 || "\"\r\n".contains(mark)) {
      throw new UsageException(
          "--delimiter takes one character, 'tab' or 'space', not " + Text.quote(mark) + ".");
    }
    return mark.charAt(0);
  }
}
