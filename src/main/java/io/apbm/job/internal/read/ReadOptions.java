package io.apbm.job.internal.read;

import io.apbm.job.internal.support.Text;
import io.apbm.job.internal.support.UsageException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say where the input is, and settle what cannot be told from the file. */
public final class ReadOptions {
  enum Format {
    CSV,
    LIBSVM,
    PARQUET
  }

  @Option(
      names = "--input",
      required = true,
      paramLabel = "PATH",
      description = "A CSV, TSV, LIBSVM or Parquet file, a folder or a glob. Text may be gzipped.")
  String input = "";

  @Option(
      names = "--format",
      paramLabel = "FORMAT",
      description = "csv, libsvm or parquet. Default: told from the content.")
  @Nullable Format format;

  @Option(
      names = "--delimiter",
      paramLabel = "CHAR",
      description = "One character, 'tab' or 'space'. Default: detected.")
  private @Nullable String delimiter;

  @Option(
      names = "--header",
      negatable = true,
      description = "Whether a row of column names comes first. Default: detected.")
  @Nullable Boolean header;

  @Option(
      names = "--skip-lines",
      paramLabel = "N",
      description = "Lines to pass over at the top of each CSV file. Default: detected.")
  @Nullable Integer skipLines;

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      description = "Such as windows-1251 or GBK. Default: UTF-8, UTF-16 or windows-1252.")
  @Nullable Charset encoding;

  @Option(
      names = "--decimal",
      paramLabel = "MARK",
      description = "point or comma: the decimal mark. Default: detected.")
  private @Nullable DecimalMark decimal;

  @Option(
      names = "--missing",
      paramLabel = "WORD",
      description = "One more spelling of a missing value. May be repeated.")
  private List<String> missing = new ArrayList<>();

  /** For picocli. */
  public ReadOptions() {}

  /** Reads this path, and detects everything else. */
  public ReadOptions(String input) {
    this.input = input;
  }

  public String input() {
    return input;
  }

  public @Nullable DecimalMark decimal() {
    return decimal;
  }

  public List<String> missing() {
    return missing;
  }

  @Nullable Character delimiter() {
    if (delimiter == null) {
      return null;
    }
    String mark =
        switch (delimiter) {
          case "tab", "\\t" -> "\t";
          case "space" -> " ";
          default -> delimiter;
        };
    if (mark.length() != 1 || "\"\r\n".contains(mark)) {
      throw new UsageException(
          "--delimiter takes one character, 'tab' or 'space', not " + Text.quote(mark) + ".");
    }
    return mark.charAt(0);
  }
}
