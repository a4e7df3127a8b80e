package io.apbm.table.internal.schema;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.apbm.table.internal.batch.Cells;
import io.apbm.table.internal.batch.DecimalMark;
import io.apbm.table.internal.message.Text;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The Spark SQL with which the stock pipeline cleans each column, as {@code FeatureEncoder} does.
 */
record StockExpressions(Schema schema) {
  private static final String WITH_DECIMAL_COMMA =
      "^-?([0-9]*|[1-9][0-9]{0,2}([.][0-9]{3})+)(,[0-9]+([eE][-+]?[0-9]+)?)?$";

  String of(Feature feature) {
    if (feature instanceof Feature.Hashed hashed) {
      return IntStream.range(0, hashed.columns().size())
          .mapToObj(
              at ->
                  "'%s' || %s"
                      .formatted(
                          Feature.Hashed.prefix(at), hashed(hashed, hashed.columns().get(at))))
          .collect(Collectors.joining(", ", "array(", ")"));
    }
    if (feature instanceof Feature.Categorical categorical) {
      String name = feature.name();
      return unlessMissing(name, new StockCategories(categorical).inSql(column(name), text(name)));
    }
    String column = column(feature.name());
    return feature instanceof Feature.Numeric numeric
        ? number(numeric, column, text(feature.name()))
        : column;
  }

  private String column(String name) {
    return schema.fieldPaths().getOrDefault(name, List.of(name)).stream()
        .map(step -> Text.identifier(inputName(step)))
        .collect(Collectors.joining("."));
  }

  static String byType(String column, String ofText, String ofOthers) {
    return "IF(typeof(%s) = 'string', %s, %s)".formatted(column, ofText, ofOthers);
  }

  private String text(String name) {
    return "trim(CAST(" + column(name) + " AS STRING))";
  }

  private String hashed(Feature.Hashed feature, String name) {
    String text = text(name);
    Set<String> kept = feature.textColumns();
    return unlessMissing(
        name,
        kept == null
            ? text
            : byType(
                column(name),
                kept.contains(name) ? text : Codes.ofTextInSql(text),
                Codes.ofNumberInSql(text)));
  }

  private String unlessMissing(String name, String category) {
    String text = text(name);
    String spellings =
        literals(Stream.concat(Cells.MISSING.stream(), schema.missing().stream()), "%s");
    String asNumber =
        schema.missing().isEmpty()
            ? ""
            : " OR try_cast(%s AS DOUBLE) IN (%s)".formatted(text, missingNumbers());
    return "IF(coalesce(lower(%s), '') IN (%s)%s, '%s', %s)"
        .formatted(text, spellings, asNumber, Feature.MISSING_LEVEL, category);
  }

  private String missingNumbers() {
    return literals(schema.missing().stream(), "try_cast(%s AS DOUBLE)");
  }

  /** A number that Spark cannot read, such as $1,200, is an error and not a missing value. */
  private String number(Feature.Numeric feature, String column, String text) {
    String number = "try_cast(" + column + " AS DOUBLE)";
    if (feature.decimal() == DecimalMark.COMMA) {
      number =
          "IF(typeof(%s) = 'string' AND %s RLIKE '%s', try_cast(translate(%s, ',.', '.') AS DOUBLE), %s)"
              .formatted(column, text, WITH_DECIMAL_COMMA, text, number);
    }
    String fill = feature.fill() + "D";
    String value =
        "coalesce(nanvl(%s, NULL), IF(%s RLIKE '[1-9]', raise_error('Not a plain number: ' || %s), %s))"
            .formatted(number, text, text, fill);
    if (schema.missing().isEmpty()) {
      return value;
    }
    String words = literals(schema.missing().stream(), "%s");

    return "IF(lower(%s) IN (%s) OR %s IN (%s), %s, %s)"
        .formatted(text, words, number, missingNumbers(), fill, value);
  }

  private static String literals(Stream<String> words, String form) {
    return words
        .map(word -> form.formatted(literal(word.toLowerCase(Locale.ROOT))))
        .collect(Collectors.joining(", "));
  }

  /** Spark replaces these two patterns before it parses a statement, even inside quotes. */
  private static String inputName(String name) {
    return name.replace("${", "_{").replace("__THIS__", "__this__");
  }

  /** In hexadecimal unless plainly harmless, since escapes depend on the session's settings. */
  private static String literal(String word) {
    if (word.matches("[-a-z0-9 #/<>?().]*")) {
      return "'" + word + "'";
    }
    return "CAST(X'" + HexFormat.of().formatHex(word.getBytes(UTF_8)) + "' AS STRING)";
  }
}
