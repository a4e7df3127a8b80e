package io.apbm.table.internal.options;

import static io.apbm.model.internal.message.UsageException.refuseIf;

import io.apbm.model.internal.cell.DecimalMark;
import io.apbm.model.internal.message.Text;
import io.apbm.model.internal.message.UsageException;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.function.DoublePredicate;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.commons.lang3.BooleanUtils;
import org.apache.commons.lang3.Validate;

/**
 * What an option's value may be.
 *
 * @param placeholder what stands for it in help
 * @param byDefault as the user would write it; empty for none
 * @param range in words
 */
public record OptionForm(
    Kind kind, String placeholder, String byDefault, String range, Predicate<Object> isInRange) {
  /** The type of the value. */
  public enum Kind {
    TEXT,
    /** The name of one column. */
    COLUMN,
    TEXTS,
    /** Texts that come two at a time. */
    PAIRS,
    INTEGER,
    LONG,
    NUMBER,
    NUMBERS,
    /** One number to use, or several to choose from, or none for 'auto'. */
    GRID,
    /** Off unless it is given. */
    SWITCH,
    /** True or false, with either as the default. */
    BOOLEAN
  }

  static final OptionForm COLUMN = of(Kind.COLUMN, "COLUMN");
  static final OptionForm COLUMNS = of(Kind.TEXTS, "COLUMN,...");
  static final OptionForm SWITCH = of(Kind.SWITCH, "");
  static final OptionForm TRUTH = of(Kind.BOOLEAN, "BOOL");
  static final OptionForm NUMBERS = of(Kind.NUMBERS, "X,...");

  static OptionForm of(Kind kind, String placeholder) {
    return new OptionForm(kind, placeholder, "", "", value -> true);
  }

  static OptionForm whole(int least, int most) {
    String range =
        most == Integer.MAX_VALUE
            ? least + " or more"
            : "from " + least + " to " + Text.whole(most);
    return of(Kind.INTEGER, "N").within(range, value -> value >= least && value <= most);
  }

  static OptionForm atLeast(int least) {
    return whole(least, Integer.MAX_VALUE);
  }

  static OptionForm number(String range, DoublePredicate test) {
    return of(Kind.NUMBER, "X").within(range, test);
  }

  /** A word that matches the pattern, in any letter case. */
  static OptionForm name(String range, String pattern) {
    return new OptionForm(
        Kind.TEXT, "NAME", "", range, value -> value.toString().strip().matches("(?i)" + pattern));
  }

  OptionForm within(String words, DoublePredicate test) {
    Predicate<Object> isWithin =
        value -> {
          double[] all =
              value instanceof Number one ? new double[] {one.doubleValue()} : (double[]) value;
          return Arrays.stream(all).allMatch(test.and(Double::isFinite));
        };
    return new OptionForm(kind, placeholder, byDefault, words, isWithin);
  }

  OptionForm or(String value) {
    return new OptionForm(kind, placeholder, value, range, isInRange);
  }

  /** The value that these words give the option with this flag, in the type of its param. */
  Object parse(String flag, List<String> words) {
    boolean isList = EnumSet.of(Kind.TEXTS, Kind.PAIRS, Kind.NUMBERS, Kind.GRID).contains(kind);
    String one = kind == Kind.COLUMN ? "the name of one column" : "one value";
    String count = Text.count(words.size(), "value");
    refuseIf(!isList && words.size() != 1, flag + " takes {}, not {}.", one, count);
    String text = String.join(",", words);
    Object value;
    try {
      value = typed(words, text.strip());
    } catch (IllegalArgumentException | ArithmeticException malformed) {
      throw UsageException.of(
          flag + " takes {}, not '{}'.",
          switch (kind) {
            case INTEGER, LONG -> "a whole number";
            case NUMBER -> "a number";
            case NUMBERS -> "numbers separated by commas";
            case PAIRS -> "pairs of values";
            default -> "true or false";
          },
          text);
    }
    String wanted = value instanceof Double x && !Double.isFinite(x) ? "a finite number" : range;
    refuseIf(!isInRange.test(value), flag + " must be {}, not {}.", wanted, Text.printable(text));
    return value;
  }

  private Object typed(List<String> words, String text) {
    Stream<String> items = Stream.of(text.split(",", -1)).map(String::strip);
    Validate.isTrue(kind != Kind.PAIRS || words.size() % 2 == 0);
    return switch (kind) {
      case TEXT, COLUMN -> words.get(0);
      case TEXTS, PAIRS -> words.toArray(String[]::new);
      case INTEGER -> new BigDecimal(text).intValueExact();
      case LONG -> new BigDecimal(text).longValueExact();
      case NUMBER -> Double.valueOf(text);
      case SWITCH, BOOLEAN ->
          BooleanUtils.toBoolean(text.toLowerCase(Locale.ROOT), "true", "false");
      case NUMBERS -> items.mapToDouble(DecimalMark.POINT::parse).peek(Validate::notNaN).toArray();
      // 0,01 is a decimal comma, and not a list of 0 and 1.
      case GRID ->
          placeholder.endsWith("auto") && text.equalsIgnoreCase("auto")
              ? new double[0]
              : text.matches("0,0\\d+")
                  ? new double[] {Double.NaN}
                  : items.mapToDouble(DecimalMark.POINT::parsePlain).toArray();
    };
  }
}
