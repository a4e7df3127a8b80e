package io.apbm.table.internal.stock;

import io.apbm.model.internal.Schema;
import io.apbm.model.internal.cell.Cells;
import io.apbm.model.internal.cell.Codes;
import io.apbm.model.internal.cell.DateOrder;
import io.apbm.model.internal.cell.DecimalMark;
import io.apbm.model.internal.cell.Input;
import io.apbm.model.internal.cell.MissingValues;
import io.apbm.model.internal.message.Text;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.collections4.CollectionUtils;
import org.apache.commons.collections4.ListUtils;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.sql.types.DataTypes;

/**
 * The reader of cells in Spark SQL, from the same lists and patterns as in Java. It fails where it
 * cannot follow that. Columns go through one function as an array: a copy of it for each would take
 * seconds to plan.
 *
 * @param shared makes an expression a column of an earlier projection, and gives its name
 */
record CellSql(Schema schema, UnaryOperator<String> shared) {
  /** Before a key that must match exactly, and a typed number's. No trimmed cell starts so. */
  static final String EXACT = " =";

  static final String TYPED = " #";

  /** Finds letters that Unicode's composed form changes, which Spark SQL cannot do. */
  private static final String COMPOSING =
      "[\\u0591-\\u05c7\\u064b-\\u065f]{2}|"
          // Common signs of Indic scripts, which join only these letters.
          + letters("928 930 933 94d 9c7 b47 b92 bc6-bc7 c46 cbf cc6 cca d46-d47 dd9 ddc 1025")
          + letters("93c 9be 9d7 b3e b56-b57 bbe bd7 c56 cc2 cd5-cd6 d3e d57 dca dcf ddf 102e")
          // A Turkish capital I has this dot in lower case.
          + "|(?!(?<=i)\\u0307)"
          + letters(
              "300-36f 374 37e 387 653-655 958-95f 9dc-9df a33 a36 a59-a5e b5c-b5d f43 f4d f52 f57 f5c f69 f73-f78 f81 f93 f9d fa2 fa7 fac fb9 1161-11c2 1b35 1f71-1f7d 1fbb-1ffd 2000-2001 2126-212b 2329-232a 2adc 3099-309a f900-fb4e 110ba 11127 1133e 11357 114b0-114bd 115af 11930 1d15e-1d1c0 2f800-2fa1d");

  /** The same for letters that have a plainer form, such as wide ones and ligatures. */
  static final String NOT_NORMAL =
      COMPOSING
          + "|"
          + letters(
              "a0 a8 aa af b2-b5 b8-ba bc-be 132-133 13f-140 149 17f 1c4-1cc 1f1-1f3 2b0-2b8 2d8-2e4 37a 384-385 3d0-3d6 3f0-3f9 587 675-678 e33 eb3 edc-edd f0c f79 10fc 1d2c-1dbf 1e9a-1e9b 1ffe 2002-200a 2011 2017 2024-2026 202f 2033-2037 203c-20a8 2100-2189 222c-2230 2460-24ea 2a0c 2a74-2a76 2c7c-2c7d 2d6f 2e9f-3000 3036-303a 309b-309c 309f 30ff 3131-33ff a69c-a69d a770 a7f2-a7f9 ab5c-ab69 fb4f-fdfc fe10-fe19 fe30-ffee 10781-107ba 1d400-1d7ff 1e030-1e06d 1ee00-1eebb 1f100-1f190 1f200-1f251 1fbf0-1fbf9");

  private static final String PLAIN = Sql.text("^[-+]?(\\d+[.]?\\d*|[.]\\d+)([eE][-+]?\\d+)?$");
  private static final String NUMERIC = "tinyint smallint int bigint float double decimal void";
  private static final String MISSING = Sql.text(Input.MISSING_LEVEL);

  private static String letters(String ranges) {
    return "[" + ranges.replaceAll("(\\w+) ?", "\\\\x{$1}") + "]";
  }

