package io.apbm.table.internal.schema;

import io.apbm.table.internal.batch.Cells;
import io.apbm.table.internal.batch.DecimalMark;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** How the stock pipeline spells the levels of a column, and brings a cell to that spelling. */
final class StockCategories {
  private final Feature.Categorical feature;
  private final List<String> all;

  /** Whether letter case can be ignored, as it must be where Spark has read TRUE as a boolean. */
  private final boolean caseless;

  /** Whether each level has a code of its own, which 7.0 and 7.00 have not. */
  private final boolean coded;

  StockCategories(Feature.Categorical feature) {
    this.feature = feature;
    all = Stream.concat(feature.levels().stream(), Stream.of(feature.reference())).toList();
    caseless = all.stream().map(Cells::fold).distinct().count() == all.size();
    coded = all.stream().map(this::code).map(this::cased).distinct().count() == all.size();
  }

  private String code(String level) {
    return feature.numbersAreCodes() ? Codes.ofText(level) : Codes.ofNumber(level);
  }

  private String cased(String text) {
    return caseless ? text.toLowerCase(Locale.ROOT) : text;
  }

  private String spelling(String level) {
    return cased(coded ? code(level) : level);
  }

  /** For the indexer, with the reference in the place of the pool. */
  String[] indexed() {
    return feature.levels().stream()
        .map(
            level ->
                feature.pooled() && level.equals(Feature.POOL_LEVEL) ? feature.reference() : level)
        .map(this::spelling)
        .toArray(String[]::new);
  }

  /** Of a column, and of its cell as text. */
  String inSql(String column, String text) {
    Map<String, List<String>> byValue =
        all.stream()
            .filter(level -> Double.isFinite(DecimalMark.POINT.parsePlain(level)))
            .collect(Collectors.groupingBy(Codes::ofNumber, TreeMap::new, Collectors.toList()));
    String value = text;
    if (!byValue.isEmpty()) {
      String number = Codes.ofNumberInSql(text);
      String ofText = !coded ? text : feature.numbersAreCodes() ? Codes.ofTextInSql(text) : number;
      value = StockExpressions.byType(column, ofText, respelt(number, byValue));
    }
    return caseless ? "lower(" + value + ")" : value;
  }

  /** A number finds the only level with its value, such as 007, however that is spelt. */
  private String respelt(String number, Map<String, List<String>> byValue) {
    String others =
        byValue.entrySet().stream()
            .filter(
                value ->
                    value.getValue().size() == 1
                        && !spelling(value.getValue().get(0)).equals(cased(value.getKey())))
            .map(value -> value.getKey() + ":" + spelling(value.getValue().get(0)))
            .collect(Collectors.joining(","));
    return others.isEmpty()
        ? number
        : "coalesce(try_element_at(str_to_map('%s', ',', ':'), %2$s), %2$s)"
            .formatted(others, number);
  }
}
