package io.apbm.job.internal.read.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.apbm.model.internal.cell.Cells;
import io.apbm.model.internal.cell.ScalarBuilder;
import io.apbm.model.internal.message.Text;
import io.apbm.table.internal.batch.BatchBuilder;
import io.apbm.table.internal.batch.Remarks;
import io.apbm.table.internal.batch.RowFault;
import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.unsafe.types.UTF8String;

/**
 * Reads the rows of delimited text: plain lines on their bytes, and others by {@link CsvDialect}.
 */
final class CsvParser implements LineParser {
  private final CsvLayout layout;

  /** The field of each of the table's columns. */
  private final int[] fields;

  private final byte[] firstName;

  // Where each field of the present row is.
  private final int[] starts;
  private final int[] ends;
  private byte[] bytes = {};

  CsvParser(CsvLayout layout, int[] fields) {
    this.layout = layout;
    this.fields = fields;
    starts = new int[fields.length];
    ends = new int[fields.length];
    firstName = layout.header().cells().stream().findFirst().orElse("").getBytes(UTF_8);
  }

  @Override
  public void parse(Lines lines, BatchBuilder batch) {
    long line = lines.number();
    if (lines.position() <= layout.dataStart()) {
      if (lines.position() == layout.dataStart()) {
        batch.remarks().titleLines = layout.header().titleLines();
      }
      return;
    }
    if (!splitPlain(lines.bytes(), lines.length()) && !splitCarefully(lines, batch.remarks())) {
      batch.remarks().skipped++;
      return;
    }
    for (int column = 0; column < fields.length; column++) {
      ScalarBuilder cells = batch.scalars(column);
      if (cells != null) {
        cells.addText(batch.row(), bytes, starts[fields[column]], ends[fields[column]]);
      }
    }
    batch.endRow(line, ends[fields.length - 1], this::wholeRow);
  }

  private InternalRow wholeRow() {
    byte[] kept = Arrays.copyOf(bytes, ends[fields.length - 1]);
    Object[] cells = new Object[fields.length];
    Arrays.setAll(
        cells,
        at ->
            UTF8String.fromBytes(kept, starts[fields[at]], ends[fields[at]] - starts[fields[at]]));
    return new GenericInternalRow(cells);
  }

  /**
   * Splits a line of ASCII with the right number of fields, no space before any, and no quotes but
   * around a whole field. Says whether it was one, and surely neither blank nor the header.
   */
  private boolean splitPlain(byte[] line, int length) {
    char delimiter = layout.dialect().delimiter();
    int at = 0;
    for (int field = 0; field < fields.length; field++) {
      if (delimiter == ' ' || at > length || (at < length && line[at] == ' ')) {
        return false;
      }
      boolean quoted = at < length && line[at] == '"';
      at += quoted ? 1 : 0;
      starts[field] = at;
      int stop = quoted ? '"' : delimiter;
      // Bytes beyond ASCII are negative.
      while (at < length && line[at] != stop && line[at] >= ' ' && line[at] != '\\') {
        at++;
      }
      ends[field] = at;
      if (quoted && (at == length || line[at++] != '"')) {
        return false;
      }
      if (at < length && line[at] != delimiter) {
        return false;
      }
      at++;
    }
    bytes = line;
    int named = starts[0] + firstName.length;
    boolean likeHeader =
        firstName.length > 0
            && named <= ends[0]
            && Arrays.equals(line, starts[0], named, firstName, 0, firstName.length)
            && (named == ends[0] || line[named] == ' ');
    return at > length && starts[0] < ends[0] && line[starts[0]] != ' ' && !likeHeader;
  }

  /** Says whether the record is a row of data. */
  private boolean splitCarefully(Lines lines, Remarks remarks) {
    String line = lines.text();
    List<String> found =
        layout
            .dialect()
            .split(
                line,
                () -> {
                  remarks.endsInQuotes = lines.isPastItsEnd();
                  String end = lines.ending();
                  return lines.advance() ? end + lines.text() : null;
                });
    if (found == null) {
      throw new RowFault("a quote opens here and is not closed. Write a quote in text as \"\".");
    }
    List<String> header = layout.header().cells();
    if ((isBlankFrom(0, found) && !isEmptyRow(line, found)) || repeats(header, found)) {
      return false;
    }
    boolean onlyUnnamedAbsent = !header.isEmpty() && isBlankFrom(found.size(), header);
    if (!isBlankFrom(fields.length, found)
        || (found.size() < fields.length && !onlyUnnamedAbsent)) {
      throw new RowFault(
          "%s has %s separated by %s, but the table has %s. Mend or remove the line, or check --delimiter and --skip-lines. --skip-footer 1 passes over a last line of totals."
              .formatted(
                  Text.quote(line),
                  Text.count(found.size(), "field"),
                  layout.dialect().delimiterName(),
                  fields.length));
    }
    ByteArrayOutputStream joined = new ByteArrayOutputStream(line.length());
    for (int field = 0; field < fields.length; field++) {
      starts[field] = joined.size();
      joined.writeBytes((field < found.size() ? found.get(field) : "").getBytes(UTF_8));
      ends[field] = joined.size();
    }
    bytes = joined.toByteArray();
    return true;
  }

  /** As pandas writes a row whose values are all missing: its delimiters, or a lone "". */
  private boolean isEmptyRow(String line, List<String> found) {
    return layout.file().options().keepsEmptyRows()
        && found.size() == fields.length
        && (found.size() > 1 || line.contains("\""));
  }

  static boolean isBlankFrom(int first, List<String> cells) {
    return IntStream.range(first, cells.size()).allMatch(at -> Cells.text(cells.get(at)).isEmpty());
  }

  /** Files that were joined end to end hold their header more than once. */
  private static boolean repeats(List<String> header, List<String> cells) {
    // R writes no heading above its row names.
    int unwritten = header.indexOf("") == 0 && cells.size() == header.size() - 1 ? 1 : 0;
    return cells.size() + unwritten == header.size()
        && IntStream.range(0, cells.size())
            .allMatch(at -> Cells.text(cells.get(at)).equals(header.get(at + unwritten)));
  }
}
