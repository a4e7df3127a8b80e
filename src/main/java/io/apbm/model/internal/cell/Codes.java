package io.apbm.model.internal.cell;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One spelling for a code, whichever numeric type it has passed through. */
public final class Codes {
  public static final String WHOLE = "^[+]?(-?[0-9]+)([.]0*)?$";

  /** As Java, R and Python write a large double. A code such as 12e3 is neither. */
  public static final String SCIENTIFIC = "^-?[0-9]([.][0-9]+E[0-9]+|([.][0-9]+)?e[+][0-9]+)$";

  private static final Pattern WHOLE_PATTERN = Pattern.compile(WHOLE);
  private static final Pattern SCIENTIFIC_PATTERN = Pattern.compile(SCIENTIFIC);

  /** What Spark's longest decimal cannot hold. */
  private static final double TOO_LARGE = 1e38;

  private Codes() {}

  /** The same for 41, +41, 41.0 and 4.1E1, but not for 3.1 and 3.10, or 1 and 01. */
  public static String ofText(String text) {
    if (text.indexOf('.') < 0 && text.indexOf('+') < 0) {
      return text;
    }
    Matcher whole = WHOLE_PATTERN.matcher(text);
    if (whole.matches()) {
      return whole.group(1);
    }
    return SCIENTIFIC_PATTERN.matcher(text).matches() ? ofNumber(text) : text;
  }

  /** The same for all spellings of a value. Whole numbers keep every digit. */
  public static String ofNumber(String text) {
    double number = DecimalMark.POINT.parsePlain(text);
    if (!(Math.abs(number) < TOO_LARGE)) {
      return text;
    }
    if (number != Math.rint(number)) {
      return Double.toString(number);
    }
    return Math.abs(number) < 0x1p53
        ? Long.toString((long) number)
        : new BigDecimal(text).setScale(0, RoundingMode.HALF_UP).toPlainString();
  }
}
