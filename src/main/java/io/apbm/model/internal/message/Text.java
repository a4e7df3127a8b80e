package io.apbm.model.internal.message;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.function.ToIntFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.commons.text.similarity.LevenshteinDistance;

/** Wording for messages and reports, the same in every locale. */
public final class Text {
  private static final int LONGEST_QUOTE = 60;
  private static final int LONGEST_LIST = 12;
  private static final Pattern CONTROL = Pattern.compile("[\\p{Cc}&&[^\\n]]");

  private Text() {}

  /** A value from the user's file, cut to a readable length and kept on one line. */
  public static String quote(String value) {
    String line = value.replace("\n", "\\n");
    boolean fits = line.length() <= LONGEST_QUOTE;
    return "'" + (fits ? line : line.substring(0, LONGEST_QUOTE) + "...") + "'";
  }

  /** A column's name for Spark SQL. */
  public static String identifier(String name) {
    return "`" + name.replace("`", "``") + "`";
  }

  /** Of a struct's field, by the names that lead to it. */
  public static String identifier(List<String> path) {
    return path.stream().map(Text::identifier).collect(Collectors.joining("."));
  }

  public static String list(Collection<String> values) {
    String shown =
        values.stream().limit(LONGEST_LIST).map(Text::quote).collect(Collectors.joining(", "));
    int rest = values.size() - LONGEST_LIST;
    return rest > 0 ? shown + " and " + whole(rest) + " more" : shown;
  }

  /** For example "1 row" or "4,601 rows". */
  public static String count(long count, String noun) {
    String plural = noun + (noun.endsWith("s") ? "es" : "s");
    return whole(count) + " " + (count == 1 ? noun : plural);
  }

  public static String whole(long number) {
    return String.format(Locale.ROOT, "%,d", number);
  }

  /** The number to so many significant digits, with an exponent only where it is shorter. */
  public static String number(double value, int digits) {
    if (!Double.isFinite(value)) {
      return Double.toString(value);
    }
    BigDecimal rounded = new BigDecimal(value).round(new MathContext(digits)).stripTrailingZeros();
    double size = Math.abs(value);
    if (size == 0 || (size >= 1e-4 && size < 1e9)) {
      return rounded.toPlainString();
    }
    return String.format(Locale.ROOT, "%." + (rounded.precision() - 1) + "e", rounded);
  }

  /** With as few digits as tell it from every other double. */
  public static String exact(double value) {
    return value == Math.rint(value) && Math.abs(value) < 1e15
        ? Long.toString((long) value)
        : Double.toString(value);
  }

  /** Keeps a file's control characters from steering the terminal. */
  public static String printable(String text) {
    return CONTROL.matcher(text).replaceAll("?");
  }

  /** The first line of a failure's message. */
  public static String firstLine(Throwable failure) {
    return Objects.toString(failure.getMessage(), "").lines().findFirst().orElse("no details");
  }

  /** The candidate that a misspelt name most likely stands for, whatever the letter case. */
  public static Optional<String> nearest(String name, Collection<String> candidates) {
    LevenshteinDistance within = new LevenshteinDistance(Math.min(2, name.length() / 3));
    ToIntFunction<String> distance =
        other -> within.apply(name.toLowerCase(Locale.ROOT), other.toLowerCase(Locale.ROOT));
    return candidates.stream()
        .filter(other -> distance.applyAsInt(other) >= 0)
        .min(Comparator.comparingInt(distance));
  }
}
