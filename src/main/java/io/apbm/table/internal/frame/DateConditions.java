package io.apbm.table.internal.frame;

import io.apbm.model.internal.cell.Cells;
import io.apbm.model.internal.cell.DateOrder;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;

/**
 * Rewrites a condition so that dates in text are compared as times. Spark would compare them letter
 * by letter. Elsewhere in the condition, as in LIKE or substr, such a column stays text.
 */
final class DateConditions {
  private static final Pattern TOKEN =
      Pattern.compile(
          "(?s)'(?:[^'\\\\]|\\\\.)*+'|\"(?:[^\"\\\\]|\\\\.)*+\"|(?:`(?:[^`]|``)*+`|[\\p{L}\\w]+)(?:\\.(?:`(?:[^`]|``)*+`|[\\p{L}\\w]+))*+|<=>|<>|[<>!=]=?|\\S");
  private static final Set<String> ORDERINGS = Set.of("<", "<=", ">", ">=");
  private static final Set<String> EQUALITIES = Set.of("=", "==", "!=", "<>", "<=>");
  private static final Set<String> DATE_FUNCTIONS =
      Set.of(
          "year",
          "quarter",
          "month",
          "day",
          "dayofmonth",
          "dayofweek",
          "dayofyear",
          "weekday",
          "weekofyear",
          "hour",
          "minute",
          "second",
          "last_day",
          "datediff",
          "date_diff",
          "months_between",
          "date_add",
          "date_sub",
          "add_months");

  /** With a second argument, these are told the format. */
  private static final Set<String> CONVERSIONS =
      Set.of("to_date", "date", "to_timestamp", "timestamp");

  private final String flag;
  private final Dataset<Row> rows;
  private final List<MatchResult> tokens;
  private final Map<Integer, String> replacements = new HashMap<>();
  private final Map<String, Optional<DateColumn>> columns = new HashMap<>();

  private DateConditions(Condition condition, Dataset<Row> rows) {
    flag = condition.flag();
    this.rows = rows;
    tokens = TOKEN.matcher(condition.sql()).results().toList();
  }

  /** It reads a little of each column of text that may be meant as dates. */
  static String rewrite(Condition condition, Dataset<Row> rows) {
    DateConditions dates = new DateConditions(condition, rows);
    IntStream.range(0, dates.tokens.size()).forEach(dates::visit);
    StringBuilder rewritten = new StringBuilder(condition.sql());
    for (int at = dates.tokens.size() - 1; at >= 0; at--) {
      MatchResult token = dates.tokens.get(at);
      rewritten.replace(
          token.start(), token.end(), dates.replacements.getOrDefault(at, token.group()));
    }
    return rewritten.toString();
  }

  private String word(int at) {
    return at < 0 || at >= tokens.size() ? "" : tokens.get(at).group().toLowerCase(Locale.ROOT);
  }

  private boolean isLiteral(int at) {
    return word(at).length() > 1 && (word(at).startsWith("'") || word(at).startsWith("\""));
  }

  private String literal(int at) {
    String quoted = tokens.get(at).group();
    return Cells.text(quoted.substring(1, quoted.length() - 1));
  }

  private void visit(int at) {
    String name = word(at).replaceAll("`(`?)", "$1");
    Optional<StructField> field =
        Arrays.stream(rows.schema().fields())
            .filter(column -> column.name().equalsIgnoreCase(name))
            .findFirst();
    if (field.isEmpty() || word(at + 1).equals("(") || isLiteral(at + 1)) {
      return;
    }
    List<Integer> others = comparedWith(at);
    List<Integer> literals = others.stream().filter(this::isLiteral).toList();
    DataType type = field.get().dataType();
    if (type instanceof StringType) {
      visitText(at, field.get().name(), others, literals);
    } else if (type.typeName().matches("date|timestamp.*")) {
      // Spark reads only years first, and some versions take any other date for null.
      literals.stream()
          .filter(
              other ->
                  !DateOrder.reading(literal(other)).isEmpty()
                      && !literal(other).matches("\\d{4}-.*"))
          .forEach(
              other ->
                  replacements.put(
                      other,
                      "'" + DateColumn.read(flag, literal(other), null, field.get().name()) + "'"));
    }
  }

