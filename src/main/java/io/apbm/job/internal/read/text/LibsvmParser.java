package io.apbm.job.internal.read.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.apbm.model.internal.cell.PlainNumbers;
import io.apbm.model.internal.cell.ScalarBuilder;
import io.apbm.model.internal.cell.VectorColumn;
import io.apbm.model.internal.message.Text;
import io.apbm.table.internal.batch.BatchBuilder;
import io.apbm.table.internal.batch.RowFault;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.unsafe.types.UTF8String;

/** Reads lines of the form {@code label index:value ... # comment}. */
final class LibsvmParser implements LineParser {
  /** A model holds eight bytes for every index up to the highest. */
  private static final int HIGHEST_INDEX = 500_000_000;

  private static final Pattern START =
      Pattern.compile(
          "\\s*([^\\s,;|\"]+\\s+)?(qid:\\S+\\s+)?-?\\d+:[^\\s,;|:]+(\\s+\\d+:|\\s*#|\\s*$)");
  private static final Pattern BARE_LABEL = Pattern.compile("\\s*[-+.\\d]*\\s*(#.*)?");
  private static final byte[] QUERY = "qid:".getBytes(UTF_8);

  private byte[] line = {};
  private int length;

  static boolean recognises(List<String> head) {
    List<String> telling =
        head.stream().filter(line -> !BARE_LABEL.matcher(line).matches()).toList();
    long alike = telling.stream().filter(line -> START.matcher(line).lookingAt()).count();
    return alike > 0 && 2 * alike >= telling.size();
  }

  @Override
  public void parse(Lines lines, BatchBuilder batch) {
    takeWithoutComment(lines);
    int start = afterSpaces(0);
    if (start == length) {
      batch.remarks().skipped++;
      return;
    }
    int end = tokenEnd(start);
    String label = find(':', start, end) < end ? "" : text(start, end);
    if (label.indexOf(',') >= 0) {
      throw new RowFault(Text.quote(label) + " is several labels. A row must have one.");
    }
    VectorColumn.Builder features = batch.vectors(1);
    if (features != null) {
      addFeatures(label.isEmpty() ? start : afterSpaces(end), features, batch.row());
    }
    ScalarBuilder labels = batch.scalars(0);
    if (labels != null) {
      labels.addText(batch.row(), label);
    }
    batch.endRow(
        lines.number(),
        length,
        () -> new GenericInternalRow(new Object[] {UTF8String.fromString(label), null}));
  }

  private void takeWithoutComment(Lines lines) {
    line = lines.bytes();
    length = lines.length();
    int bits = 0;
    for (int at = 0; at < length; at++) {
      bits |= line[at];
    }
    // Bytes beyond ASCII are negative.
    if (bits < 0) {
      line = lines.text().getBytes(UTF_8);
      length = line.length;
    }
    length = find('#', 0, length);
  }

  private void addFeatures(int from, VectorColumn.Builder features, int row) {
    // An entry takes at least three bytes and a space.
    features.reserve(length / 4 + 1);
    int[] indices = features.indices();
    double[] values = features.values();
    int count = 0;
    boolean rising = true;
    int start = from;
    while (start < length) {
      int end = tokenEnd(start);
      if (line[start] != 'q'
          || !Arrays.equals(
              line, start, Math.min(end, start + QUERY.length), QUERY, 0, QUERY.length)) {
        int colon = find(':', start, end);
        int index = index(start, colon, end);
        double value = PlainNumbers.parse(line, colon + 1, end);
        if (!Double.isFinite(value)) {
          throw new RowFault(
              "the value in " + Text.quote(text(start, end)) + " is not a finite number.");
        }
        rising &= count == 0 || indices[count - 1] < index;
        indices[count] = index;
        values[count++] = value;
      }
      start = afterSpaces(end);
    }
    if (!rising) {
      sort(indices, values, count);
    }
    features.add(row, count == 0 ? 0 : indices[count - 1] + 1, count);
  }

  private int index(int start, int colon, int end) {
    long index = colon > start && colon < end ? 0 : -1;
    for (int at = start; at < colon && index >= 0; at++) {
      int digit = line[at] - '0';
      index = digit < 0 || digit > 9 ? -1 : Math.min(index * 10 + digit, Integer.MAX_VALUE);
    }
    if (index < 0) {
      throw new RowFault(
          Text.quote(text(start, end)) + " is not of the form index:value, such as 3:0.5.");
    }
    if (index > HIGHEST_INDEX) {
      throw new RowFault(
          "the index in "
              + Text.quote(text(start, end))
              + " is over the limit of 500,000,000. Renumber it.");
    }
    return (int) index;
  }

  private static void sort(int[] indices, double[] values, int count) {
    int[] written = Arrays.copyOf(indices, count);
    double[] writtenValues = Arrays.copyOf(values, count);
    Arrays.sort(indices, 0, count);
    for (int at = 0; at < count; at++) {
      if (at > 0 && indices[at - 1] == indices[at]) {
        throw new RowFault("index " + indices[at] + " comes twice. Keep one of its values.");
      }
      values[Arrays.binarySearch(indices, 0, count, written[at])] = writtenValues[at];
    }
  }

  private int find(char letter, int from, int to) {
    int at = from;
    while (at < to && line[at] != letter) {
      at++;
    }
    return at;
  }

  private int afterSpaces(int from) {
    int at = from;
    while (at < length && isSpace(line[at])) {
      at++;
    }
    return at;
  }

  private int tokenEnd(int from) {
    int at = from;
    while (at < length && !isSpace(line[at])) {
      at++;
    }
    return at;
  }

  private static boolean isSpace(byte letter) {
    return letter == ' ' || letter == '\t' || letter == '\f';
  }

  private String text(int start, int end) {
    return new String(line, start, end - start, UTF_8);
  }
}
