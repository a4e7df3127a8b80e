package io.apbm.table.internal.batch;

import io.apbm.model.internal.message.Text;
import io.apbm.model.internal.message.UsageException;
import io.apbm.rdd.internal.aggregate.Tally;
import io.apbm.rdd.internal.cache.InputChangedException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The {@link Remarks} on every piece of one read, from which lines get their true numbers. */
public final class ReadLog implements Tally<Batch, ReadLog> {

  private final TreeMap<Piece, Remarks> pieces = new TreeMap<>();
  private transient @Nullable Map<Piece, Long> linesBefore;

  @Override
  public void add(Batch batch) {
    include(batch.piece(), batch.remarks());
  }

  @Override
  public void merge(ReadLog other) {
    other.pieces.forEach(this::include);
  }

  private void include(Piece piece, Remarks remarks) {
    pieces.computeIfAbsent(piece, unused -> new Remarks()).add(remarks);
  }

  /** Only of a log that is complete. */
  public long linesBefore(Piece piece) {
    if (linesBefore == null) {
      Map<Piece, Long> counted = new HashMap<>();
      Map<String, Long> totals = new HashMap<>();
      pieces.forEach(
          (each, own) ->
              counted.put(each, totals.merge(each.file(), own.lines, Long::sum) - own.lines));
      linesBefore = counted;
    }
    Long before = linesBefore.get(piece);
    if (before == null) {
      throw new InputChangedException();
    }
    return before;
  }

  /** Whether every read gives the rows in the same order. */
  public boolean isOrdered() {
    return pieces.keySet().stream().allMatch(Piece::isOrdered);
  }

  /** The rows of each partition of a Spark source that has any, by file name and then by place. */
  public Map<Integer, Long> partitionsInOrder() {
    Map<Integer, Long> rows = new LinkedHashMap<>();
    pieces.values().forEach(remarks -> rows.merge(remarks.partition, remarks.lines, Long::sum));
    return rows;
  }

  /** Such as "a.csv, line 7", from a line's number within its piece. */
  public String place(Piece piece, long line) {
    return piece.file() + ", " + piece.unit() + " " + (linesBefore(piece) + line);
  }

  /** The files that were split inside quotes. Any other fault is thrown. */
  public Set<String> filesToReadWhole() {
    Set<String> files = new HashSet<>();
    pieces.forEach(
        (piece, remarks) -> {
          if (remarks.endsInQuotes) {
            files.add(piece.file());
          } else if (!remarks.fault.isEmpty() && !files.contains(piece.file())) {
            throw new UsageException(place(piece, remarks.faultLine) + ": " + remarks.fault);
          }
        });
    return files;
  }

  public List<String> notices() {
    Remarks total = new Remarks();
    pieces.values().forEach(total::add);
    List<String> notices = new ArrayList<>();
    notePassed(total.titleLines, "above the table", notices);
    notePassed(total.footerLines, "below the table", notices);
    notePassed(total.skipped, "with no data: blank, a comment or the header again", notices);
    String recoded =
        "Read %s as windows-1252, not being UTF-8 (first: %s). If the letters look wrong, give --encoding.";
    pieces.entrySet().stream()
        .filter(piece -> piece.getValue().recoded > 0)
        .map(piece -> place(piece.getKey(), total.firstRecoded))
        .findFirst()
        .ifPresent(
            first -> notices.add(recoded.formatted(Text.count(total.recoded, "row"), first)));
    return notices;
  }

  private static void notePassed(long lines, String which, List<String> notices) {
    if (lines > 0) {
      notices.add("Passed over " + Text.count(lines, "line") + " " + which + ".");
    }
  }
}
