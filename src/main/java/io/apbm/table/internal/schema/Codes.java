package io.apbm.table.internal.schema;

import io.apbm.table.internal.batch.DecimalMark;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * One spelling for a code, whichever numeric type it has passed through. Each rule is here twice:
 * for the encoder, and in Spark SQL for the stock pipeline.
 */
public final class Codes {
  private static final String WHOLE = "^[+]?(-?[0-9]+)([.]0*)?$";

  /** As Java, R and Python write a large double. A code such as 12e3 is neither. */
  private static final String SCIENTIFIC = "^-?[0-9]([.][0-9]+E[0-9]+|([.][0-9]+)?e[+][0-9]+)$";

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

  static String ofTextInSql(String text) {
    return "CASE WHEN %1$s RLIKE '%2$s' THEN regexp_extract(%1$s, '%2$s', 1) WHEN %1$s RLIKE '%3$s' THEN %4$s ELSE %1$s END"
        .formatted(text, WHOLE, SCIENTIFIC, ofNumberInSql(text));
  }

  /** The same for all spellings of a value. Whole numbers keep every digit. */
  static String ofNumber(String text) {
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

  static String ofNumberInSql(String text) {
    String number = "try_cast(" + text + " AS DOUBLE)";
    return "coalesce(IF(%1$s %% 1 = 0, CAST(try_cast(%2$s AS DECIMAL(38, 0)) AS STRING), CAST(%1$s AS STRING)), %2$s)"
        .formatted(number, text);
  }
}
