package io.apbm.table.internal.rules;

import static io.apbm.model.internal.message.UsageException.refuseIf;

import io.apbm.model.internal.cell.Cells;
import io.apbm.model.internal.cell.Input;
import io.apbm.model.internal.cell.Levels;
import io.apbm.model.internal.message.UsageException;
import io.apbm.table.internal.batch.Table;
import io.apbm.table.internal.options.TableOption;
import io.apbm.table.internal.options.TableOptions;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** The reference levels that the options ask for. */
final class References {
  private final Map<String, String> named = new TreeMap<>();
  private final Map<String, List<String>> declared = new HashMap<>();

  /** The earlier ones, by column, give way to the options. */
  References(Table table, TableOptions options, Map<String, String> earlier) {
    earlier.forEach((column, level) -> declared.put(column, List.of(level)));
    for (String given : options.texts(TableOption.REFERENCE)) {
      if (given.strip().equalsIgnoreCase("declared")) {
        refuseIf(
            table.traits().levels().isEmpty(),
            "--reference 'declared' needs a column of a data frame that declares the order of its levels, such as a pandas categorical. Name the level instead, as in city=Oslo.");
        declared.putAll(table.traits().levels());
        continue;
      }
      // Both a name and a level may hold the sign.
      int sign =
          IntStream.range(0, given.length())
              .filter(
                  at -> given.charAt(at) == '=' && table.find(given.substring(0, at)).isPresent())
              .findFirst()
              .orElse(given.indexOf('='));
      refuseIf(
          sign < 0,
          "--reference takes declared, or a column and its level such as city=Oslo; not '{}'.",
          given);
      named.put(
          table.names().get(table.column(TableOption.REFERENCE.flag(), given.substring(0, sign))),
          given.substring(sign + 1));
    }
  }

  /**
   * The one among a column's levels; empty if none was asked for. Of declared ones it is the first
   * that has a term.
   */
  Optional<String> among(String column, List<String> levels, boolean numbersAreCodes) {
    Levels lookup = new Levels(levels, numbersAreCodes);
    String wanted = named.get(column);
    Optional<String> found =
        (wanted != null ? List.of(wanted) : declared.getOrDefault(column, List.of()))
            .stream()
                .map(level -> lookup.indexOf(Cells.text(level), false))
                .filter(place -> place != Levels.UNKNOWN)
                .findFirst()
                .map(levels::get);
    if (wanted != null && found.isEmpty()) {
      throw UsageException.of(
          "--reference: '{}' is none of the levels that '{}' has in training: '{}'.",
          wanted,
          column,
          levels);
    }
    return found;
  }

  /** Refuses a named column that was not read as categories. */
  void check(List<Input> inputs) {
    for (String column : named.keySet()) {
      refuseIf(
          inputs.stream()
              .noneMatch(input -> input instanceof Input.Categories && input.name().equals(column)),
          "--reference names '{}', which is not among the features that were read as categories. See --categorical.",
          column);
    }
  }
}
