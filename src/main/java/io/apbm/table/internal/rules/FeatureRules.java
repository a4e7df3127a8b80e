package io.apbm.table.internal.rules;

import io.apbm.model.internal.cell.DateOrder;
import io.apbm.model.internal.cell.Input;
import io.apbm.model.internal.message.Message;
import io.apbm.model.internal.message.Text;
import io.apbm.model.internal.message.UsageException;
import io.apbm.table.internal.batch.Table;
import io.apbm.table.internal.profile.ColumnProfile;
import io.apbm.table.internal.profile.NumberProfile;
import io.apbm.table.internal.profile.Occurrences;
import io.apbm.table.internal.profile.TableProfile;
import io.apbm.table.internal.profile.VectorProfile;
import java.util.regex.Pattern;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DayTimeIntervalType;
import org.apache.spark.sql.types.IntegralType;
import org.apache.spark.sql.types.NullType;
import org.jspecify.annotations.Nullable;

/**
 * Decides from a column's profile whether it holds numbers or categories, or is left out.
 *
 * @param zone in which times are read; null if the model has no use for them
 */
record FeatureRules(
    Table table,
    TableProfile profile,
    Roles roles,
    NumberRules numbers,
    CategoryRules categories,
    @Nullable String zone,
    Notes notes) {
  /** Up to here a column's values may be a set of codes, even if few of them repeat. */
  private static final int FEW_VALUES = 20;

  /** More different numbers are measurements, unless even more words stand beside them. */
  private static final int MOST_NUMERIC_CODES = 32;

  /** From here on, words that never repeat are names and not categories. */
  private static final int FEW_ROWS = 8;

  /** A word among numbers that comes this often, such as 3+ among 0, 1 and 2, is no slip. */
  private static final int REPEATED = 5;

  private static final Pattern ID_NAME =
      Pattern.compile(
          "(?i:(.*[^\\p{L}])?(id|uuid)|id[^\\p{L}].*|row[ _]?(number|num|no|id)?)|.*\\p{Ll}I[dD]");

  /** What pandas and R call a row index that they have stored, or read back. */
  private static final Pattern INDEX_NAME =
      Pattern.compile("(?i)__index_level_\\d+__|unnamed: 0(\\.\\d+)*|\\.\\.\\.1");

  private static final Pattern WITH_UNIT =
      Pattern.compile("[-+]?\\d[\\d.,]* ?[\\p{L}°][^\\d]{0,8}");

  private static final Pattern CODE_NAME =
      Pattern.compile(
          "(?i)(.*[^\\p{L}])?(id|zip|type|kind|category|class|group|region|status)|.*code");

  /** How a column is read, or null if it is left out. */
  record Decision(@Nullable Input input, ColumnReading reading) {
    static Decision of(Input input, String role, long missing, Message detail) {
      return new Decision(input, new ColumnReading(input.name(), role, missing, detail));
    }
  }

  /** Whether the verdict on a column needs the spellings of its many numbers, which it lacks. */
  static boolean needsSpellings(ColumnProfile column) {
    return column.values.lacksNumbers()
        && !column.values.overflowed()
        && (isZeroPadded(column)
            || LongCodes.mayHold(column)
            || column.values.distinctWords() > MOST_NUMERIC_CODES
            || column.words.count() > column.numbers);
  }

  private static boolean isZeroPadded(ColumnProfile column) {
    return column.zeroPadded.count() > 0
        && column.withPoint.min >= 0
        && column.withComma.rejected.count()
                + column.ambiguous.count()
                + column.withPoint.rejected.count()
            == 0;
  }

  private static boolean hasManyNumbers(ColumnProfile column) {
    return column.values.distinctNumbers()
        > Math.max(MOST_NUMERIC_CODES, column.values.distinctWords());
  }

  /** The largest int if they are too many to be categories. */
  private static int distinct(ColumnProfile column) {
    boolean codes =
        (isZeroPadded(column) || LongCodes.exampleIn(column).isPresent())
            && column.values.distinctNumbers() < Integer.MAX_VALUE;
    return hasManyNumbers(column) && !codes ? Integer.MAX_VALUE : column.values.counts().size();
  }

  Decision judge(int index) {
    String name = table.names().get(index);
    DataType type = table.types().get(index);
    if (Table.isVector(type)) {
      return vector(name, profile.vector(index));
    }
    if (!Table.isScalar(type) && !(zone != null && Table.isTime(type))) {
      String cause = type instanceof NullType ? "Spark cannot read its type" : "its type is {}";
      return unusable(name, "Convert it to a number first.", cause, type.simpleString());
    }
    ColumnProfile column = profile.column(index);
    if (column.present() == 0) {
      return leftOut(name, column.missing.count(), "it has no values");
    }
    if (roles.numeric().contains(index)) {
      return number(index);
    }
    if (roles.categorical().contains(index)) {
      return categories(index);
    }
    if (!roles.named()
        && roles.candidates().size() + roles.hashed().size() > 1
        && (isRowIndex(index, column) || isId(index, column))) {
      String kind = isRowIndex(index, column) ? "a row index" : "an id";
      String cause = "it looks like " + kind + "; to use it, list it in --features";
      return leftOut(name, column.missing.count(), cause);
    }
    if (2 * column.dates > column.present()) {
      return zone != null
          ? times(name, column, zone)
          : unusable(
              name, "Convert them to numbers, or use --categorical.", "it holds dates or times");
    }
    boolean numeric = column.numbers > 0 && (column.words.count() == 0 || hasStrayWords(column));
    if (numeric && table.declares(index, Table.Declared.CATEGORIES)) {
      notes.notice(
          "'{}' is read as categories, as the input declares; if it holds amounts, name it in --numeric.",
          name);
      return categories(index);
    }
    return numeric && !isZeroPadded(column) && LongCodes.exampleIn(column).isEmpty()
        ? number(index)
        : text(index);
  }

  /** A shuffle or a filter leaves an index out of order and with gaps, so its name must tell. */
  private boolean isRowIndex(int index, ColumnProfile column) {
    String name = table.names().get(index);
    boolean whole = column.words.count() == 0 && column.withPoint.whole;
    boolean unique = distinct(column) >= column.present();
    if (index == 0 && table.heading().firstIsBlank()) {
      return whole ? unique || distinct(column) > FEW_VALUES : unique && column.numbers == 0;
    }
    return INDEX_NAME.matcher(name).matches()
        || (index == 0 && whole && unique && name.matches("index|level_0"));
  }

  private boolean isId(int index, ColumnProfile column) {
    NumberProfile values = column.withPoint;
    long present = column.present();
    int distinct = distinct(column);
    if (!values.whole) {
      return false;
    }
    boolean unique = distinct >= present;
    if (ID_NAME.matcher(table.names().get(index)).matches()) {
      return unique || (distinct > FEW_VALUES && 2L * distinct > present);
    }
    return index == 0
        && unique
        && present > FEW_VALUES
        && (values.min == 0 || values.min == 1)
        && values.max - values.min + 1 == present;
  }

  private static boolean hasStrayWords(ColumnProfile column) {
    double words = column.copiesOfWords();
    double numbers = column.copiesOfNumbers();
    if (distinct(column) <= FEW_VALUES && words >= REPEATED && 20 * words >= numbers) {
      return false;
    }
    boolean fewKinds = !hasManyNumbers(column) && column.values.distinctWords() <= REPEATED;
    return words <= (fewKinds ? numbers : numbers / 10);
  }

  /** Whether a column read as amounts has a type and values, or a name, that suit codes. */
  boolean looksLikeCodes(int index) {
    int distinct =
        table.types().get(index) instanceof IntegralType
            ? profile.column(index).values.distinctNumbers()
            : 0;
    return distinct > 2
        && !roles.numeric().contains(index)
        && ((distinct <= FEW_VALUES && profile.rows() >= (long) REPEATED * distinct)
            || CODE_NAME.matcher(table.names().get(index)).matches());
  }

  private Decision number(int index) {
    ColumnProfile column = profile.column(index);
    Input.Numbers input = numbers.check(index, null);
    NumberProfile values = column.numbers(input.decimal());
    if (values.trainingWeight == 0) {
      return leftOut(
          input.name(), column.missingNumbers(), "it has no values in the training rows");
    }
    String unit = table.types().get(index) instanceof DayTimeIntervalType ? " seconds" : "";
    Message detail =
        Message.of("from {} to {}, mean {}" + unit, values.min, values.max, values.mean);
    return Decision.of(input, "number", column.missingNumbers(), detail);
  }

  private Decision times(String name, ColumnProfile column, String clock) {
    Occurrences monthFirst = column.times.rejected(DateOrder.MONTH_FIRST);
    Occurrences dayFirst = column.times.rejected(DateOrder.DAY_FIRST);
    DateOrder order =
        monthFirst.count() <= dayFirst.count() ? DateOrder.MONTH_FIRST : DateOrder.DAY_FIRST;
    Occurrences odd = column.times.rejected(order);
    String cure = "Write its dates as 2025-01-31.";
    if (odd.count() > 0) {
      return unusable(
          name, cure, "it holds dates, and also '{}' ({})", odd.text(), odd.place(profile.log()));
    }
    if (monthFirst.count() + dayFirst.count() == 0 && column.times.ambiguous.count() > 0) {
      return unusable(
          name,
          cure,
          "the order of day and month in '{}' is in doubt",
          column.times.ambiguous.text());
    }
    return Decision.of(
        new Input.Times(name, clock, order),
        "time",
        column.missingNumbers(),
        Message.of("on the clock of {}", clock));
  }

  private Decision text(int index) {
    String name = table.names().get(index);
    ColumnProfile column = profile.column(index);
    int distinct = distinct(column);
    long present = column.present();
    String example = column.words.text();
    String oddCodes = column.words.count() < column.numbers ? oddCodes(column) : "";
    boolean coded = !oddCodes.isEmpty();
    Message remark =
        coded
            ? Message.of("{}; if they are amounts, name it in --numeric", oddCodes)
            : WITH_UNIT.matcher(example).matches()
                ? Message.of("if '{}' is a number with a unit, remove the unit", example)
                : null;
    // Weights make copies of a category, but a name that all but never repeats stays a name.
    boolean few =
        2.0 * distinct
            > column.copiesOfWords() + column.copiesOfNumbers() + column.placeholders.count();
    boolean unique =
        distinct > FEW_VALUES
            ? few || distinct > 0.9 * present
            : few && distinct == present && present >= FEW_ROWS;
    if (distinct == Integer.MAX_VALUE || (unique && categories.minCount() == 1)) {
      boolean overflowed = column.values.overflowed();
      String cause = "it has too many different values, like an id or free text";
      String cure =
          overflowed
              ? "Use --hash to keep it."
              : "Use --categorical, --min-count or --hash to keep it.";
      if (!coded && column.numbers > 0 && hasManyNumbers(column) && !overflowed) {
        String place = column.words.place(profile.log());
        cause =
            "it mixes many numbers with words such as %s (%s)"
                .formatted(Text.quote(example), place);
        cure = "Name the words in --missing, or use --categorical.";
      }
      return unusable(
          name, cure, remark == null ? "{}" : "{}; {}", cause, remark == null ? "" : remark);
    }
    if (remark != null) {
      notes.notice("'{}' is read as categories{} {}.", name, coded ? ":" : ";", remark);
    } else if (column.numbers > 0) {
      notes.notice(
          "'{}' is read as categories: it has words such as '{}' beside numbers.", name, example);
    }
    return categories(index);
  }

  /** Why a column's numbers are codes; empty if nothing says so. */
  private static String oddCodes(ColumnProfile column) {
    if (isZeroPadded(column)) {
      return "it has codes with leading zeros, such as " + Text.quote(column.zeroPadded.text());
    }
    String cause = "it has codes with more digits than a double holds, such as ";
    return LongCodes.exampleIn(column).map(code -> cause + Text.quote(code)).orElse("");
  }

  private Decision categories(int index) {
    String name = table.names().get(index);
    long missing = profile.column(index).missing.count();
    boolean declared = table.declares(index, Table.Declared.CATEGORIES);
    Input.Categories input = categories.read(name, profile.column(index), declared);
    if (input == null) {
      return leftOut(name, missing, "it has one value only");
    }
    String detail =
        categories.shrinks()
            ? Text.whole(input.levels().size()) + " categories, shrunk towards their mean"
            : Text.whole(input.all().size()) + " categories, against the reference '{}'";
    return Decision.of(input, "category", missing, Message.of(detail, input.reference()));
  }

  private Decision vector(String name, VectorProfile column) {
    int firstIndex = table.kind() == Table.Kind.LIBSVM && column.withIndexZero.count() == 0 ? 1 : 0;
    int size = column.largestSize - firstIndex;
    if (size <= 0) {
      return leftOut(name, 0, "it has no values");
    }
    Input.Vectors input = new Input.Vectors(name, size, firstIndex);
    VectorRules.check(input, column, table.kind(), profile.log(), notes);
    String detail = Text.count(size, "value") + ", counted from " + firstIndex;
    return Decision.of(input, "vector", 0, Message.of(detail));
  }

  /** Left out, unless the user asked for it by name. */
  private Decision unusable(String name, String cure, String cause, Object... values) {
    Message why = Message.of(cause, values);
    if (roles.named()) {
      throw UsageException.of("--features names '{}', but {}. " + cure, name, why);
    }
    notes.notice("Left out '{}': {}. " + cure, name, why);
    return new Decision(null, new ColumnReading(name, "unused", 0, why));
  }

  private Decision leftOut(String name, long missing, String cause) {
    notes.notice("Left out '{}': " + cause + ".", name);
    return new Decision(null, new ColumnReading(name, "unused", missing, cause));
  }
}
