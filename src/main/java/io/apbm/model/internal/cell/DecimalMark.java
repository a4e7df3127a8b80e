package io.apbm.model.internal.cell;

import java.nio.charset.StandardCharsets;
import java.text.Normalizer;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The two ways to write a number: 1,234.5 and 1.234,5. */
public enum DecimalMark {
  POINT('.', ','),
  COMMA(',', '.');

  /** From here on a double cannot tell whole numbers apart. */
  public static final double INEXACT = 0x1p53;

  private static final Pattern INFINITY = Pattern.compile("(?i)[+-]?(inf|infinity|∞)");

  private final char mark;
  private final Pattern written;

  DecimalMark(char mark, char grouping) {
    this.mark = mark;
    String separator = "[" + grouping + " '’]";
    String grouped =
        "[1-9]\\d{0,2}(?:%1$s\\d{3})++|[1-9]\\d?(?:%1$s\\d\\d)+,\\d{3}".formatted(separator);
    String before = "(?<before>[-+(]?)(?:\\p{Sc} ?(?<inner>-?))?";
    String digits = "(?<whole>%s|\\d*+)(?:[%s](?<fraction>\\d*+))?".formatted(grouped, mark);
    String after = "(?<exponent>[eE][-+]?\\d++)?(?: ?(?<unit>[%\\p{Sc}]))?(?<after>[-)]?)";
    written = Pattern.compile(before + digits + after);
  }

  /** Matches a number with this mark, in the named groups that {@link #parseWritten} reads. */
  public String pattern() {
    return written.pattern();
  }

  /** The number that this trimmed text stands for, or NaN if it is none. */
  public double parse(String text) {
    double plain = parsePlain(text);
    return Double.isNaN(plain) ? parseWritten(text) : plain;
  }

  /** Reads only what programs write: a sign, digits, the mark and an exponent. Otherwise NaN. */
  public double parsePlain(String text) {
    if (mark != '.' && text.indexOf('.') >= 0) {
      return Double.NaN;
    }
    byte[] bytes = text.replace(mark, '.').getBytes(StandardCharsets.ISO_8859_1);
    return PlainNumbers.parse(bytes, 0, bytes.length);
  }

  /** Reads what people and spreadsheets write: grouping, currency, percent and their minuses. */
  private double parseWritten(String text) {
    if (text.isEmpty() || text.length() > PlainNumbers.LONGEST) {
      return Double.NaN;
    }
    if (Character.isLetter(text.charAt(0)) && Character.toLowerCase(text.charAt(0)) != 'i') {
      return Double.NaN;
    }
    if (INFINITY.matcher(text).matches()) {
      return text.startsWith("-") ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
    }
    // Folding would turn a superscript or a fraction into plain digits of another value.
    if (text.chars().anyMatch(letter -> Character.getType(letter) == Character.OTHER_NUMBER)) {
      return Double.NaN;
    }
    String folded =
        Normalizer.normalize(text, Normalizer.Form.NFKC).replace('−', '-').replace('–', '-');
    Matcher parts = written.matcher(folded);
    if (!parts.matches()) {
      return Double.NaN;
    }
    String sign = parts.group("before") + group(parts, "inner") + parts.group("after");
    String digits = parts.group("whole").replaceAll("\\D", "") + "." + group(parts, "fraction");
    boolean negative = sign.equals("-") || sign.equals("()");
    if (digits.equals(".") || !(negative || sign.isEmpty() || sign.equals("+"))) {
      return Double.NaN;
    }
    double size = Double.parseDouble(digits + group(parts, "exponent"));
    return (negative ? -size : size) / (group(parts, "unit").equals("%") ? 100 : 1);
  }

  private static String group(Matcher parts, String name) {
    return Objects.toString(parts.group(name), "");
  }

  /** Whether the text is a number with either mark. */
  public static boolean isNumber(String text) {
    return !Double.isNaN(POINT.parse(text)) || !Double.isNaN(COMMA.parse(text));
  }
}