  /** A word as a cell may hold it. */
  static Stream<String> forms(String word) {
    return Stream.of(word, Normalizer.normalize(word, Normalizer.Form.NFD));
  }

  /** Spark replaces two patterns before it parses a statement, even inside quotes. */
  String column(Input input) {
    List<String> path = schema.fieldPaths().getOrDefault(input.name(), List.of(input.name()));
    String column = Text.identifier(path).replace("${", "_{").replace("__THIS__", "__this__");
    if (schema.types().get(input.name()) != Schema.Type.DURATION) {
      return column;
    }
    return Sql.secondsOfInterval(column, Sql.refusal(List.of(input), column, "not a duration"));
  }

  private String each(List<? extends Input> inputs, String form) {
    return String.join(", ", inputs.stream().map(this::column).map(form::formatted).toList());
  }

  /** The columns side by side. An odd name would disturb the reading of the types. */
  private String struct(List<? extends Input> inputs) {
    Stream<String> fields =
        inputs.stream().map(this::column).map(at -> at.matches("`\\w+`") ? at : at + " AS c");
    return shared.apply(fields.collect(Collectors.joining(", ", "struct(", ")")));
  }

  /** Whether the field at i has one of these types. Spark finds the types while it plans. */
  private static String isTyped(String struct, String types) {
    String type = "regexp_extract_all(typeof(%s), ':([a-z]+)')[i]".formatted(struct);
    return Sql.isIn(type, Stream.of(types.split(" ")).map(Sql::text));
  }

  /** Most cells are plain ASCII, which one quick pattern shows. */
  private static String trimmed(String cell) {
    String padding = Sql.text("^%1$s+|%1$s+\\z".formatted(Cells.PADDING));
    return "IF(%1$s RLIKE %2$s, %1$s, regexp_replace(regexp_replace(coalesce(%1$s, ''), %3$s, ''), %4$s, %5$s))"
        .formatted(
            cell, Sql.text("^[!-~][ -~]*+(?<! )\\z"), padding, Sql.text("\r\n?"), Sql.text("\n"));
  }

  private static String isAmong(String text, Collection<String> words) {
    return Sql.isIn("lower(" + text + ")", words.stream().flatMap(CellSql::forms).map(Sql::text));
  }

  private Stream<String> usersNumbers() {
    return Arrays.stream(MissingValues.of(schema.missing()).numbers())
        .mapToObj(code -> "double('" + code + "')");
  }

  private String isUsersWord(String text) {
    String plain = "regexp_replace(%s, %s, '')".formatted(text, Sql.text(MissingValues.ZEROS));
    List<String> lowered =
        schema.missing().stream().map(word -> Cells.text(word).toLowerCase(Locale.ROOT)).toList();
    String isWord =
        isAmong(text, CollectionUtils.union(lowered, MissingValues.of(lowered).words()));
    String isNumber = Sql.isIn("try_cast(" + plain + " AS DOUBLE)", usersNumbers());
    return lowered.isEmpty()
        ? "false"
        : "(%s OR (%s RLIKE %s AND %s))".formatted(isWord, plain, PLAIN, isNumber);
  }

