package io.apbm.model.internal.cell;

import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Finds a value among the classes of a label or the categories of a column. */
public final class Levels implements Serializable {
  public static final int UNKNOWN = -1;

  /** A whole bound of an interval, which pandas writes as 30 or, beside a gap, as 30.0. */
  private static final Pattern BOUND =
      Pattern.compile("(?<=^[(\\[]|, )(-?\\d+)(\\.0)?(?=, |[)\\]]$)");

  private static final Map<String, String> TRUTHS =
      Map.of("true", "1", "false", "0", "1", "true", "0", "false");

  private final List<String> names;
  private final boolean numbersAreCodes;

  // Made on first use, since most values are spelt as in training.
  private transient @Nullable Map<String, Integer> exact;
  private transient @Nullable Map<String, Integer> ofTexts;
  private transient @Nullable Map<String, Integer> ofNumbers;

  /** Numbers that are codes are compared by {@link #asCode}, and others by {@link #asValue}. */
  public Levels(List<String> names, boolean numbersAreCodes) {
    this.names = names.stream().map(Cells::text).toList();
    this.numbersAreCodes = numbersAreCodes;
  }

  /** The place among a label's classes of one that an option names. */
  public static int classOf(String given, List<String> classes) {
    return new Levels(classes, false).indexOf(Cells.text(given), false);
  }

  /** The level with this spelling, or else the only one that is alike. */
  public int indexOf(String text, boolean typed) {
    exact = exact == null ? index(UnaryOperator.identity()) : exact;
    Integer index = exact.get(text);
    return index != null ? index : byKey(typed).getOrDefault(keyOf(text, typed), UNKNOWN);
  }

  /** What alike values share. A typed number has no spelling, and so goes by its value. */
  public String keyOf(String text, boolean typed) {
    return numbersAreCodes && !typed ? asCode(text) : asValue(text);
  }

  /** The level that each key stands for, or {@link #UNKNOWN} where several share it. */
  public Map<String, Integer> byKey(boolean typed) {
    if (ofTexts == null || ofNumbers == null) {
      ofTexts = index(name -> keyOf(name, false));
      ofNumbers = index(Levels::asValue);
      for (int at = 0; at < names.size(); at++) {
        for (String alias : aliasesOf(names.get(at))) {
          ofTexts.putIfAbsent(keyOf(alias, false), at);
          ofNumbers.putIfAbsent(asValue(alias), at);
        }
      }
      // Of 7 and 07, or 3.1 and 3.10, a number is the one that is written as numbers are.
      Map<String, Integer> codes = ofTexts;
      ofNumbers.replaceAll(
          (key, level) -> level == UNKNOWN ? codes.getOrDefault(key, UNKNOWN) : level);
    }
    return typed ? ofNumbers : ofTexts;
  }

  /** A level in other types: a boolean as a number and back, a widened float, an interval. */
  private static List<String> aliasesOf(String name) {
    double number = DecimalMark.POINT.parsePlain(name);
    String truth = name.length() <= "false".length() ? TRUTHS.get(asCode(name)) : null;
    if (truth != null) {
      return List.of(truth);
    }
    if (number == (float) number
        && number != Math.rint(number)
        && name.length() > Float.toString((float) number).length() + 2) {
      return List.of(Float.toString((float) number));
    }
    return name.contains(", ")
        ? List.of(BOUND.matcher(name).replaceAll("$1"), BOUND.matcher(name).replaceAll("$1.0"))
        : List.of();
  }

  private Map<String, Integer> index(UnaryOperator<String> key) {
    Map<String, Integer> index = new LinkedHashMap<>();
    for (int at = 0; at < names.size(); at++) {
      index.merge(key.apply(names.get(at)), at, (first, second) -> UNKNOWN);
    }
    return index;
  }

  /** The same for 1, +1 and 1.0, and for yes and Yes, but not for 3.1 and 3.10, or 1 and 01. */
  public static String asCode(String text) {
    return Cells.fold(Codes.ofText(text));
  }

  /** The same for all spellings of a number, and for yes and Yes. */
  public static String asValue(String text) {
    return Cells.fold(Codes.ofNumber(text));
  }
}
