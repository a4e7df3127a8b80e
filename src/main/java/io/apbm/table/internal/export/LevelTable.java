package io.apbm.table.internal.export;

import io.apbm.model.internal.cell.DecimalMark;
import io.apbm.model.internal.cell.Input;
import io.apbm.model.internal.cell.Levels;
import io.apbm.model.internal.cell.MissingValues;
import io.apbm.model.internal.cell.ScalarBuilder;
import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/**
 * The texts that a target matches exactly, each with the place among the input's levels that {@code
 * predict} would give it. They are the levels, the forms that a database gives them as numbers or
 * booleans, and the usual spellings of a missing value.
 *
 * @param missing the place of a missing value
 * @param unseen the place after the reference, for any other text
 */
record LevelTable(Map<String, Integer> places, int missing, int unseen) {
  static LevelTable of(Input.Categories input, List<String> missingWords) {
    Levels lookup = input.lookup();
    int missing = input.placeOf(lookup.indexOf(Input.MISSING_LEVEL, false));
    Stream<String> gaps =
        Stream.of(
                List.of("", "NA", "N/A", "NaN", "nan", "NULL", "null", "?", Input.MISSING_LEVEL),
                missingWords)
            .flatMap(List::stream);
    List<String> texts =
        Stream.concat(input.all().stream(), gaps).flatMap(LevelTable::forms).distinct().toList();
    Map<String, Integer> places = new LinkedHashMap<>();
    MissingValues own = input.missing(MissingValues.of(missingWords));
    for (String text : texts) {
      ScalarBuilder cell = new ScalarBuilder(1, true);
      cell.addText(0, text);
      int place =
          cell.seal(1)
              .lookUp(
                  own,
                  (word, typed) ->
                      word.equals(Input.MISSING_LEVEL) ? missing : lookup.indexOf(word, typed))[0];
      if (place != Levels.UNKNOWN) {
        places.put(text, place);
      }
    }
    return new LevelTable(places, missing, input.levels().size() + 1);
  }

  private static Stream<String> forms(String level) {
    String code = Levels.asCode(level);
    if (code.matches("true|false|0|1")) {
      return Stream.concat(
          Stream.of(level),
          Stream.of(code.matches("true|1") ? "true True 1 1.0" : "false False 0 0.0")
              .flatMap(all -> Stream.of(all.split(" "))));
    }
    double number = DecimalMark.POINT.parsePlain(level);
    if (!Double.isFinite(number)) {
      return Stream.of(level);
    }
    BigDecimal digits = BigDecimal.valueOf(number).stripTrailingZeros();
    String plain = digits.toPlainString();
    // As Python, DuckDB and PostgreSQL write it, such as 1e-05.
    String scientific = String.format(Locale.ROOT, "%." + (digits.precision() - 1) + "e", digits);
    Stream<String> usual = Stream.of(level, code, Double.toString(number), code + ".0");
    boolean isLong = Math.abs(number) >= 1e7 || Math.abs(number) < 1e-3;
    return isLong ? Stream.concat(usual, Stream.of(plain, plain + ".0", scientific)) : usual;
  }
}
