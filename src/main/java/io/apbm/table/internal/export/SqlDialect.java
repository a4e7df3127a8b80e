package io.apbm.table.internal.export;

import static io.apbm.model.internal.message.UsageException.refuseIf;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.apbm.model.internal.cell.Input;
import io.apbm.model.internal.message.Text;
import io.apbm.model.internal.message.UsageException;
import io.apbm.table.internal.stock.Sql;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.EnumUtils;

/** How each database spells what the others spell differently. */
public enum SqlDialect {
  SPARK("Spark SQL", "DOUBLE", "STRING"),
  POSTGRESQL("PostgreSQL", "float8", "text"),
  DUCKDB("DuckDB", "DOUBLE", "VARCHAR");

  /** PostgreSQL cuts a longer name. */
  private static final int LONGEST_NAME = 63;

  final String title;
  final String doubleType;
  final String textType;

  SqlDialect(String title, String doubleType, String textType) {
    this.title = title;
    this.doubleType = doubleType;
    this.textType = textType;
  }

  public static SqlDialect named(String name) {
    SqlDialect found =
        EnumUtils.getEnumIgnoreCase(
            SqlDialect.class, name.strip().replaceFirst("(?i)^postgres$", "postgresql"));
    if (found == null) {
      throw UsageException.of("The dialect must be spark, postgresql or duckdb, not '{}'.", name);
    }
    return found;
  }

  String identifier(String name) {
    // Spark would put the value of a setting in the place of ${...}.
    refuseIf(
        name.isEmpty() || !canHold(name) || (this == SPARK && name.contains("${")),
        "{} cannot spell the name '{}'. Rename it.",
        title,
        name);
    return this == SPARK ? Text.identifier(name) : '"' + name.replace("\"", "\"\"") + '"';
  }

  /** Names with the same key are one to the database. */
  String keyOf(String name) {
    return this == POSTGRESQL ? cut(name, 0) : name.toLowerCase(Locale.ROOT);
  }

  /** As much of a name as the database keeps, with so many bytes to spare. */
  String cut(String name, int spare) {
    CharBuffer letters = CharBuffer.wrap(name);
    UTF_8.newEncoder().encode(letters, ByteBuffer.allocate(LONGEST_NAME - spare), true);
    return this == POSTGRESQL ? name.substring(0, letters.position()) : name;
  }

  private boolean canHold(String text) {
    return this == SPARK || text.indexOf(0) < 0;
  }

  String text(String text) {
    refuseIf(!canHold(text), "{} cannot hold the text '{}'.", title, text);
    String quoted = "'" + text.replace("'", "''") + "'";
    return switch (this) {
      case SPARK -> Sql.text(text);
      // What a backslash means in a plain literal depends on a setting.
      case POSTGRESQL -> text.contains("\\") ? "E" + quoted.replace("\\", "\\\\") : quoted;
      case DUCKDB -> quoted;
    };
  }

  /** Always a double, since integers divide and decimals overflow differently. NaN is null. */
  String number(double value) {
    if (Double.isNaN(value)) {
      return "CAST(NULL AS " + doubleType + ")";
    }
    String digits = Double.toString(value);
    String typed =
        digits
            + switch (this) {
              case SPARK -> "D";
              case POSTGRESQL -> "::float8";
              case DUCKDB -> digits.contains("E") ? "" : "E0";
            };
    return digits.startsWith("-") ? "(" + typed + ")" : typed;
  }

  /** The item at a place, which counts from 0. */
  String pick(Stream<String> items, String place) {
    String form =
        switch (this) {
          case SPARK -> "array(%s)[CAST(%s AS INT)]";
          case POSTGRESQL -> "(ARRAY[%s])[CAST(%s AS INT) + 1]";
          case DUCKDB -> "[%s][CAST(%s AS INT) + 1]";
        };
    return form.formatted(items.collect(Collectors.joining(", ")), place);
  }

