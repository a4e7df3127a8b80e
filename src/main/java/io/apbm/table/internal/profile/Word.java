package io.apbm.table.internal.profile;

import io.apbm.model.internal.cell.Cells;
import io.apbm.model.internal.cell.DecimalMark;
import io.apbm.model.internal.cell.MissingValues;
import io.apbm.model.internal.cell.PlainNumbers;
import io.apbm.model.internal.cell.ScalarColumn;
import java.nio.charset.StandardCharsets;
import java.util.regex.Pattern;

/**
 * What a word of a batch's dictionary is. It is told once, however many cells hold the word.
 *
 * @param point its value with a decimal point, or NaN
 * @param comma its value with a decimal comma, or NaN
 */
record Word(String text, Word.Kind kind, double point, double comma) {
  enum Kind {
    MISSING,
    /** Such as "-", which is missing only among numbers. */
    PLACEHOLDER,
    NUMBER,
    /** A number with grouping, currency, percent or brackets. */
    FORMATTED,
    /** Digits with a zero before them. */
    ZERO_PADDED,
    DATE,
    OTHER
  }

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

  static Word of(ScalarColumn cells, int index, MissingValues missing) {
    String text = cells.word(index);
    if (missing.covers(cells, index, text)) {
      return new Word(text, Kind.MISSING, Double.NaN, Double.NaN);
    }
    if (cells.isTyped(index)) {
      return new Word(text, Kind.NUMBER, cells.wordValues()[index], cells.wordValues()[index]);
    }
    byte[] bytes = text.getBytes(StandardCharsets.ISO_8859_1);
    double plain = PlainNumbers.parse(bytes, 0, bytes.length);
    if (!Double.isNaN(plain)) {
      Kind kind =
          PlainNumbers.isZeroPadded(bytes, 0, bytes.length) ? Kind.ZERO_PADDED : Kind.NUMBER;
      int mark = PlainNumbers.markOf(bytes, 0, bytes.length);
      return new Word(text, kind, plain, ScalarColumn.withComma(plain, mark));
    }
    boolean oneWord = isLettersAndDigits(bytes) && !text.regionMatches(true, 0, "inf", 0, 3);
    double point = oneWord ? Double.NaN : DecimalMark.POINT.parse(text);
    double comma = oneWord ? Double.NaN : DecimalMark.COMMA.parse(text);
    if (!Double.isNaN(point) || !Double.isNaN(comma)) {
      boolean formatted = Double.isNaN(DecimalMark.COMMA.parsePlain(text));
      return new Word(text, formatted ? Kind.FORMATTED : Kind.NUMBER, point, comma);
    }
    boolean date = !oneWord && text.length() <= LONGEST_DATE && DATE.matcher(text).matches();
    Kind kind = Cells.isMissingNumber(text) ? Kind.PLACEHOLDER : date ? Kind.DATE : Kind.OTHER;
    return new Word(text, kind, point, comma);
  }

  /** Spares the codes of click logs the patterns for written numbers and dates. */
  private static boolean isLettersAndDigits(byte[] bytes) {
    for (byte letter : bytes) {
      if (letter < 0 || !Character.isLetterOrDigit(letter)) {
        return false;
      }
    }
    return true;
  }

  boolean isNumber() {
    return kind == Kind.NUMBER || kind == Kind.FORMATTED || kind == Kind.ZERO_PADDED;
  }
}