  /** An array of each column's number, or null. The columns agree in mark and grouping. */
  String numbers(List<Input.Numbers> inputs) {
    String problem = "not a finite number in a form that the pipeline reads";
    String ifFinite = "IF(abs(%1$s) < double('inf'), %1$s, %2$s)";
    String isGap = isAmong("t", ListUtils.union(Cells.MISSING, Cells.MISSING_NUMBER));
    String checked = ifFinite.formatted("v", Sql.refusal(inputs, "t", problem));
    String ofText =
        "IF(%s OR %s, NULL, %s)"
            .formatted(isGap, isUsersWord("t"), Sql.let("v", parsed(inputs.get(0)), checked));
    String typed = ifFinite.formatted("x.`1`", Sql.refusal(inputs, "x.`1`", problem));
    String ofNumber =
        "IF(x.`1` IS NULL OR isnan(x.`1`) OR %s, NULL, %s)"
            .formatted(Sql.isIn("x.`1`", usersNumbers()), typed);
    String struct = struct(inputs);
    String numbers = shared.apply("array(" + each(inputs, "try_cast(%s AS DOUBLE)") + ")");
    String hasText = "typeof(" + struct + ") RLIKE ':(string|char|varchar|time|variant)'";
    String texts =
        "map_values(from_json(to_json(%s, map('ignoreNullFields', 'false')), 'map<string,string>'))"
            .formatted(struct);
    String cells = "arrays_zip(IF(%s, %s, array()), concat(%s))".formatted(hasText, texts, numbers);
    String isNumber = isTyped(struct, NUMERIC + " boolean");
    String cell =
        "IF(%s, %s, %s)".formatted(isNumber, ofNumber, Sql.let("t", trimmed("x.`0`"), ofText));
    String careful = Sql.map(cells, inputs.size(), cell);
    // Most rows are typed and finite, and need no look at each cell.
    return "IF(NOT %s AND array_max(%s) < double('inf') AND array_min(%2$s) > double('-inf') AND NOT arrays_overlap(%2$s, array(%s)), %2$s, %s)"
        .formatted(hasText, numbers, usersNumbers().collect(Collectors.joining(", ")), careful);
  }

  /** Of the text t; null if it is no number, or if {@code predict} would go by the other rows. */
  private static String parsed(Input.Numbers input) {
    boolean point = input.decimal() == DecimalMark.POINT;
    String own = Sql.text("^(?:" + input.decimal().pattern() + ")$");
    String other =
        Sql.text("^(?:" + (point ? DecimalMark.COMMA : DecimalMark.POINT).pattern() + ")$");
    String inDoubt =
        input.grouped()
            ? "false"
            : "(u RLIKE %s AND instr(u, '%s') > 0)".formatted(other, point ? "," : ".");
    String sign =
        "CASE regexp_replace(u, %s, %s) WHEN '' THEN 1 WHEN '+' THEN 1 WHEN '-' THEN -1 WHEN '()' THEN -1 END"
            .formatted(own, Sql.text("${before}${inner}${after}"));
    String size =
        "try_cast(translate(regexp_replace(u, %s, %s), %s, '.') AS DOUBLE)"
            .formatted(own, Sql.text("${whole}#${fraction}${exponent}"), Sql.text("#., '’"));
    String plain =
        input.grouped() ? "NULL" : "IF(u RLIKE " + PLAIN + ", try_cast(u AS DOUBLE), NULL)";
    String written =
        "IF(u RLIKE %s, IF(%s, NULL, %s * %s / IF(instr(u, %s) > 0, 100, 1)), %s)"
            .formatted(own, inDoubt, sign, size, Sql.text("%"), plain);
    String folded = "translate(t, %s, '   --')".formatted(Sql.text("\u00a0\u2009\u202f−–"));
    String any = Sql.let("u", folded, written);
    return point ? "IF(t RLIKE %s, try_cast(t AS DOUBLE), %s)".formatted(PLAIN, any) : any;
  }

