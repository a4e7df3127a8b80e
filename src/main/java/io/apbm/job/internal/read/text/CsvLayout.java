package io.apbm.job.internal.read.text;

import io.apbm.model.internal.cell.Cells;
import io.apbm.model.internal.message.Text;
import io.apbm.model.internal.message.UsageException;
import java.io.Serializable;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;

/**
 * How one file's table is laid out. Each file has its own dialect, and may order the columns its
 * own way.
 *
 * @param dataStart the position after the header, or after the title where there is none
 */
record CsvLayout(
    TextFile file, CsvDialect dialect, CsvHeader header, long dataStart, boolean trailingDelimiter)
    implements Serializable {
  private static final int MOST_COLUMNS = 100_000;

  static boolean isBlank(TextFile.Head head, TextOptions options) {
    int skipped = Objects.requireNonNullElse(options.skipLines(), 0);
    return head.lines().size() < TextOptions.HEAD_LINES
        && head.lines().stream().skip(skipped).allMatch(line -> Cells.text(line).isEmpty());
  }

  static CsvLayout of(TextFile file, TextFile.Head head, Collection<String> expected) {
    TextOptions options = file.options();
    CsvSample sample =
        CsvSample.of(
            head.lines(), Objects.requireNonNullElse(options.skipLines(), 0), options.delimiter());
    if (sample.entries().isEmpty()) {
      throw new UsageException(
          file.name() + " has no row at its top: the lines are blank, or a quote is never closed.");
    }
    if (sample.width() > MOST_COLUMNS) {
      throw new UsageException(
          file.name() + " is over the limit of 100,000 columns. Use LIBSVM or a Parquet vector.");
    }
    CsvHeader header =
        CsvHeader.find(
            file.name(), sample, options.header(), options.skipLines() != null, expected);
    // A lone name above lines such as 1,5 heads a single column, and is no title above two.
    String top = Cells.text(head.lines().get(0));
    if (header.cells().isEmpty()
        && header.titleLines() == 1
        && expected.contains(top)
        && options.delimiter() == null
        && options.header() == null
        && options.skipLines() == null) {
      CsvHeader lone = new CsvHeader(List.of(top), 1, 0, 1);
      return new CsvLayout(file, new CsvDialect('\t', false), lone, head.ends().get(0), false);
    }
    boolean trailingDelimiter =
        sample.entries().stream()
            .filter(row -> row.firstLine() > header.titleLines())
            .allMatch(row -> CsvParser.isBlankFrom(header.width() - 1, row.cells()));
    long dataStart = header.lastLine() == 0 ? 0 : head.ends().get(header.lastLine() - 1);
    return new CsvLayout(file, sample.dialect(), header, dataStart, trailingDelimiter);
  }

  /** The parser for any file of the input whose first file this is. */
  LineParser parserOf(TextFile other, Configuration hadoop) {
    if (other.equals(file)) {
      return new CsvParser(this, fieldsIn(this));
    }
    TextFile.Head head = other.head(hadoop);
    if (isBlank(head, other.options())) {
      return (lines, batch) -> {};
    }
    CsvLayout layout = of(other, head, header.cells());
    return new CsvParser(layout, fieldsIn(layout));
  }

  /** The field that each of this file's columns has in the other. */
  private int[] fieldsIn(CsvLayout other) {
    List<String> wanted = header.names();
    List<String> found = other.header.names();
    int[] fields = IntStream.range(0, wanted.size()).toArray();
    if (!other.header.cells().isEmpty() && !found.equals(wanted)) {
      List<String> folded = found.stream().map(Cells::fold).toList();
      fields = wanted.stream().map(Cells::fold).mapToInt(folded::indexOf).toArray();
    }
    if (found.size() != wanted.size()
        || IntStream.of(fields).filter(field -> field >= 0).distinct().count() < fields.length) {
      throw new UsageException(
          "%s has other columns than %s: %s. Narrow --input with a glob such as 'folder/*.csv'."
              .formatted(other.file.name(), file.name(), Text.list(found)));
    }
    return fields;
  }
}
