package io.apbm.job.internal.read;

import io.apbm.job.internal.support.Text;
import java.util.Arrays;
import java.util.List;
import java.util.StringTokenizer;
import java.util.regex.Pattern;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;

/** Reads lines of the form {@code label index:value ... # comment}. */
final class LibsvmReader {
  /** A model holds eight bytes for every index up to the highest. */
  private static final int HIGHEST_INDEX = 500_000_000;

  private static final Pattern START =
      Pattern.compile(
          "\\s*([^\\s,;|\"]+\\s+)?(qid:\\S+\\s+)?-?\\d+:[^\\s,;|:]+(\\s+\\d+:|\\s*#|\\s*$)");
  private static final Pattern BARE_LABEL = Pattern.compile("\\s*[-+.\\d]*\\s*(#.*)?");

  private LibsvmReader() {}

  static boolean recognises(List<String> head) {
    List<String> telling =
        head.stream().filter(line -> !BARE_LABEL.matcher(line).matches()).toList();
    long alike = telling.stream().filter(line -> START.matcher(line).lookingAt()).count();
    return alike > 0 && 2 * alike >= telling.size();
  }

  static Table read(SparkSession spark, InputFiles input, ReadOptions options) {
    List<TextFile> files =
        input.files().stream()
            .map(file -> TextFile.inspect(file, input.hadoop(), options.encoding))
            .toList();
    return new Table(
        Table.Kind.LIBSVM,
        List.of("label", "features"),
        true,
        false,
        List.of(DataTypes.StringType, Table.INDEXED_VALUES),
        new TextSplitter(spark, input.hadoop(), files).rows(false, LibsvmReader::next),
        "LIBSVM",
        List.of());
  }

  private static @Nullable SourceRow next(Piece piece, Lines lines) {
    String line = lines.next();
    return line == null
        ? null
        : parse(
            line, new SourceRow(piece.origin(), lines.number(), new Object[0], lines.recoded()));
  }

  /** The line's row, or {@code blank} if it holds none. */
  static SourceRow parse(String line, SourceRow blank) {
    int comment = line.indexOf('#');
    StringTokenizer tokens = new StringTokenizer(comment < 0 ? line : line.substring(0, comment));
    if (!tokens.hasMoreTokens()) {
      return blank;
    }
    int[] indices = new int[tokens.countTokens()];
    double[] values = new double[indices.length];
    String label = "";
    int count = 0;
    for (int position = 0; position < indices.length; position++) {
      String token = tokens.nextToken();
      int colon = token.indexOf(':');
      if (colon < 0 && position == 0) {
        label = token;
      } else if (!token.startsWith("qid:")) {
        indices[count] = index(token, colon, blank);
        values[count] = DecimalMark.POINT.parsePlain(token.substring(colon + 1));
        if (!Double.isFinite(values[count])) {
          throw blank.error("the value in " + Text.quote(token) + " is not a finite number.");
        }
        count++;
      }
    }
    if (label.indexOf(',') >= 0) {
      throw blank.error(Text.quote(label) + " is several labels. A row must have one.");
    }
    IndexedValues features =
        sorted(Arrays.copyOf(indices, count), Arrays.copyOf(values, count), blank);
    return new SourceRow(
        blank.origin(), blank.line(), new Object[] {label, features}, blank.recoded());
  }

  private static int index(String token, int colon, SourceRow row) {
    long index = colon > 0 ? 0 : -1;
    for (int at = 0; at < colon && index >= 0; at++) {
      int digit = token.charAt(at) - '0';
      index = digit < 0 || digit > 9 ? -1 : Math.min(index * 10 + digit, Integer.MAX_VALUE);
    }
    if (index < 0) {
      throw row.error(Text.quote(token) + " is not of the form index:value, such as 3:0.5.");
    }
    if (index > HIGHEST_INDEX) {
      throw row.error(
          "the index in " + Text.quote(token) + " is over the limit of 500,000,000. Renumber it.");
    }
    return (int) index;
  }

  private static IndexedValues sorted(int[] indices, double[] values, SourceRow row) {
    boolean rising = true;
    for (int at = 1; at < indices.length; at++) {
      rising &= indices[at - 1] < indices[at];
    }
    if (rising) {
      return new IndexedValues(indices, values);
    }
    int[] sortedIndices = indices.clone();
    Arrays.sort(sortedIndices);
    double[] sortedValues = new double[values.length];
    for (int at = 0; at < indices.length; at++) {
      if (at > 0 && sortedIndices[at - 1] == sortedIndices[at]) {
        throw row.error("index " + sortedIndices[at] + " comes twice. Keep one of its values.");
      }
      sortedValues[Arrays.binarySearch(sortedIndices, indices[at])] = values[at];
    }
    return new IndexedValues(sortedIndices, sortedValues);
  }
}
