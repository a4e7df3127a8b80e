package io.apbm.table.internal.export;

import static io.apbm.model.internal.message.UsageException.refuseIf;

import io.apbm.model.internal.Model;
import io.apbm.model.internal.Schema;
import io.apbm.model.internal.cell.Input;
import io.apbm.model.internal.message.FreeNames;
import io.apbm.model.internal.message.Text;
import io.apbm.model.internal.message.UsageException;
import io.apbm.table.internal.batch.Piece;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A model as one SELECT. A value that is used twice is a column of an inner query. */
public final class SqlQuery implements Target<SqlQuery.Term> {
  /** A database tries them one after another for every row. */
  private static final int MOST_LEVELS = 5000;

  private static final int MOST_COLUMNS_IN_POSTGRESQL = 1664;
  private static final String SOURCE = "apbm_source";

  /** The depth counts the queries that must lie within the one that has it. */
  record Term(String sql, int depth) {}

  private final Schema schema;
  private final SqlDialect dialect;

  /** The new columns of each query, the innermost first. */
  private final List<List<String>> layers = new ArrayList<>();

  private final Set<String> names = new HashSet<>();

  private SqlQuery(Schema schema, SqlDialect dialect) {
    this.schema = schema;
    this.dialect = dialect;
  }

  /**
   * It selects all of a table's columns, and those of {@code predict}. A dot in the table's name
   * follows a schema or a catalog.
   */
  public static String of(Model model, String table, SqlDialect dialect) {
    SqlQuery query = new SqlQuery(model.schema(), dialect);
    query.requireDistinctInputs();
    String source =
        Stream.of(table.split("\\.", -1)).map(dialect::identifier).collect(Collectors.joining("."))
            + " AS "
            + SOURCE;
    return query.select(query.outputs(Formula.of(model, query), Formula.names(model)), source);
  }

  private void requireDistinctInputs() {
    Map<List<String>, String> seen = new HashMap<>();
    for (Input input : schema.inputs()) {
      String alike = seen.put(pathOf(input).stream().map(dialect::keyOf).toList(), input.name());
      if (alike != null) {
        throw UsageException.of(
            "{} cannot tell the columns '{}' and '{}' apart. Rename one.",
            name(),
            alike,
            input.name());
      }
    }
  }

  private List<String> outputs(Formula.Outputs<Term> outputs, List<String> wanted) {
    List<String> values =
        new ArrayList<>(
            List.of(
                dialect.pick(
                    schema.classes().stream().map(dialect::text), outputs.predicted().sql())));
    outputs.probabilities().forEach(chance -> values.add(chance.sql()));
    values.add("CAST(" + outputs.unseen().sql() + " AS INT)");
    FreeNames free =
        new FreeNames(schema.columns().stream().map(name -> dialect.cut(name, 0)).toList());
    List<String> columns = new ArrayList<>();
    for (String name : wanted) {
      String whole = dialect.cut(name, 0).equals(name) ? name : dialect.cut(name, "_1000".length());
      columns.add(values.get(columns.size()) + " AS " + dialect.identifier(free.take(whole)));
    }
    return columns;
  }

  /**
   * The table's own columns pass the inner queries as one struct or beside them, so no name of
   * theirs can clash.
   */
  private String select(List<String> outputs, String source) {
    boolean isLateral = dialect == SqlDialect.POSTGRESQL;
    refuseIf(
        isLateral && Math.max(names.size(), outputs.size()) > MOST_COLUMNS_IN_POSTGRESQL,
        "The query needs {} columns, and PostgreSQL's limit is {}. Use ONNX or the small jar.",
        names.size(),
        MOST_COLUMNS_IN_POSTGRESQL);
    // OFFSET keeps PostgreSQL from copying each column's expression into all its uses.
    String fence = isLateral ? "\nOFFSET 0" : "";
    String row = dialect == SqlDialect.SPARK ? "struct(*)" : SOURCE;
    String query =
        isLateral
            ? projection("", layers.get(0)) + fence
            : projection(row + " AS apbm_row,", layers.get(0)) + "\nFROM " + source;
    for (int depth = 1; depth < layers.size(); depth++) {
      query =
          projection("*,", layers.get(depth)) + "\nFROM (" + query + ") AS step_" + depth + fence;
    }
    String from = isLateral ? source + " CROSS JOIN LATERAL " : "";
    List<String> added = isLateral ? List.of("scores.*") : outputs;
    String inner =
        isLateral
            ? projection("", outputs) + "\nFROM (" + query + ") AS step_" + layers.size()
            : query;
    return projection((isLateral ? SOURCE : "apbm_row") + ".*,", added)
        + "\nFROM "
        + from
        + "("
        + inner
        + ") AS scores\n";
  }

