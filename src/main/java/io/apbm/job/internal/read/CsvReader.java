package io.apbm.job.internal.read;

import io.apbm.job.internal.support.Text;
import io.apbm.job.internal.support.UsageException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;

/** Reads delimited text. Each file has its own dialect and may order the columns its own way. */
final class CsvReader {
  private static final int MOST_COLUMNS = 100_000;

  private CsvReader() {}

  private record Inspected(
      TextFile file, CsvDialect dialect, CsvHeader header, boolean trailingDelimiter) {}

  /** How one file's records become rows. {@code order} gives the field for each column. */
  private record Layout(CsvDialect dialect, List<String> header, int lastHeaderLine, int[] order)
      implements Serializable {}

  static Table read(
      SparkSession spark, InputFiles input, ReadOptions options, Collection<String> expected) {
    List<Inspected> files = new ArrayList<>();
    for (InputFiles.Entry entry : input.files()) {
      Collection<String> names = files.isEmpty() ? expected : files.get(0).header().cells();
      Inspected file = inspect(entry, input, options, names);
      if (file != null) {
        files.add(file);
      }
    }
    if (files.isEmpty()) {
      throw new UsageException("The input " + options.input() + " has no rows.");
    }
    Inspected first = files.get(0);
    List<String> names = first.header().names();
    List<Layout> layouts = files.stream().map(file -> layout(file, first)).toList();
    List<TextFile> texts = files.stream().map(Inspected::file).toList();
    return new Table(
        first.dialect().delimiter() == ';' ? Table.Kind.SEMICOLON_CSV : Table.Kind.CSV,
        names,
        !first.header().cells().isEmpty(),
        first.trailingDelimiter(),
        Collections.nCopies(names.size(), DataTypes.StringType),
        new TextSplitter(spark, input.hadoop(), texts)
            .rows(true, (piece, lines) -> next(layouts.get(piece.fileIndex()), piece, lines)),
        "CSV separated by "
            + first.dialect().delimiterName()
            + (first.header().cells().isEmpty() ? ", with no header" : ", with a header"),
        notices(files));
  }

  private static @Nullable Inspected inspect(
      InputFiles.Entry entry, InputFiles input, ReadOptions options, Collection<String> expected) {
    int skipLines = options.skipLines == null ? 0 : options.skipLines;
    if (skipLines < 0 || skipLines >= TextFile.HEAD_LINES) {
      throw new UsageException("--skip-lines must be from 0 to " + (TextFile.HEAD_LINES - 1) + ".");
    }
    TextFile file = TextFile.inspect(entry, input.hadoop(), options.encoding);
    List<String> head = file.head(input.hadoop());
    if (head.stream().skip(skipLines).allMatch(line -> Cells.text(line).isEmpty())
        && head.size() < TextFile.HEAD_LINES) {
      return null;
    }
    if (options.format == null && head.get(0).matches("\\s*(\\[|\\[?\\s*\\{\\s*(\".*)?|<[?!].*)")) {
      throw new UsageException(
          file.name() + " looks like JSON or markup. The input must be CSV, LIBSVM or Parquet.");
    }
    CsvSample sample = CsvSample.of(head, skipLines, options.delimiter());
    if (sample.entries().isEmpty()) {
      throw new UsageException(
          file.name() + " has no row at its top: the lines are blank, or a quote is never closed.");
    }
    if (sample.width() > MOST_COLUMNS) {
      throw new UsageException(
          file.name() + " is over the limit of 100,000 columns. Use LIBSVM or a Parquet vector.");
    }
    CsvHeader header =
        CsvHeader.find(file.name(), sample, options.header, options.skipLines != null, expected);
    // A lone name above lines such as 1,5 heads a single column, and is no title above two.
    if (header.cells().isEmpty()
        && header.titleLines() == 1
        && expected.contains(Cells.text(head.get(0)))
        && options.delimiter() == null
        && options.header == null
        && options.skipLines == null) {
      return new Inspected(
          file,
          new CsvDialect('\t', false),
          new CsvHeader(List.of(Cells.text(head.get(0))), 1, 0, 1),
          false);
    }
    boolean trailingDelimiter =
        sample.entries().stream()
            .filter(row -> row.firstLine() > header.titleLines())
            .allMatch(row -> isBlankFrom(header.width() - 1, row.cells()));
    return new Inspected(file, sample.dialect(), header, trailingDelimiter);
  }

