package io.apbm.model.internal.cell;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.fasterxml.jackson.core.io.NumberInput;
import java.util.stream.IntStream;

/**
 * Reads numbers as programs write them, straight from a line's bytes. The libraries throw on a cell
 * that is none, which makes a column of dates a hundred times slower.
 */
public final class PlainNumbers {
  /** Longer than any double written out in full. */
  static final int LONGEST = 1100;

  /** Up to here the digits are an exact double, so one division rounds correctly. */
  private static final int EXACT_DIGITS = 15;

  private static final double[] POWERS_OF_TEN =
      IntStream.rangeClosed(0, EXACT_DIGITS).mapToDouble(power -> Math.pow(10, power)).toArray();

  private PlainNumbers() {}

  /** The value of a sign, digits, a decimal point and an exponent. Of anything else, NaN. */
  public static double parse(byte[] bytes, int from, int to) {
    int first = afterSign(bytes, from, to);
    int point = -1;
    long mantissa = 0;
    int at = first;
    for (; at < to; at++) {
      int digit = bytes[at] - '0';
      if (digit >= 0 && digit <= 9) {
        mantissa = mantissa * 10 + digit;
      } else if (bytes[at] == '.' && point < 0) {
        point = at;
      } else {
        break;
      }
    }
    int digits = at - first - (point < 0 ? 0 : 1);
    if (digits == 0 || to - from > LONGEST || (at < to && !isExponent(bytes, at, to))) {
      return Double.NaN;
    }
    if (at == to && digits <= EXACT_DIGITS) {
      return (bytes[from] == '-' ? -mantissa : mantissa)
          / POWERS_OF_TEN[point < 0 ? 0 : to - point - 1];
    }
    return NumberInput.parseDouble(new String(bytes, from, to - from, ISO_8859_1), true);
  }

  private static int afterSign(byte[] bytes, int from, int to) {
    return from < to && (bytes[from] == '-' || bytes[from] == '+') ? from + 1 : from;
  }

  private static boolean isExponent(byte[] bytes, int from, int to) {
    int first = afterSign(bytes, from + 1, to);
    return (bytes[from] == 'e' || bytes[from] == 'E') && first < to && areDigits(bytes, first, to);
  }

  private static boolean areDigits(byte[] bytes, int from, int to) {
    int at = from;
    while (at < to && bytes[at] >= '0' && bytes[at] <= '9') {
      at++;
    }
    return at == to;
  }

  /** Whether this is a code such as 00501. */
  public static boolean isZeroPadded(byte[] bytes, int from, int to) {
    return to - from > 1 && bytes[from] == '0' && areDigits(bytes, from, to);
  }

  /** How a plain number is written, as a code of {@link ScalarColumn}. */
  public static int markOf(byte[] bytes, int from, int to) {
    int first = afterSign(bytes, from, to);
    int point = first;
    while (point < to && bytes[point] != '.') {
      point++;
    }
    if (point == to) {
      return ScalarColumn.UNMARKED;
    }
    boolean grouped =
        point == to - 4
            && point > first
            && point - first <= 3
            && bytes[first] != '0'
            && areDigits(bytes, point + 1, to);
    return grouped ? ScalarColumn.MAYBE_GROUPED : ScalarColumn.POINTED;
  }
}
