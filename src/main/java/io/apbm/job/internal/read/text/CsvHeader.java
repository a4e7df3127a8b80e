package io.apbm.job.internal.read.text;

import io.apbm.job.internal.read.text.CsvSample.Entry;
import io.apbm.model.internal.cell.Cells;
import io.apbm.model.internal.cell.DecimalMark;
import io.apbm.model.internal.message.Text;
import io.apbm.model.internal.message.UsageException;
import io.apbm.table.internal.batch.Table;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Where a file's table starts, and what its columns are called.
 *
 * @param cells the header as written; none if the file has no header
 * @param titleLines the lines above the table
 * @param lastLine the last line that is not data
 */
record CsvHeader(List<String> cells, int width, int titleLines, int lastLine)
    implements Serializable {
  private static final int LONGEST_TITLE = 50;
  private static final int LONG_RUN = 20;

  /** Finds the header. With {@code fixedTop} no title is looked for. */
  static CsvHeader find(
      String file,
      CsvSample sample,
      @Nullable Boolean declared,
      boolean fixedTop,
      Collection<String> expected) {
    Set<String> names =
        expected.stream()
            .map(name -> Cells.fold(Cells.text(name)))
            .filter(name -> !DecimalMark.isNumber(name))
            .collect(Collectors.toSet());
    List<Entry> entries = sample.entries();
    int width = sample.width();
    int top = fixedTop ? 0 : top(entries, width, names);
    Entry first = entries.get(top);
    List<Entry> body =
        entries.stream().skip(top + 1L).filter(entry -> entry.cells().size() == width).toList();
    if (declared != null ? declared : isHeader(file, first, body, names)) {
      List<String> cells = new ArrayList<>(first.cells());
      if (cells.size() == width - 1) {
        // Either the rows end in a delimiter, or R has written row names with no heading.
        boolean trailing = body.stream().allMatch(row -> row.cells().get(width - 1).isEmpty());
        if (trailing || areRowNames(body)) {
          cells.add(trailing ? cells.size() : 0, "");
        }
      }
      return new CsvHeader(cells, cells.size(), first.firstLine() - 1, first.lastLine());
    }
    // With no header below it, a row that holds a number may be damaged data and not a title.
    Entry start =
        entries.stream().limit(top).filter(CsvHeader::startsWithNumber).findFirst().orElse(first);
    return new CsvHeader(List.of(), width, start.firstLine() - 1, start.firstLine() - 1);
  }

  /** All different, and either row numbers or words. */
  private static boolean areRowNames(List<Entry> body) {
    List<String> first = body.stream().map(row -> row.cells().get(0)).toList();
    return Set.copyOf(first).size() == first.size()
        && (first.stream().allMatch(cell -> cell.matches("\\d+"))
            || first.stream().noneMatch(DecimalMark::isNumber));
  }

  private static boolean startsWithNumber(Entry entry) {
    return DecimalMark.isNumber(entry.cells().get(0));
  }

  /** The first record of the table: the one with an expected name, or else the first full one. */
  private static int top(List<Entry> entries, int width, Set<String> names) {
    int firstFull = -1;
    for (int index = 0; index < Math.min(LONGEST_TITLE, entries.size()); index++) {
      Entry entry = entries.get(index);
      boolean numbers = entry.cells().stream().anyMatch(DecimalMark::isNumber);
      boolean wide = entry.cells().size() >= Math.max(Math.min(width, 2), width - 1);
      if (holdsName(entry, names) && entry.filled() >= Math.min(width, 2)) {
        return index;
      }
      if (wide && (2 * entry.filled() > width || startsWithNumber(entry))) {
        firstFull = firstFull < 0 ? index : firstFull;
        if (numbers && entry.cells().size() == width) {
          break;
        }
      }
    }
    return Math.max(firstFull, 0);
  }

  private static boolean holdsName(Entry entry, Set<String> names) {
    return entry.cells().stream().anyMatch(cell -> names.contains(Cells.fold(cell)));
  }

  private static boolean isHeader(String file, Entry first, List<Entry> body, Set<String> names) {
    List<String> cells = first.cells();
    if (holdsName(first, names) || countsUp(cells, body)) {
      return true;
    }
    int forHeader = 0;
    int forData = 0;
    for (int column = 0; column < cells.size(); column++) {
      String cell = cells.get(column);
      List<String> below = column(body, column);
      if (DecimalMark.isNumber(cell)) {
        forData++;
      } else if (!Cells.isMissingNumber(cell)) {
        if (below.contains(cell) && !body.stream().anyMatch(row -> row.cells().equals(cells))) {
          forData++;
        } else if (wouldStandOut(below)) {
          forHeader++;
        }
      }
    }
    if (forHeader > 0 && forData > 0) {
      throw new UsageException(
          file
              + ", line "
              + first.firstLine()
              + ": cannot tell whether "
              + Text.list(cells)
              + " are column names or data. Add --header or --no-header.");
    }
    return forData == 0;
  }

  /** Whether a new word would be out of place: among numbers, or a long run of yes and no. */
  private static boolean wouldStandOut(List<String> column) {
    return 2 * column.stream().filter(DecimalMark::isNumber).count() > column.size()
        || (column.size() >= LONG_RUN && column.stream().distinct().count() == 2);
  }

  /** As pandas names its columns: 0, 1, 2 and so on, perhaps before a named label. */
  private static boolean countsUp(List<String> cells, List<Entry> body) {
    List<String> numbers = cells.stream().filter(DecimalMark::isNumber).toList();
    return numbers.size() >= 4
        && IntStream.range(0, numbers.size()).allMatch(at -> numbers.get(at).equals("" + at))
        && body.stream().noneMatch(row -> row.cells().equals(cells));
  }

  private static List<String> column(List<Entry> body, int column) {
    return body.stream()
        .filter(row -> column < row.cells().size())
        .map(row -> row.cells().get(column))
        .filter(cell -> !Cells.isMissingNumber(cell))
        .toList();
  }

  List<String> names() {
    return Table.distinctNames(cells.isEmpty() ? Collections.nCopies(width, "") : cells);
  }
}
