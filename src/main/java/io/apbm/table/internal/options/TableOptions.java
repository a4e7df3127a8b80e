package io.apbm.table.internal.options;

import io.apbm.table.internal.batch.CellFormat;
import io.apbm.table.internal.batch.DecimalMark;
import io.apbm.table.internal.message.Text;
import io.apbm.table.internal.message.UsageException;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.BooleanUtils;
import org.jspecify.annotations.Nullable;

/**
 * The options that were given, as one immutable value. Each is kept as text, and refused at once
 * unless it has the form of its kind. Whoever uses an option knows its default and its range.
 */
public final class TableOptions {
  public static final TableOptions NONE = new TableOptions(Map.of());

  private final Map<TableOption, List<String>> given;

  private TableOptions(Map<TableOption, List<String>> given) {
    this.given = given;
  }

  /** From values by name, as {@link TableOption#named} and {@link #with} take them. */
  public static TableOptions of(Map<String, ?> values, List<TableOption> allowed) {
    TableOptions options = NONE;
    for (Map.Entry<String, ?> value : values.entrySet()) {
      options = options.with(TableOption.named(value.getKey(), allowed), value.getValue());
    }
    return options;
  }

  /**
   * With one more, which is a single value, an array, a collection or a map. Null changes nothing.
   */
  public TableOptions with(TableOption option, @Nullable Object value) {
    if (value == null) {
      return this;
    }
    List<String> words = words(option, value).toList();
    if (option == TableOption.FEATURES && words.isEmpty()) {
      throw new UsageException("--features names no column. Leave it out to use all.");
    }
    Map<TableOption, List<String>> more = new HashMap<>(given);
    more.put(
        option,
        switch (option.kind()) {
          case TEXTS, PAIRS -> words;
          case NUMBERS, GRID -> List.of(String.join(",", words));
          default -> List.of(single(option, words));
        });
    TableOptions options = new TableOptions(more);
    options.checkForm(option);
    return options;
  }

  private static Stream<String> words(TableOption option, @Nullable Object value) {
    if (value instanceof Map<?, ?> pairs) {
      return pairs.entrySet().stream()
          .flatMap(
              pair ->
                  option.kind() == TableOption.Kind.PAIRS
                      ? Stream.of(String.valueOf(pair.getKey()), String.valueOf(pair.getValue()))
                      : Stream.of(pair.getKey() + "=" + pair.getValue()));
    }
    if (value instanceof Collection<?> items) {
      return items.stream().flatMap(item -> words(option, item));
    }
    if (value != null && value.getClass().isArray()) {
      return IntStream.range(0, java.lang.reflect.Array.getLength(value))
          .boxed()
          .flatMap(at -> words(option, java.lang.reflect.Array.get(value, at)));
    }
    return Stream.of(String.valueOf(value));
  }

  private static String single(TableOption option, List<String> words) {
    if (words.size() != 1) {
      throw new UsageException(
          option.flag()
              + " takes "
              + (option.kind() == TableOption.Kind.COLUMN ? "the name of one column" : "one value")
              + ", not "
              + Text.count(words.size(), "value")
              + ".");
    }
    return words.get(0);
  }

  private void checkForm(TableOption option) {
    switch (option.kind()) {
      case INTEGER -> integer(option);
      case LONG -> longInteger(option);
      case NUMBER -> number(option);
      case NUMBERS -> numbers(option);
      case GRID -> new ObjectiveOptions(this).grid(option);
      case SWITCH, BOOLEAN -> truth(option);
      case PAIRS -> {
        if (texts(option).size() % 2 != 0) {
          throw new UsageException(option.flag() + " takes pairs of values.");
        }
      }
      case TEXT, COLUMN, TEXTS -> {}
    }
  }

  public boolean has(TableOption option) {
    return given.containsKey(option);
  }

  public List<String> texts(TableOption option) {
    return given.getOrDefault(option, List.of());
  }

  public @Nullable String text(TableOption option) {
    return has(option) ? texts(option).get(0) : null;
  }

  public @Nullable Integer integer(TableOption option) {
    return parsed(option, "a whole number", text -> new BigDecimal(text).intValueExact());
  }

  public @Nullable Long longInteger(TableOption option) {
    return parsed(option, "a whole number", text -> new BigDecimal(text).longValueExact());
  }

  public @Nullable Double number(TableOption option) {
    return parsed(option, "a number", Double::valueOf);
  }

  public @Nullable Boolean truth(TableOption option) {
    return parsed(
        option,
        "true or false",
        text -> BooleanUtils.toBoolean(text.toLowerCase(Locale.ROOT), "true", "false"));
  }

  /** Whether a switch was given, and not as false. */
  public boolean isOn(TableOption option) {
    return Boolean.TRUE.equals(truth(option));
  }

  /** Empty if it was not given. */
  public double[] numbers(TableOption option) {
    double[] numbers =
        texts(option).stream()
            .flatMap(list -> Stream.of(list.split(",", -1)))
            .mapToDouble(word -> DecimalMark.POINT.parse(word.strip()))
            .toArray();
    if (Arrays.stream(numbers).anyMatch(Double::isNaN)) {
      throw refusal(option, "numbers separated by commas");
    }
    return numbers;
  }

  public CellFormat cellFormat() {
    return new CellFormat(
        parsed(
            TableOption.DECIMAL,
            "point or comma",
            text -> DecimalMark.valueOf(text.toUpperCase(Locale.ROOT))),
        texts(TableOption.MISSING));
  }

  private <T> @Nullable T parsed(TableOption option, String form, Function<String, T> parser) {
    String text = text(option);
    try {
      return text == null ? null : parser.apply(text.strip());
    } catch (IllegalArgumentException | ArithmeticException malformed) {
      throw refusal(option, form);
    }
  }

  private UsageException refusal(TableOption option, String form) {
    return new UsageException(
        option.flag() + " takes " + form + ", not " + Text.quote(texts(option).get(0)) + ".");
  }
}