  private void visitText(int at, String name, List<Integer> others, List<Integer> literals) {
    boolean orders =
        ORDERINGS.contains(word(at + 1))
            || ORDERINGS.contains(word(at - 1))
            || word(at + 1).equals("between")
            || word(at + 2).equals("between");
    boolean allDates =
        literals.stream().noneMatch(other -> DateOrder.reading(literal(other)).isEmpty());
    boolean asDates = isArgumentOfADate(at) || (!others.isEmpty() && (orders || allDates));
    DateColumn column =
        asDates
            ? columns.computeIfAbsent(name, unused -> DateColumn.of(flag, rows, name)).orElse(null)
            : null;
    if (column == null) {
      return;
    }
    boolean onlyLiterals = !others.isEmpty() && literals.equals(others);
    // Where text gives the same answer it stays, so that the source can still do the filtering.
    if (onlyLiterals
        && literals.stream()
            .allMatch(other -> comparesAlikeAsText(column, literal(other), orders))) {
      return;
    }
    replacements.put(at, column.register(rows.sparkSession()) + "(" + tokens.get(at).group() + ")");
    for (int other : literals) {
      // A year or a month stands for its first day, as in Spark.
      String text =
          literal(other)
              .replaceFirst("^(\\d{4})$", "$1-01")
              .replaceFirst("^(\\d{4}-\\d\\d)$", "$1-01");
      replacements.put(
          other, " TIMESTAMP_NTZ '" + DateColumn.read(flag, text, column.order(), name) + "'");
    }
  }

  private boolean isArgumentOfADate(int at) {
    boolean first = word(at - 1).equals("(");
    boolean second = word(at - 1).equals(",") && word(at - 3).equals("(");
    return (first && DATE_FUNCTIONS.contains(word(at - 2)))
        || (second && DATE_FUNCTIONS.contains(word(at - 4)))
        || (first && CONVERSIONS.contains(word(at - 2)) && word(at + 1).equals(")"))
        || (first && word(at + 1).equals("as") && word(at + 2).matches("date|timestamp.*"));
  }

  /** The nearest token of each operand that the column is compared with. */
  private List<Integer> comparedWith(int at) {
    int next = word(at + 1).equals("not") ? at + 2 : at + 1;
    if (isComparison(next)) {
      return List.of(next + 1);
    }
    if (word(next).equals("between")) {
      return List.of(
          next + 1,
          next
              + 1
              + IntStream.range(next + 1, tokens.size())
                  .takeWhile(other -> !word(other).equals("and"))
                  .toArray()
                  .length
              + 1);
    }
    if (word(next).equals("in") && word(next + 1).equals("(")) {
      return IntStream.range(next + 2, tokens.size())
          .takeWhile(other -> !word(other).equals(")"))
          .filter(other -> word(other - 1).matches("[(,]"))
          .boxed()
          .toList();
    }
    if (isComparison(at - 1)) {
      return List.of(
          word(at - 3).matches("date|timestamp.*") && isLiteral(at - 2) ? at - 3 : at - 2);
    }
    if (word(at - 1).equals("between")) {
      return List.of(at - 2);
    }
    return word(at - 1).equals("and") && word(at - 3).equals("between")
        ? List.of(at - 4)
        : List.of();
  }

  private boolean isComparison(int at) {
    return ORDERINGS.contains(word(at)) || EQUALITIES.contains(word(at));
  }

  private static boolean comparesAlikeAsText(DateColumn column, String literal, boolean orders) {
    if (column.isIso()) {
      return DateColumn.isIso(literal) || !literal.matches(".*[-/. ].*[-/. ].*");
    }
    boolean speltAlike =
        literal.length() == column.example().length() && !DateColumn.isIso(literal);
    return !orders && column.isAmbiguous() && speltAlike;
  }
}
