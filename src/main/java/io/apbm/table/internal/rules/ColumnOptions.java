package io.apbm.table.internal.rules;

import io.apbm.table.internal.batch.Table;
import io.apbm.table.internal.options.TableOption;
import io.apbm.table.internal.options.TableOptions;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The options that give the columns their roles, with their defaults. */
public record ColumnOptions(TableOptions given) {
  public String label() {
    return Objects.requireNonNullElse(given.text(TableOption.LABEL), "label");
  }

  int minCount() {
    return Objects.requireNonNullElse(given.integer(TableOption.MIN_COUNT), 1);
  }

  int hashSize() {
    return Objects.requireNonNullElse(given.integer(TableOption.HASH_SIZE), 1 << 18);
  }

  /** The position of the column that an option names, or {@link Roles#NONE} if it was not given. */
  int column(Table table, TableOption option) {
    String name = given.text(option);
    return name == null ? Roles.NONE : table.column(option.flag(), name);
  }

  /** The positions of the columns that an option lists. */
  Set<Integer> columns(Table table, TableOption option) {
    return given.texts(option).stream()
        .flatMap(value -> Roles.names(table, value))
        .map(name -> table.column(option.flag(), name))
        .collect(Collectors.toCollection(HashSet::new));
  }

  /** The names that the user expects the header to hold. */
  public List<String> mentioned() {
    Stream<String> listed =
        Stream.of(
                TableOption.FEATURES,
                TableOption.EXCLUDE,
                TableOption.CATEGORICAL,
                TableOption.NUMERIC,
                TableOption.HASH)
            .flatMap(option -> given.texts(option).stream());
    return Stream.concat(Stream.of(label()), listed)
        .flatMap(names -> Stream.concat(Stream.of(names), Stream.of(names.split(",", -1))))
        .filter(name -> !name.isBlank())
        .toList();
  }
}