  private static Layout layout(Inspected file, Inspected first) {
    CsvHeader header = file.header();
    List<String> wanted = first.header().names();
    List<String> found = header.names();
    int[] order = IntStream.range(0, wanted.size()).toArray();
    if (!header.cells().isEmpty() && !found.equals(wanted)) {
      List<String> folded = found.stream().map(Cells::fold).toList();
      order = wanted.stream().map(Cells::fold).mapToInt(folded::indexOf).toArray();
    }
    if (found.size() != wanted.size()
        || IntStream.of(order).filter(field -> field >= 0).distinct().count() < order.length) {
      throw new UsageException(
          file.file().name()
              + " has other columns than "
              + first.file().name()
              + ": "
              + Text.list(found)
              + ". Narrow --input with a glob such as 'folder/*.csv'.");
    }
    return new Layout(file.dialect(), header.cells(), header.lastLine(), order);
  }

  private static List<String> notices(List<Inspected> files) {
    List<String> notices = new ArrayList<>();
    long titles = files.stream().mapToLong(file -> file.header().titleLines()).sum();
    if (titles > 0) {
      notices.add("Passed over " + Text.count(titles, "line") + " above the table.");
    }
    if (files.stream().anyMatch(file -> file.file().uri().matches(".*/[^/]+=[^/]*/[^/]+"))) {
      notices.add("Folder names such as key=value are read as columns only for Parquet.");
    }
    return notices;
  }

  private static @Nullable SourceRow next(Layout layout, Piece piece, Lines lines) {
    String line = lines.next();
    while (line != null && lines.number() <= layout.lastHeaderLine()) {
      line = lines.next();
    }
    if (line == null) {
      return null;
    }
    SourceRow skipped = new SourceRow(piece.origin(), lines.number(), new Object[0], false);
    boolean recoded = lines.recoded();
    List<String> fields = layout.dialect().split(line, lines::next);
    if (fields == null) {
      throw skipped.error("a quote opens here and is not closed. Write a quote in text as \"\".");
    }
    if (isBlankFrom(0, fields) || repeatsHeader(fields, layout.header())) {
      return skipped;
    }
    int[] order = layout.order();
    List<String> header = layout.header();
    boolean onlyUnnamedAbsent = !header.isEmpty() && isBlankFrom(fields.size(), header);
    if (!isBlankFrom(order.length, fields)
        || (fields.size() < order.length && !onlyUnnamedAbsent)) {
      throw skipped.error(
          Text.quote(line)
              + " has "
              + Text.count(fields.size(), "field")
              + " separated by "
              + layout.dialect().delimiterName()
              + ", but the table has "
              + order.length
              + ". Mend or remove the line, or check --delimiter and --skip-lines.");
    }
    Object[] cells = new Object[order.length];
    for (int column = 0; column < cells.length; column++) {
      cells[column] = order[column] < fields.size() ? fields.get(order[column]) : "";
    }
    return new SourceRow(skipped.origin(), skipped.line(), cells, recoded || lines.recoded());
  }

  private static boolean isBlankFrom(int first, List<String> fields) {
    for (int field = first; field < fields.size(); field++) {
      if (!Cells.text(fields.get(field)).isEmpty()) {
        return false;
      }
    }
    return true;
  }

  /** Files that were joined end to end hold their header more than once. */
  private static boolean repeatsHeader(List<String> fields, List<String> header) {
    if (fields.size() != header.size()) {
      return false;
    }
    for (int field = 0; field < fields.size(); field++) {
      if (!Cells.text(fields.get(field)).equals(header.get(field))) {
        return false;
      }
    }
    return true;
  }
}