  /**
   * The seconds of {@link Input.Times}, or null. Of text it reads the dates that have digits alone,
   * and a clock of 24 hours.
   */
  String seconds(Input.Times input) {
    String clock = "from_utc_timestamp(%s, " + Sql.text(input.zone()) + ")";
    String seconds = "floor(unix_micros(%s) / 1e6D)";
    String iso = "t";
    String[][] rewrites = {
      {"^(?=\\d\\d?:)", "1970-01-01 "},
      {"^(\\d{4})[/.](\\d\\d?)[/.]", "$1-$2-"},
      {"^(\\d\\d?)[.](\\d\\d?)[.](\\d{4})", "$3-$2-$1"},
      {
        "^(\\d\\d?)[-/](\\d\\d?)[-/](\\d{4})",
        input.order() == DateOrder.MONTH_FIRST ? "$3-$1-$2" : "$3-$2-$1"
      },
      {"^([-\\d]+)$", "$1 00:00"},
      {"([ T]\\d\\d?:\\d\\d)(?![:\\d])", "$1:00"}
    };
    for (String[] rewrite : rewrites) {
      iso = "regexp_replace(%s, %s, %s)".formatted(iso, Sql.text(rewrite[0]), Sql.text(rewrite[1]));
    }
    String local = "^\\d{4}-\\d\\d?-\\d\\d?[ T]\\d\\d?:\\d\\d:\\d\\d([.]\\d+)?";
    String parsed =
        "CASE WHEN u RLIKE %s THEN try_cast(concat(u, 'Z') AS TIMESTAMP) WHEN u RLIKE %s THEN %s END"
            .formatted(
                Sql.text(local + "$"),
                Sql.text(local + " ?(Z|UTC|GMT|[-+]\\d\\d(:?\\d\\d)?)$"),
                clock.formatted("try_cast(u AS TIMESTAMP)"));
    String ofText =
        "IF(%s OR %s, NULL, coalesce(%s, %s))"
            .formatted(
                isAmong("t", ListUtils.union(Cells.MISSING, Cells.MISSING_NUMBER)),
                isUsersWord("t"),
                Sql.let("u", iso, seconds.formatted(parsed)),
                Sql.refusal(
                    List.of(input), "t", "not a date or time in a form that the pipeline reads"));
    String column = column(input);
    return "double(IF(typeof(%s) = 'timestamp', %s, %s))"
        .formatted(
            column,
            seconds.formatted(clock.formatted("try_cast(" + column + " AS TIMESTAMP)")),
            Sql.let("t", trimmed("CAST(" + column + " AS STRING)"), ofText));
  }

  /** As {@link Codes#ofNumber}. */
  private static String ofNumber(String text) {
    return "coalesce(IF(%1$s RLIKE %2$s AND abs(%3$s) < 1e38D, IF(%3$s %% 1 = 0, CAST(try_cast(%1$s AS DECIMAL(38, 0)) AS STRING), CAST(%3$s AS STRING)), NULL), %1$s)"
        .formatted(text, PLAIN, "try_cast(" + text + " AS DOUBLE)");
  }

  /** As {@link Codes#ofText}. */
  private static String ofText(String text) {
    return "CASE WHEN %1$s RLIKE %2$s THEN regexp_extract(%1$s, %2$s, 1) WHEN %1$s RLIKE %3$s THEN %4$s ELSE %1$s END"
        .formatted(text, Sql.text(Codes.WHOLE), Sql.text(Codes.SCIENTIFIC), ofNumber(text));
  }

  /** The body is made from the test of whether the trimmed cell x was a typed number. */
  private String ofWords(List<? extends Input> inputs, UnaryOperator<String> body) {
    String cells =
        "transform(array(%s), t -> %s)".formatted(each(inputs, "CAST(%s AS STRING)"), trimmed("t"));
    return Sql.map(cells, inputs.size(), body.apply(isTyped(struct(inputs), NUMERIC)));
  }

