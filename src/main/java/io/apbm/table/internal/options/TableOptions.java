package io.apbm.table.internal.options;

import static io.apbm.model.internal.message.UsageException.refuseIf;

import io.apbm.model.internal.cell.DecimalMark;
import io.apbm.table.internal.batch.CellFormat;
import java.lang.reflect.Array;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The options that were given, as an immutable value. One of a wrong form is refused at once. */
public final class TableOptions {
  public static final TableOptions NONE = new TableOptions(Map.of());

  private final Map<TableOption, Object> given;

  private TableOptions(Map<TableOption, Object> given) {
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

  /** With one more: a single value, an array, a collection or a map. Null changes nothing. */
  public TableOptions with(TableOption option, @Nullable Object value) {
    if (value == null) {
      return this;
    }
    boolean isAuto =
        option == TableOption.REG_PARAM && value instanceof double[] grid && grid.length == 0;
    List<String> words = isAuto ? List.of("auto") : words(option, value).toList();
    refuseIf(
        option == TableOption.FEATURES && words.isEmpty(),
        "--features names no column. Leave it out to use all.");
    Map<TableOption, Object> more = new HashMap<>(given);
    more.put(option, option.form().parse(option.flag(), words));
    return new TableOptions(more);
  }

  private static Stream<String> words(TableOption option, @Nullable Object value) {
    if (value instanceof Map<?, ?> pairs) {
      boolean isJoined = option.kind() != OptionForm.Kind.PAIRS;
      return pairs.entrySet().stream()
          .map(
              pair ->
                  List.of(
                      "" + pair.getKey(),
                      String.join(",", words(option, pair.getValue()).toList())))
          .flatMap(pair -> isJoined ? Stream.of(String.join("=", pair)) : pair.stream());
    }
    if (value instanceof Collection<?> items) {
      return items.stream().flatMap(item -> words(option, item));
    }
    if (value != null && value.getClass().isArray()) {
      return IntStream.range(0, Array.getLength(value))
          .boxed()
          .flatMap(at -> words(option, Array.get(value, at)));
    }
    return Stream.of(String.valueOf(value));
  }

  /** Those that were given, in the order of their declaration. A switch that is off is none. */
  public Map<TableOption, Object> given() {
    Map<TableOption, Object> all = new TreeMap<>(given);
    all.keySet().removeIf(option -> option.kind() == OptionForm.Kind.SWITCH && !isOn(option));
    return all;
  }

  /** Whether any of these was given. */
  public boolean has(TableOption... options) {
    return Stream.of(options).anyMatch(given::containsKey);
  }

  /** As it was given, or else its default. */
  public Object value(TableOption option) {
    return has(option)
        ? Objects.requireNonNull(given.get(option))
        : option.form().parse(option.flag(), List.of(option.form().byDefault()));
  }

  /** Empty if it has no value. */
  public String text(TableOption option) {
    return has(option) ? (String) value(option) : option.form().byDefault();
  }

  public List<String> texts(TableOption option) {
    return has(option) ? List.of((String[]) value(option)) : List.of();
  }

  public int whole(TableOption option) {
    return (Integer) value(option);
  }

  public double real(TableOption option) {
    return (Double) value(option);
  }

  /** One of a few names, in lower case. */
  public String word(TableOption option) {
    return text(option).strip().toLowerCase(Locale.ROOT);
  }

  public double[] numbers(TableOption option) {
    return (double[]) value(option);
  }

  public boolean isOn(TableOption option) {
    return has(option) ? (Boolean) value(option) : option.form().byDefault().equals("true");
  }

  public <E extends Enum<E>> E choice(TableOption option, Class<E> type) {
    return Enum.valueOf(type, text(option).strip().toUpperCase(Locale.ROOT));
  }

  /** Whether the model is one of curves, pairs and shrunken levels. */
  public boolean asksForEffects() {
    return has(TableOption.CURVES, TableOption.PAIRS);
  }

  public CellFormat cellFormat() {
    return new CellFormat(
        has(TableOption.DECIMAL) ? choice(TableOption.DECIMAL, DecimalMark.class) : null,
        texts(TableOption.MISSING));
  }
}
