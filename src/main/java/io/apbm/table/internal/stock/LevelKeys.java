package io.apbm.table.internal.stock;

import io.apbm.model.internal.cell.Cells;
import io.apbm.model.internal.cell.DecimalMark;
import io.apbm.model.internal.cell.Input;
import io.apbm.model.internal.cell.Levels;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/**
 * What the stock pipeline's indexer knows of a column: each key that {@link CellSql#keys} may give
 * for a level.
 *
 * @param exact the spellings that must match exactly, since their keys stand for another level, for
 *     several or for none
 * @param places each key's place among the levels. The first keys are those of the terms, in order.
 */
record LevelKeys(Input.Categories input, List<String> exact, Map<String, Integer> places) {
  static LevelKeys of(Input.Categories input) {
    Levels lookup = input.lookup();
    List<String> levels = input.all().stream().map(Cells::text).toList();
    List<String> exact = new ArrayList<>();
    Map<String, Integer> places = new LinkedHashMap<>();
    Map<String, Integer> others = new LinkedHashMap<>();
    for (int at = 0; at < levels.size(); at++) {
      String level = levels.get(at);
      Integer own = at;
      boolean isExact =
          !Stream.of(false, true)
                  .allMatch(
                      typed -> own.equals(lookup.byKey(typed).get(lookup.keyOf(level, typed))))
              || (Cells.isMissing(level) && !level.equals(Input.MISSING_LEVEL));
      // The key goes by Unicode's plainest form, and Spark's by the letters as they are.
      Stream<String> keys =
          isExact
              ? CellSql.forms(level).peek(exact::add).map(CellSql.EXACT::concat)
              : Stream.concat(
                      Stream.of(lookup.keyOf(level, false)),
                      Stream.of(level.toLowerCase(Locale.ROOT))
                          .filter(text -> !text.equals(Cells.fold(level))))
                  .flatMap(CellSql::forms);
      keys.forEach(key -> (places.size() == own ? places : others).putIfAbsent(key, own));
    }
    others.putIfAbsent(
        Input.MISSING_LEVEL, input.placeOf(lookup.indexOf(Input.MISSING_LEVEL, false)));
    lookup.byKey(false).forEach((key, level) -> others.putIfAbsent(key, input.placeOf(level)));
    lookup
        .byKey(true)
        .forEach(
            (key, level) -> {
              if (input.numbersAreCodes() && !Double.isNaN(DecimalMark.POINT.parsePlain(key))) {
                others.put(CellSql.TYPED + key, input.placeOf(level));
              }
            });
    others.forEach(places::putIfAbsent);
    return new LevelKeys(input, exact, places);
  }

  /**
   * An array with each column's place among its levels, from arrays of the indexer's answers and of
   * the keys.
   */
  static String placesInSql(List<LevelKeys> columns, String indices, String keys) {
    // For each column, the places of its keys beyond those of the terms, and last that of an
    // unknown key, as its complement.
    List<Integer> table = new ArrayList<>();
    List<Integer> shifts = new ArrayList<>();
    for (LevelKeys column : columns) {
      shifts.add(table.size() - column.input.levels().size());
      column.places.values().stream().skip(column.input.levels().size()).forEach(table::add);
      table.add(~column.input.placeOf(Levels.UNKNOWN));
    }
    List<Input.Categories> inputs = columns.stream().map(LevelKeys::input).toList();
    String found =
        "%s[%s[i] + CAST(x.`0` AS INT)]"
            .formatted(Sql.array(table.stream(), "INT"), Sql.array(shifts.stream(), "INT"));
    String checked =
        "CASE WHEN p >= 0 THEN p WHEN x.`1` RLIKE %s THEN %s ELSE ~p END"
            .formatted(
                Sql.text(CellSql.NOT_NORMAL),
                Sql.refusal(
                    inputs,
                    "x.`1`",
                    "this value is no known level as it stands, so normalize it to Unicode NFKC first"));
    return Sql.map(
        "arrays_zip(array(%s), concat(%s))".formatted(indices, keys),
        columns.size(),
        "IF(x.`0` < %s[i], x.`0`, %s)"
            .formatted(
                Sql.array(inputs.stream().map(input -> input.levels().size()), "INT"),
                Sql.let("p", found, checked)));
  }
}