  /** An array with each column's key, as {@link LevelKeys} lists them. */
  String keys(List<LevelKeys> columns) {
    List<Input.Categories> inputs = columns.stream().map(LevelKeys::input).toList();
    List<String> exact = new ArrayList<>();
    for (int at = 0; at < columns.size(); at++) {
      columns.get(at).exact().stream().map((at + ":")::concat).forEach(exact::add);
    }
    String isExact = Sql.isIn("concat(i, ':', x)", exact.stream().map(Sql::text));
    String areCodes =
        Sql.array(inputs.stream().map(Input.Categories::numbersAreCodes), "BOOLEAN") + "[i]";
    String ofGaps =
        "WHEN %s THEN %s WHEN %s THEN concat('%s', x) WHEN %s THEN %2$s"
            .formatted(isUsersWord("x"), MISSING, isExact, EXACT, isAmong("x", Cells.MISSING));
    String key =
        "CASE %s WHEN x >= 'A' THEN lower(x) WHEN %s AND NOT %s THEN lower(%s) ELSE concat(IF(%2$s, '%s', ''), lower(%s)) END";
    return ofWords(
        inputs, typed -> key.formatted(ofGaps, areCodes, typed, ofText("x"), TYPED, ofNumber("x")));
  }

  /** An array with what is hashed of each column. */
  String words(List<Input.Words> inputs) {
    String keepsNumbers = Sql.array(inputs.stream().map(Input.Words::keepsNumbers), "BOOLEAN");
    String keepsText = Sql.array(inputs.stream().map(Input.Words::keepsText), "BOOLEAN");
    String number = "IF(%s[i], x, %s)".formatted(keepsNumbers, ofNumber("x"));
    String text = "IF(%s[i], x, %s)".formatted(keepsText, ofText("x"));
    String refusal = Sql.refusal(inputs, "x", "normalize this value to Unicode NFC first");
    String ofGaps =
        "WHEN %s OR %s THEN %s WHEN x RLIKE %s THEN %s"
            .formatted(
                isUsersWord("x"),
                isAmong("x", Cells.MISSING),
                MISSING,
                Sql.text(COMPOSING),
                refusal);
    String word = "concat(i, '=', CASE %s WHEN %s THEN %s ELSE %s END)";
    return ofWords(inputs, typed -> word.formatted(ofGaps, typed, number, text));
  }

  /** The column as a vector. Of all Spark's stages only its JSON reader makes one of an array. */
  String vector(Input.Vectors input) {
    String type = DataTypes.createArrayType(SQLDataTypes.VectorType()).json();
    return isArray(input) ? throughJson(input, type) : column(input);
  }

  boolean isArray(Input.Vectors input) {
    return schema.types().get(input.name()) == Schema.Type.ARRAY;
  }

  /** The column as an array, since the reader of Spark 3.5 makes no vector. */
  String elements(Input.Vectors input) {
    String stored =
        throughJson(input, "array<struct<size:int,indices:array<int>,values:array<double>>>");
    String size = "coalesce(v.size, size(v.values))";
    String dense =
        "CASE WHEN %s <> %s THEN %s WHEN v.size IS NULL THEN v.values ELSE transform(sequence(0, v.size - 1), k -> coalesce(get(v.values, int(array_position(v.indices, k)) - 1), 0D)) END";
    String refusal = Sql.refusal(List.of(input), size, "not the size that training had");
    return Sql.let("v", stored, dense.formatted(size, input.size(), refusal));
  }

  private String throughJson(Input.Vectors input, String type) {
    // A float's JSON is its shortest spelling, which as a double is another number.
    String json =
        "IF(typeof(%1$s) = 'array<float>', to_json(CAST(from_json(%2$s, 'array<array<float>>') AS ARRAY<ARRAY<DOUBLE>>)), %2$s)"
            .formatted(
                column(input),
                "to_json(array(" + column(input) + "), map('ignoreNullFields', 'true'))");
    String refusal = Sql.refusal(List.of(input), "j", "not finite numbers");
    String ofVector =
        "CASE WHEN j RLIKE %s THEN %s WHEN j LIKE '[[%%' THEN concat(%s, substr(j, 2, length(j) - 2), '}]') ELSE j END"
            .formatted(
                Sql.text("NaN|Infinity|null"), refusal, Sql.text("[{\"type\":1,\"values\":"));
    return "from_json(%s, %s)[0]".formatted(Sql.let("j", json, ofVector), Sql.text(type));
  }
}
