package io.apbm.table.internal.rules;

import io.apbm.table.internal.batch.DecimalMark;
import io.apbm.table.internal.batch.Table;
import io.apbm.table.internal.message.Text;
import io.apbm.table.internal.message.UsageException;
import io.apbm.table.internal.profile.ColumnProfile;
import io.apbm.table.internal.profile.NumberProfile;
import io.apbm.table.internal.profile.TableProfile;
import io.apbm.table.internal.profile.VectorProfile;
import io.apbm.table.internal.schema.Feature;
import java.util.regex.Pattern;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;

/** Decides from a column's profile whether it holds numbers or categories, or is left out. */
record FeatureRules(
    Table table,
    TableProfile profile,
    Roles roles,
    NumberRules numbers,
    CategoryRules categories,
    Notes notes) {
  /** Up to here a column's values may be a set of codes, even if few of them repeat. */
  private static final int FEW_VALUES = 20;

  /**
   * More different numbers than this are measurements, unless even more words stand beside them.
   */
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

  /** A feature, or none if the column is left out. */
  record Decision(@Nullable Feature feature, ColumnReading reading) {}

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
    if (!Table.isScalar(type)) {
      String cause =
          type.equals(DataTypes.NullType)
              ? "Spark cannot read its type"
              : "its type is " + type.simpleString();
      return unusable(name, cause, "Convert it to a number first.");
    }
    ColumnProfile column = profile.column(index);
    if (column.present() == 0) {
      return leftOut(name, column.missing.count(), "it has no values");
    }
    if (roles.numeric().contains(index)) {
      return number(name, column);
    }
    if (roles.categorical().contains(index)) {
      return categories(name, column);
    }
    if (!roles.named()
        && roles.candidates().size() + roles.hashed().size() > 1
        && (isRowIndex(index, column) || isId(index, column))) {
      String kind = isRowIndex(index, column) ? "a row index" : "an id";
      return leftOut(
          name,
          column.missing.count(),
          "it looks like " + kind + "; to use it, list it in --features");
    }
    if (2 * column.dates > column.present()) {
      return unusable(
          name, "it holds dates or times", "Convert them to numbers, or use --categorical.");
    }
    boolean numeric = column.numbers > 0 && (column.words.count() == 0 || hasStrayWords(column));
    if (numeric && table.traits().categories().contains(name)) {
      notes.notice(
          "%s is read as categories, as the input declares; if it holds amounts, name it in --numeric.",
          Text.quote(name));
      return categories(name, column);
    }
    return numeric && !isZeroPadded(column) && LongCodes.exampleIn(column).isEmpty()
        ? number(name, column)
        : text(name, column);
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

  private Decision number(String name, ColumnProfile column) {
    DecimalMark mark = numbers.check(name, column, null);
    NumberProfile values = column.numbers(mark);
    if (values.trainingWeight == 0) {
      return leftOut(name, column.missingNumbers(), "it has no values in the training rows");
    }
    Feature.Numeric feature = new Feature.Numeric(name, values.mean, mark);
    NumberRules.describe(feature, column, notes);
    String detail =
        "from %s to %s, mean %s"
            .formatted(
                Text.number(values.min, 6),
                Text.number(values.max, 6),
                Text.number(values.mean, 6));
    return new Decision(
        feature, new ColumnReading(name, "number", column.missingNumbers(), detail));
  }

  private Decision text(String name, ColumnProfile column) {
    int distinct = distinct(column);
    long present = column.present();
    String example = Text.quote(column.words.text());
    String oddCodes = column.words.count() < column.numbers ? oddCodes(column) : "";
    boolean coded = !oddCodes.isEmpty();
    String remark =
        coded
            ? oddCodes + "; if they are amounts, name it in --numeric"
            : WITH_UNIT.matcher(column.words.text()).matches()
                ? "if " + example + " is a number with a unit, remove the unit"
                : "";
    // Weights make copies of a category, but a name that all but never repeats stays a name.
    boolean few =
        2.0 * distinct
            > column.copiesOfWords() + column.copiesOfNumbers() + column.placeholders.count();
    boolean unique =
        distinct > FEW_VALUES
            ? few || distinct > 0.9 * present
            : few && distinct == present && present >= FEW_ROWS;
    if (distinct == Integer.MAX_VALUE || (unique && categories.minCount() == 1)) {
      boolean mixed =
          !coded && column.numbers > 0 && hasManyNumbers(column) && !column.values.overflowed();
      String cause =
          mixed
              ? "it mixes many numbers with words such as %s (%s)"
                  .formatted(example, column.words.place(profile.log()))
              : "it has too many different values, like an id or free text";
      String cure =
          mixed
              ? "Name the words in --missing, or use --categorical."
              : column.values.overflowed()
                  ? "Use --hash to keep it."
                  : "Use --categorical, --min-count or --hash to keep it.";
      return unusable(name, remark.isEmpty() ? cause : cause + "; " + remark, cure);
    }
    if (!remark.isEmpty()) {
      notes.notice("%s is read as categories%s %s.", Text.quote(name), coded ? ":" : ";", remark);
    } else if (column.numbers > 0) {
      notes.notice(
          "%s is read as categories: it has words such as %s beside numbers.",
          Text.quote(name), example);
    }
    return categories(name, column);
  }

  /** Why a column's numbers are codes; empty if nothing says so. */
  private static String oddCodes(ColumnProfile column) {
    return isZeroPadded(column)
        ? "it has codes with leading zeros, such as " + Text.quote(column.zeroPadded.text())
        : LongCodes.exampleIn(column)
            .map(
                code ->
                    "it has codes with more digits than a double holds, such as "
                        + Text.quote(code))
            .orElse("");
  }

  private Decision categories(String name, ColumnProfile column) {
    long missing = column.missing.count();
    return categories
        .feature(name, column)
        .map(
            feature -> {
              String detail =
                  "%s categories, against the reference %s"
                      .formatted(Text.whole(feature.size() + 1L), Text.quote(feature.reference()));
              return new Decision(feature, new ColumnReading(name, "category", missing, detail));
            })
        .orElseGet(() -> leftOut(name, missing, "it has one value only"));
  }

  private Decision vector(String name, VectorProfile column) {
    int firstIndex = table.kind() == Table.Kind.LIBSVM && column.withIndexZero.count() == 0 ? 1 : 0;
    int size = column.largestSize - firstIndex;
    if (size <= 0) {
      return leftOut(name, 0, "it has no values");
    }
    Feature.Vectorial feature = new Feature.Vectorial(name, size, firstIndex);
    VectorRules.check(feature, column, table.kind(), profile.log(), notes);
    return new Decision(
        feature,
        new ColumnReading(
            name, "vector", 0, Text.count(size, "value") + ", counted from " + firstIndex));
  }

  /** Left out, unless the user asked for it by name. */
  private Decision unusable(String name, String cause, String cure) {
    if (roles.named()) {
      throw new UsageException(
          "--features names " + Text.quote(name) + ", but " + cause + ". " + cure);
    }
    notes.notice("Left out %s: %s. %s", Text.quote(name), cause, cure);
    return new Decision(null, new ColumnReading(name, "unused", 0, cause));
  }

  private Decision leftOut(String name, long missing, String cause) {
    notes.notice("Left out %s: %s.", Text.quote(name), cause);
    return new Decision(null, new ColumnReading(name, "unused", missing, cause));
  }
}