  /** The end of a CASE that gives a text's place. */
  String branchesOfLevels(String text, LevelTable table) {
    if (this == SPARK) {
      // Spark compiles each branch, and thousands of them exhaust the driver's heap.
      Stream<String> pairs =
          table.places().entrySet().stream()
              .map(level -> text(level.getKey()) + ", " + level.getValue());
      return "ELSE coalesce(try_element_at(map(%s), %s), %s)"
          .formatted(pairs.collect(Collectors.joining(", ")), text, table.unseen());
    }
    Map<Integer, List<String>> byPlace = new TreeMap<>();
    table.places().entrySet().stream()
        .filter(level -> canHold(level.getKey()))
        .forEach(
            level ->
                byPlace
                    .computeIfAbsent(level.getValue(), unused -> new ArrayList<>())
                    .add(text(level.getKey())));
    StringBuilder sql = new StringBuilder();
    byPlace.forEach(
        (place, texts) ->
            sql.append(
                "WHEN %s IN (%s) THEN %s\n    ".formatted(text, String.join(", ", texts), place)));
    return sql + "ELSE " + table.unseen();
  }

  /** Null for NaN too. Text that is no number fails, as it does by itself in the others. */
  String asNumber(String column, String name) {
    String cast = "CAST(%s AS %s)".formatted(column, doubleType);
    String checked =
        this != SPARK
            ? cast
            : "coalesce(%s, IF(%s IS NULL, NULL, %s))"
                .formatted(cast, column, refusal(name, "numbers"));
    return "nullif(%s, CAST('NaN' AS %s))".formatted(checked, doubleType);
  }

  /** The seconds of an interval. A number fails, since its unit is in doubt. */
  String asDuration(String column, String name) {
    return this == SPARK
        ? Sql.secondsOfInterval(column, refusal(name, "intervals"))
        : "CAST(extract(epoch FROM %s + INTERVAL '0 seconds') AS %s)".formatted(column, doubleType);
  }

  private String refusal(String name, String wanted) {
    return "raise_error(%s)"
        .formatted(text("The column " + Text.quote(name) + " must hold " + wanted + "."));
  }

  /**
   * The whole seconds from 1970 on the input's clock. Text fails, since a cast would ignore its
   * offset.
   */
  String asSeconds(String column, Input.Times input) {
    ZoneId zone = ZoneId.of(input.zone()).normalized();
    // PostgreSQL would take such a name for an offset without summer time, and reverses the sign of
    // a plain offset.
    refuseIf(
        this == POSTGRESQL && !(zone instanceof ZoneOffset) && !input.zone().contains("/"),
        "PostgreSQL reads the zone '{}' of '{}' in its own way. Train with a --time-zone such as Europe/Paris.",
        input.zone(),
        input.name());
    String form =
        switch (this) {
          case SPARK ->
              "CASE typeof(%1$s) WHEN 'timestamp' THEN floor(unix_micros(from_utc_timestamp(CAST(%1$s AS TIMESTAMP), %2$s)) / 1E6) + %3$s"
                  + " WHEN 'string' THEN %4$s ELSE floor(timestampdiff(MICROSECOND, TIMESTAMP_NTZ '1970-01-01 00:00:00', CAST(%1$s AS TIMESTAMP_NTZ)) / 1E6) END";
          case POSTGRESQL ->
              "floor(CASE WHEN pg_typeof(%1$s) = 'timestamptz'::regtype THEN extract(epoch FROM %1$s::timestamptz AT TIME ZONE %2$s) + %3$s ELSE extract(epoch FROM %1$s) END)";
          case DUCKDB ->
              "floor(CASE WHEN regexp_matches(typeof(%1$s), 'TZ|TIME ZONE') THEN epoch(timezone(%2$s, %1$s::TIMESTAMPTZ)) + %3$s ELSE epoch(%1$s) END)";
        };
    int offset = zone instanceof ZoneOffset fixed ? fixed.getTotalSeconds() : 0;
    String seconds =
        form.formatted(
            column,
            text(zone instanceof ZoneOffset ? "UTC" : input.zone()),
            "(" + offset + ")",
            refusal(input.name(), "dates or timestamps"));
    return "CAST(%s AS %s)".formatted(seconds, doubleType);
  }
}
