package io.apbm.job.internal.read.text;

import io.apbm.model.internal.cell.Cells;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.ListIterator;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The first records of a file, split in the dialect that suits them best. */
record CsvSample(CsvDialect dialect, List<Entry> entries) {

  /** A record that is not blank, with cleaned cells, and the lines that it takes. */
  record Entry(int firstLine, int lastLine, List<String> cells) {
    long filled() {
      return cells.stream().filter(cell -> !cell.isEmpty()).count();
    }
  }

  /** Hive's comes first. Commas come last, as they are also decimal marks and common in text. */
  private static final List<Character> USUAL_DELIMITERS = List.of('\1', '\t', ';', '|', ',');

  private static final Pattern EXCEL_HINT = Pattern.compile("(?i)\"?sep=.\"?");
  private static final Pattern BACKSLASH_QUOTE = Pattern.compile("\\\\\"[^\",;|\\t]");

  static CsvSample of(List<String> head, int skipLines, @Nullable Character delimiter) {
    boolean backslashes = head.stream().anyMatch(line -> BACKSLASH_QUOTE.matcher(line).find());
    Character chosen = delimiter;
    int skipped = Math.min(skipLines, head.size());
    if (skipped == 0 && !head.isEmpty() && EXCEL_HINT.matcher(head.get(0)).matches()) {
      skipped = 1;
      if (chosen == null) {
        chosen = head.get(0).charAt(head.get(0).indexOf('=') + 1);
      }
    }
    if (chosen != null) {
      return split(head, skipped, new CsvDialect(chosen, backslashes));
    }
    CsvSample best = split(head, skipped, new CsvDialect(',', backslashes));
    double bestShare = 0;
    for (char candidate : USUAL_DELIMITERS) {
      CsvSample sample = split(head, skipped, new CsvDialect(candidate, backslashes));
      if (sample.regularShare() > bestShare) {
        best = sample;
        bestShare = sample.regularShare();
      }
    }
    if (bestShare == 0) {
      CsvSample spaced = split(head, skipped, new CsvDialect(' ', backslashes));
      return spaced.regularShare() > 0.9 ? spaced : best;
    }
    return best;
  }

  private static CsvSample split(List<String> head, int skipped, CsvDialect dialect) {
    List<Entry> entries = new ArrayList<>();
    ListIterator<String> lines = head.listIterator(skipped);
    while (lines.hasNext()) {
      int firstLine = lines.nextIndex() + 1;
      List<String> fields =
          dialect.split(lines.next(), () -> lines.hasNext() ? "\n" + lines.next() : null);
      if (fields != null) {
        List<String> cells = fields.stream().map(Cells::text).toList();
        Entry entry = new Entry(firstLine, lines.nextIndex(), cells);
        if (entry.filled() > 0) {
          entries.add(entry);
        }
      }
    }
    return new CsvSample(dialect, entries);
  }

  /** The commonest number of fields. */
  int width() {
    return entries.stream()
        .collect(Collectors.groupingBy(entry -> entry.cells().size(), Collectors.counting()))
        .entrySet()
        .stream()
        .max(
            Map.Entry.<Integer, Long>comparingByValue()
                .thenComparing(Map.Entry::getKey, Comparator.naturalOrder()))
        .map(Map.Entry::getKey)
        .orElse(0);
  }

  /** The share of records with the commonest width, or 0 if this dialect does not split them. */
  private double regularShare() {
    int width = width();
    long regular = entries.stream().filter(entry -> entry.cells().size() == width).count();
    // R writes no heading above its row names.
    regular += width > 2 && entries.get(0).cells().size() == width - 1 ? 1 : 0;
    return width < 2 ? 0 : (double) regular / entries.size();
  }
}
