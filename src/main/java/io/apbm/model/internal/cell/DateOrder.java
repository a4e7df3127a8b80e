package io.apbm.model.internal.cell;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The two ways to read a date such as 01/02/2025. Both read dates that leave no doubt. */
public enum DateOrder {
  MONTH_FIRST,
  DAY_FIRST;

  private static final List<String> MONTHS =
      List.of("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec");

  /** A year of two digits from here on is of the last century, as in POSIX. */
  private static final int PIVOT = 69;

  private static final Pattern WRITTEN =
      Pattern.compile(
          "(?i)(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
              + "(?<first>\\d{1,4}|[a-z]{3,9}\\.?)(?<mark>[-/. ]) ?(?<second>\\d\\d?|[a-z]{3,9}\\.?)(?:\\k<mark> ?|,? )(?<third>\\d{1,4})"
              + "(?:(?:T|,? +)(?<hour>\\d\\d?):(?<minute>\\d\\d)(?::(?<seconds>\\d\\d)(?:[.,](?<fraction>\\d{1,9}))?)?"
              + " ?(?<half>[ap]m)? ?(?<zone>Z|UTC|GMT|[-+]\\d\\d(?::?\\d\\d)?)?)?");

  /** Null if it is no date in this order. One with an offset is given in UTC. */
  public @Nullable LocalDateTime parse(String text) {
    return parse(text, ZoneOffset.UTC);
  }

  /** The same, with one that has an offset given as the clock in this zone shows it. */
  @Nullable LocalDateTime parse(String text, ZoneId clock) {
    Matcher parts = WRITTEN.matcher(text);
    try {
      return parts.matches() ? atItsTime(dateOf(parts), parts, clock) : null;
    } catch (DateTimeException | NumberFormatException impossible) {
      return null;
    }
  }

  /** The orders in which it is a date. */
  public static Set<DateOrder> reading(String text) {
    return Arrays.stream(values())
        .filter(order -> order.parse(text) != null)
        .collect(Collectors.toCollection(() -> EnumSet.noneOf(DateOrder.class)));
  }

  public static boolean isAmbiguous(String text) {
    return reading(text).size() > 1
        && !Objects.equals(MONTH_FIRST.parse(text), DAY_FIRST.parse(text));
  }

  private LocalDate dateOf(Matcher parts) {
    String first = parts.group("first");
    String second = parts.group("second");
    String third = parts.group("third");
    if (first.matches("\\d{4}") && third.length() <= 2) {
      return LocalDate.of(Integer.parseInt(first), month(second), Integer.parseInt(third));
    }
    boolean dotted = parts.group("mark").equals(".");
    // With points and a short year it may as well be a version, such as 1.10.12.
    if (third.length() != 4
        && !(third.length() == 2 && (!dotted || first.length() + second.length() >= 4))) {
      throw new DateTimeException("no year");
    }
    int year = Integer.parseInt(third);
    year += third.length() == 4 ? 0 : year >= PIVOT ? 1900 : 2000;
    boolean monthFirst = isName(first) || (!isName(second) && !dotted && this == MONTH_FIRST);
    return LocalDate.of(
        year, month(monthFirst ? first : second), Integer.parseInt(monthFirst ? second : first));
  }

  private static boolean isName(String part) {
    return Character.isLetter(part.charAt(0));
  }

  private static int month(String part) {
    return isName(part)
        ? MONTHS.indexOf(part.substring(0, 3).toLowerCase(Locale.ROOT)) + 1
        : Integer.parseInt(part);
  }

  private static LocalDateTime atItsTime(LocalDate date, Matcher parts, ZoneId clock) {
    UnaryOperator<String> digits = name -> Objects.requireNonNullElse(parts.group(name), "0");
    int hour = Integer.parseInt(digits.apply("hour"));
    String half = parts.group("half");
    LocalDateTime time =
        date.atTime(
            half == null ? hour : hour % 12 + (half.equalsIgnoreCase("pm") ? 12 : 0),
            Integer.parseInt(digits.apply("minute")),
            Integer.parseInt(digits.apply("seconds")),
            1000 * Integer.parseInt((digits.apply("fraction") + "00000").substring(0, 6)));
    String zone = parts.group("zone");
    return zone == null
        ? time
        : time.atOffset(isName(zone) ? ZoneOffset.UTC : ZoneOffset.of(zone))
            .atZoneSameInstant(clock)
            .toLocalDateTime();
  }
}