  private static String projection(String first, List<String> columns) {
    return ("SELECT " + first).strip() + "\n  " + String.join(",\n  ", columns);
  }

  @Override
  public String name() {
    return dialect.title;
  }

  private List<String> pathOf(Input input) {
    return schema.fieldPaths().getOrDefault(input.name(), List.of(input.name()));
  }

  private String column(Input input) {
    String sql = SOURCE;
    for (String name : pathOf(input)) {
      sql =
          (dialect == SqlDialect.POSTGRESQL && !sql.equals(SOURCE) ? "(" + sql + ")" : sql)
              + "."
              + dialect.identifier(name);
    }
    return sql;
  }

  private static Term term(String sql, Term... parts) {
    return new Term(sql, Stream.of(parts).mapToInt(Term::depth).max().orElse(0));
  }

  @Override
  public Term number(Input.Numbers input, boolean isDuration) {
    return term(
        isDuration
            ? dialect.asDuration(column(input), input.name())
            : dialect.asNumber(column(input), input.name()));
  }

  @Override
  public Term seconds(Input.Times input) {
    return term(dialect.asSeconds(column(input), input));
  }

  @Override
  public Term place(Input.Categories input, LevelTable table) {
    refuseIf(
        input.levels().size() > MOST_LEVELS,
        "'{}' is over the limit of {} levels for SQL. Pool them with --min-count, or use ONNX or the small jar.",
        input.name(),
        Text.whole(MOST_LEVELS));
    Term text = shared("text", term("CAST(%s AS %s)".formatted(column(input), dialect.textType)));
    String sql = "CASE WHEN %s IS NULL THEN %s\n    %s END";
    return term(
        sql.formatted(text.sql(), table.missing(), dialect.branchesOfLevels(text.sql(), table)),
        text);
  }

  @Override
  public Term dot(Input.Vectors input, double[] coefficients) {
    throw UsageException.of(
        "SQL cannot express the vector '{}'. Use ONNX or the small jar.", input.name());
  }

  @Override
  public Term literal(double value) {
    return term(dialect.number(value));
  }

  @Override
  public Term operation(Term left, char operator, Term right) {
    String gap = operator == '+' && right.sql().length() > 30 ? "\n    " : " ";
    return term("(" + left.sql() + gap + operator + " " + right.sql() + ")", left, right);
  }

  @Override
  public Term where(Term condition, Term then, Term otherwise) {
    return term(
        "CASE WHEN %s THEN %s ELSE %s END".formatted(condition.sql(), then.sql(), otherwise.sql()),
        condition,
        then,
        otherwise);
  }

  private static Term call(String function, List<Term> values) {
    return term(
        values.stream().map(Term::sql).collect(Collectors.joining(", ", function + "(", ")")),
        values.toArray(Term[]::new));
  }

  @Override
  public Term orElse(Term value, Term fallback) {
    return call("coalesce", List.of(value, fallback));
  }

  @Override
  public Term floor(Term value) {
    return call("floor", List.of(value));
  }

  @Override
  public Term exp(Term value) {
    return call("exp", List.of(value));
  }

  @Override
  public Term greatest(List<Term> values) {
    return call("greatest", values);
  }

  @Override
  public Term piecewise(Term x, List<Piece> pieces, double ofMissing) {
    StringBuilder sql =
        new StringBuilder("CASE WHEN " + x.sql() + " IS NULL THEN " + dialect.number(ofMissing));
    for (int at = 0; at < pieces.size(); at++) {
      Piece piece = pieces.get(at);
      if (at == pieces.size() - 1) {
        sql.append("\n    ELSE ");
      } else {
        double end = pieces.get(at + 1).start();
        String test =
            end == Math.nextUp(piece.start())
                ? "= " + dialect.number(piece.start())
                : "< " + dialect.number(end);
        sql.append("\n    WHEN %s %s THEN ".formatted(x.sql(), test));
      }
      sql.append(dialect.number(piece.base()));
      if (piece.slope() != 0) {
        sql.append(
            " + (%s - %s) * %s"
                .formatted(x.sql(), dialect.number(piece.origin()), dialect.number(piece.slope())));
      }
    }
    return term(sql + " END", x);
  }

  @Override
  public Term pick(double[] table, Term place) {
    return term(dialect.pick(Arrays.stream(table).mapToObj(dialect::number), place.sql()), place);
  }

  @Override
  public Term shared(String role, Term value) {
    if (names.contains(value.sql())) {
      return value;
    }
    String name = role + "_" + (names.size() + 1);
    names.add(name);
    if (layers.size() == value.depth()) {
      layers.add(new ArrayList<>());
    }
    layers.get(value.depth()).add(value.sql() + " AS " + name);
    return new Term(name, value.depth() + 1);
  }
}
