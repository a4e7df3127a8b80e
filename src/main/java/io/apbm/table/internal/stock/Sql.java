package io.apbm.table.internal.stock;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.apbm.model.internal.cell.Input;
import io.apbm.model.internal.message.Text;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Literals of Spark SQL. */
public final class Sql {
  private Sql() {}

  /** In hexadecimal unless plainly harmless, since escapes depend on the session's settings. */
  public static String text(String word) {
    return word.matches("[-\\w #/<>?().,:;=]*") && !word.contains("__THIS__")
        ? "'" + word + "'"
        : "CAST(X'" + HexFormat.of().formatHex(word.getBytes(UTF_8)) + "' AS STRING)";
  }

  /** Whether the value is one of these. */
  static String isIn(String value, Stream<String> literals) {
    String list = literals.distinct().collect(Collectors.joining(", "));
    return list.isEmpty() ? "false" : value + " IN (" + list + ")";
  }

  /** From one text, since planning takes time for each node. No item may hold a line break. */
  static String array(Stream<?> items, String type) {
    // A comma spares numbers the hexadecimal form.
    String separator = type.equals("STRING") ? "\n" : ",";
    String joined = items.map(Object::toString).collect(Collectors.joining(separator));
    return "CAST(split(%s, %s) AS ARRAY<%s>)".formatted(text(joined), text(separator), type);
  }

  /**
   * The body for each element x of an array, with its place i. With {@code transform} Spark 4 would
   * generate one method too large for the JVM to compile.
   */
  static String map(String array, int size, String body) {
    return "zip_with(%s, sequence(0, %s), (x, i) -> %s)".formatted(array, size - 1, body);
  }

  /** Works the value out once, under this name. */
  static String let(String name, String value, String body) {
    return "transform(array(%s), %s -> %s)[0]".formatted(value, name, body);
  }

  /** Fails with the name of the column at the place i among these. */
  static String refusal(List<? extends Input> inputs, String cell, String problem) {
    String names = array(inputs.stream().map(input -> Text.quote(input.name())), "STRING");
    String why = text(": " + problem + ": ");
    return "raise_error(concat('Column ', %s[%s], %s, string(%s)))"
        .formatted(names, inputs.size() > 1 ? "i" : "0", why, cell);
  }

  /** Any other type gives the refusal. */
  public static String secondsOfInterval(String column, String refusal) {
    return "IF(typeof(%1$s) LIKE 'interval%%' OR %1$s IS NULL, CAST(CAST(%1$s + INTERVAL '0' SECOND AS DECIMAL(19, 6)) AS DOUBLE), %2$s)"
        .formatted(column, refusal);
  }
}
