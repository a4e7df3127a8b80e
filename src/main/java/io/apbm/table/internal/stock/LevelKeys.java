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
import java.util.function.Predicate;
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
      Predicate<Boolean> isFound =
          typed -> own.equals(lookup.byKey(typed).get(lookup.keyOf(level, typed)));
      boolean looksMissing = Cells.isMissing(level) && !level.equals(Input.MISSING_LEVEL);
      boolean isExact = looksMissing || !isFound.test(false) || !isFound.test(true);
      // The key goes by Unicode's plainest form, and Spark's by the letters as they are.
      Stream<String> lowered =
          Stream.of(level.toLowerCase(Locale.ROOT)).filter(text -> !text.equals(Cells.fold(level)));
      Stream<String> keys =
          isExact
              ? CellSql.forms(level).peek(exact::add).map(CellSql.EXACT::concat)
              : Stream.concat(Stream.of(lookup.keyOf(level, false)), lowered)
                  .flatMap(CellSql::forms);
      keys.forEach(key -> (places.size() == own ? places : others).putIfAbsent(key, own));
    }
    others.putIfAbsent(
        Input.MISSING_LEVEL, input.placeOf(lookup.indexOf(Input.MISSING_LEVEL, false)));
    lookup.byKey(false).forEach((key, level) -> others.putIfAbsent(key, input.placeOf(level)));
    for (Map.Entry<String, Integer> typed : lookup.byKey(true).entrySet()) {
      if (input.numbersAreCodes() && !Double.isNaN(DecimalMark.POINT.parsePlain(typed.getKey()))) {
        others.put(CellSql.TYPED + typed.getKey(), input.placeOf(typed.getValue()));
      }
    }
    others.forEach(places::putIfAbsent);
    return new LevelKeys(input, exact, places);
  }

  /** An array of each column's place among its levels, from the indexer's answers and keys. */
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
    String cure =
        "this value is no known level as it stands, so normalize it to Unicode NFKC first";
    String checked =
        "CASE WHEN p >= 0 THEN p WHEN x.`1` RLIKE %s THEN %s ELSE ~p END"
            .formatted(Sql.text(CellSql.NOT_NORMAL), Sql.refusal(inputs, "x.`1`", cure));
    String terms = Sql.array(inputs.stream().map(input -> input.levels().size()), "INT");
    String place = "IF(x.`0` < %s[i], x.`0`, %s)".formatted(terms, Sql.let("p", found, checked));
    return Sql.map(
        "arrays_zip(array(%s), concat(%s))".formatted(indices, keys), columns.size(), place);
  }
}
