package io.apbm.job.internal.prepare;

import io.apbm.job.internal.read.Cells;
import io.apbm.job.internal.read.DecimalMark;
import io.apbm.job.internal.read.IndexedValues;
import io.apbm.job.internal.read.SourceRow;
import java.io.Serializable;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What one read of the file shows about a column. */
final class ColumnProfile implements Serializable {
  private static final long serialVersionUID = 1;

  /** A column with more different numbers than this is no set of codes, unless the user says so. */
  private static final int MOST_NUMERIC_CODES = 32;

  private static final int LONGEST_DATE = 48;
  private static final String MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\\.?";
  private static final String TIME =
      "\\d\\d?:\\d\\d(:\\d\\d([.,]\\d+)?)?( ?[ap]m)?( ?[-+a-z][\\w:/]*)?";
  private static final Pattern DATE =
      Pattern.compile(
          ("(?i)([a-z]{3,9},? )?(\\d{4}([-/.])\\d\\d?\\3\\d\\d?|\\d\\d?([-/.])\\d\\d?\\4(\\d\\d){1,2}"
                  + "|\\d\\d?[-. ]+MONTH[-, ]+\\d{2,4}|MONTH \\d\\d?,? \\d{4})([ T]TIME)?|TIME")
              .replace("MONTH", MONTH)
              .replace("TIME", TIME));

  /**
   * What is known of a column before it is read.
   *
   * @param categorical whether every value counts, however many numbers there are
   * @param trained how the model reads it, when scoring
   */
  record Spec(int column, boolean categorical, @Nullable Feature trained) implements Serializable {}

  final Spec spec;
  final ValueCounts values;
  final NumberProfile withPoint = new NumberProfile();
  final NumberProfile withComma = new NumberProfile();
  final Sighting words = new Sighting();

  /** Numbers such as 1,234 whose value depends on the decimal mark. */
  final Sighting ambiguous = new Sighting();

  /** Numbers with grouping, currency, percent or brackets. */
  final Sighting formatted = new Sighting();

  /** Categories or LIBSVM indices that the trained model does not have. */
  final Sighting unseen = new Sighting();

  long missing;
  long missingInTraining;

  /** Cells such as "-" that are missing only if the column holds numbers. */
  long placeholders;

  long numbers;
  long dates;
  int vectorSize;
  int lowestIndex = Integer.MAX_VALUE;
  int highestIndex = -1;
  private final @Nullable Levels known;

  ColumnProfile(Spec spec) {
    this.spec = spec;
    values = new ValueCounts(spec.categorical() ? ValueCounts.MOST_CATEGORIES : MOST_NUMERIC_CODES);
    known =
        spec.trained() instanceof Feature.Categorical trained ? RowEncoder.levels(trained) : null;
  }

  void add(SourceRow row, boolean training, MissingValues missingValues) {
    Object cell = row.cells()[spec.column()];
    if (cell instanceof IndexedValues indexed) {
      addIndices(row, indexed.indices());
    } else if (cell != null && VectorCells.holds(cell)) {
      vectorSize = Math.max(vectorSize, VectorCells.read(cell).size());
    } else if (cell == null || missingValues.covers(cell)) {
      missing++;
      missingInTraining += training ? 1 : 0;
    } else {
      boolean number = cell instanceof Number;
      if (cell instanceof Number typed) {
        addNumber(typed.doubleValue(), typed.doubleValue(), training, row, cell);
      } else {
        number = addText(Cells.text(cell), training, row);
      }
      if (spec.trained() == null && !values.overflowed()) {
        values.add(Cells.text(cell), number, training, row);
      }
      if (known != null && known.indexOf(Cells.text(cell)) == Levels.UNKNOWN) {
        unseen.add(row, Cells.text(cell));
      }
    }
  }

  private void addIndices(SourceRow row, int[] indices) {
    if (indices.length == 0) {
      return;
    }
    int highest = indices[indices.length - 1];
    lowestIndex = Math.min(lowestIndex, indices[0]);
    highestIndex = Math.max(highestIndex, highest);
    if (spec.trained() instanceof Feature.Vectorial trained
        && highest - trained.firstIndex() >= trained.size()) {
      unseen.add(row, Integer.toString(highest));
    }
  }

  /** Says whether the text is a number. */
  private boolean addText(String text, boolean training, SourceRow row) {
    double point = DecimalMark.POINT.parsePlain(text);
    double comma = point;
    if (Double.isNaN(point)) {
      point = DecimalMark.POINT.parse(text);
      comma = DecimalMark.COMMA.parse(text);
      if (Double.isNaN(point) && Double.isNaN(comma)) {
        addWord(text, row);
        return false;
      }
      if (Double.isNaN(DecimalMark.COMMA.parsePlain(text))) {
        formatted.add(row, text);
      }
    } else if (text.indexOf('.') >= 0) {
      // Spares nearly every cell of an ordinary file the slow parser.
      comma = mayBeThousands(text, point) ? Math.rint(point * 1000) : Double.NaN;
    }
    addNumber(point, comma, training, row, text);
    return true;
  }

  private static boolean mayBeThousands(String text, double value) {
    int firstDigit = text.charAt(0) == '-' || text.charAt(0) == '+' ? 1 : 0;
    return text.indexOf('.') == text.length() - 4
        && text.charAt(firstDigit) != '0'
        && Math.abs(value) >= 1
        && Math.abs(value) < 1000
        && text.indexOf('e') < 0
        && text.indexOf('E') < 0;
  }

  private void addNumber(double point, double comma, boolean training, SourceRow row, Object cell) {
    numbers++;
    withPoint.add(point, training, row, cell);
    withComma.add(comma, training, row, cell);
    if (point < comma || point > comma) {
      ambiguous.add(row, cell.toString());
    }
  }

  private void addWord(String text, SourceRow row) {
    if (Cells.isMissingNumber(text)) {
      placeholders++;
      return;
    }
    words.add(row, text);
    if (text.length() <= LONGEST_DATE
        && text.chars().anyMatch(Character::isDigit)
        && DATE.matcher(text).matches()) {
      dates++;
    }
  }

  void merge(ColumnProfile later) {
    values.merge(later.values);
    withPoint.merge(later.withPoint);
    withComma.merge(later.withComma);
    words.merge(later.words);
    ambiguous.merge(later.ambiguous);
    formatted.merge(later.formatted);
    unseen.merge(later.unseen);
    missing += later.missing;
    missingInTraining += later.missingInTraining;
    placeholders += later.placeholders;
    numbers += later.numbers;
    dates += later.dates;
    vectorSize = Math.max(vectorSize, later.vectorSize);
    lowestIndex = Math.min(lowestIndex, later.lowestIndex);
    highestIndex = Math.max(highestIndex, later.highestIndex);
  }

  NumberProfile numbers(DecimalMark mark) {
    return mark == DecimalMark.POINT ? withPoint : withComma;
  }

  long present() {
    return numbers + words.count + placeholders;
  }
}
