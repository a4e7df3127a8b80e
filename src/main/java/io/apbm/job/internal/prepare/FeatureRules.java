package io.apbm.job.internal.prepare;

import io.apbm.job.internal.prepare.Spellings.Level;
import io.apbm.job.internal.read.DecimalMark;
import io.apbm.job.internal.read.Table;
import io.apbm.job.internal.support.Text;
import io.apbm.job.internal.support.UsageException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.spark.sql.types.BooleanType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StringType;
import org.jspecify.annotations.Nullable;

/** Decides from a column's profile whether it holds numbers or categories, or is left out. */
record FeatureRules(Table table, Roles roles, NumberRules numbers, List<String> notices) {
  /** Up to here a column's values may be a set of codes, even if few of them repeat. */
  private static final int FEW_VALUES = 20;

  /** From here on, words that never repeat are names and not categories. */
  private static final int FEW_ROWS = 8;

  /** A word among numbers that comes this often, such as 3+ among 0, 1 and 2, is no slip. */
  private static final int REPEATED = 5;

  /** A term for fewer missing values than this would often have no finite optimum. */
  private static final int FEW_MISSING = 10;

  private static final Pattern ID_NAME =
      Pattern.compile(
          "(?i:(.*[^\\p{L}])?(id|uuid)|id[^\\p{L}].*|row[ _]?(number|num|no|id)?|unnamed: 0)|.*\\p{Ll}I[dD]");
  private static final Pattern WITH_UNIT =
      Pattern.compile("[-+]?\\d[\\d.,]* ?[\\p{L}°][^\\d]{0,8}");

  /** A feature, or none if the column is left out. */
  record Verdict(@Nullable Feature feature, ColumnReading reading) {}

  static boolean isPlain(DataType type) {
    return type instanceof StringType || type instanceof NumericType || type instanceof BooleanType;
  }

  static boolean canRead(DataType type) {
    return isPlain(type) || VectorCells.isVectorType(type);
  }

  Verdict judge(int index, TableProfile profile) {
    String name = table.names().get(index);
    DataType type = table.types().get(index);
    if (!canRead(type)) {
      return unusable(name, "its type is " + type.simpleString(), "Convert it to a number first.");
    }
    ColumnProfile column = profile.column(index);
    if (VectorCells.isVectorType(type)) {
      return vector(name, column);
    }
    if (column.present() == 0) {
      return leftOut(name, column.missing, "it has no values");
    }
    if (roles.categorical().contains(index)) {
      return categories(name, column);
    }
    if (!roles.named() && isId(index, column)) {
      return leftOut(name, column.missing, "it looks like an id; to use it, list it in --features");
    }
    if (2 * column.dates > column.present()) {
      return unusable(
          name, "it holds dates or times", "Convert them to numbers, or use --categorical.");
    }
    if (column.numbers > 0 && (column.words.count == 0 || hasStrayWords(column))) {
      return number(name, column);
    }
    return text(name, column);
  }

  private boolean isId(int index, ColumnProfile column) {
    NumberProfile values = column.withPoint;
    long present = column.present();
    int distinct = column.values.distinct();
    if (roles.candidates().size() == 1 || !values.whole) {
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
    long kinds =
        column.values.counts().keySet().stream()
            .filter(value -> !DecimalMark.isNumber(value))
            .count();
    if (column.values.distinct() <= FEW_VALUES
        && column.words.count >= REPEATED
        && 20 * column.words.count >= column.numbers) {
      return false;
    }
    boolean fewKinds = !column.values.overflowed() && kinds <= REPEATED;
    return column.words.count <= (fewKinds ? column.numbers : column.numbers / 10);
  }

  private Verdict number(String name, ColumnProfile column) {
    DecimalMark mark = numbers.check(name, column, null);
    NumberProfile values = column.numbers(mark);
    long missing = column.missing + column.placeholders;
    if (values.trainingCount == 0) {
      return leftOut(name, missing, "it has no values in the training rows");
    }
    Feature.Numeric feature = new Feature.Numeric(name, values.mean, mark);
    NumberRules.describe(feature, column, notices);
    String detail =
        "from "
            + Text.number(values.min, 6)
            + " to "
            + Text.number(values.max, 6)
            + ", mean "
            + Text.number(values.mean, 6);
    return new Verdict(feature, new ColumnReading(name, "number", missing, detail));
  }

  private Verdict text(String name, ColumnProfile column) {
    int distinct = column.values.distinct();
    long present = column.present();
    String example = Text.quote(column.words.text);
    boolean units = WITH_UNIT.matcher(column.words.text).matches();
    String unitAdvice = "if " + example + " is a number with a unit, remove the unit";
    boolean unique =
        distinct > FEW_VALUES
            ? 2L * distinct > present
            : distinct == present && present >= FEW_ROWS;
    if (column.values.overflowed() || unique) {
      String cause =
          column.numbers > 0
              ? "it mixes many numbers with words such as "
                  + example
                  + " ("
                  + column.words.place()
                  + ")"
              : "it has too many different values, like an id or free text";
      String cure =
          column.numbers > 0
              ? "Name the words in --missing, or use --categorical."
              : "Use --categorical to keep it.";
      return unusable(name, units ? cause + "; " + unitAdvice : cause, cure);
    }
    if (column.numbers > 0 || units) {
      notices.add(
          Text.quote(name)
              + " is read as categories"
              + (units
                  ? "; " + unitAdvice + "."
                  : ": it has words such as " + example + " beside numbers."));
    }
    return categories(name, column);
  }

  private Verdict categories(String name, ColumnProfile column) {
    if (column.values.overflowed()) {
      throw new UsageException(
          Text.quote(name)
              + " is over the limit of 100,000 categories, or of 20 MB for their names. Leave it out with --exclude.");
    }
    List<Level> levels = new ArrayList<>();
    long unseen = 0;
    for (Level level : Spellings.levels(name, column.values, notices)) {
      if (level.training() > 0) {
        levels.add(level);
      } else {
        unseen += level.all();
      }
    }
    boolean missingIsLevel = column.missingInTraining >= (levels.size() < 2 ? 1 : FEW_MISSING);
    if (missingIsLevel) {
      levels.add(new Level(Feature.MISSING_LEVEL, column.missing, column.missingInTraining));
    }
    if (levels.size() < 2) {
      return leftOut(name, column.missing, "it has one value only");
    }
    String reference =
        levels.stream().max(Comparator.comparingLong(Level::training)).orElseThrow().name();
    if (column.missing > 0) {
      notices.add(
          Text.quote(name)
              + ": read "
              + Text.count(column.missing, "missing value")
              + " as the category "
              + Text.quote(missingIsLevel ? Feature.MISSING_LEVEL : reference)
              + ".");
    }
    if (unseen > 0) {
      notices.add(
          Text.quote(name)
              + ": "
              + Text.count(unseen, "held-out row")
              + " with a category that training did not see, scored as "
              + Text.quote(reference)
              + ".");
    }
    List<String> terms =
        levels.stream().map(Level::name).filter(level -> !level.equals(reference)).toList();
    String detail =
        Text.whole(levels.size()) + " categories, against the reference " + Text.quote(reference);
    return new Verdict(
        new Feature.Categorical(name, reference, terms),
        new ColumnReading(name, "category", column.missing, detail));
  }

  private Verdict vector(String name, ColumnProfile column) {
    boolean libsvm = table.kind() == Table.Kind.LIBSVM;
    int firstIndex = libsvm && column.lowestIndex > 0 ? 1 : 0;
    int size = libsvm ? column.highestIndex + 1 - firstIndex : column.vectorSize;
    if (size <= 0) {
      return leftOut(name, column.missing, "it has no values");
    }
    return new Verdict(
        new Feature.Vectorial(name, size, firstIndex),
        new ColumnReading(
            name,
            "vector",
            column.missing,
            Text.count(size, "value") + ", counted from " + firstIndex));
  }

  /** Left out, unless the user asked for it by name. */
  private Verdict unusable(String name, String cause, String cure) {
    if (roles.named()) {
      throw new UsageException(
          "--features names " + Text.quote(name) + ", but " + cause + ". " + cure);
    }
    notices.add("Left out " + Text.quote(name) + ": " + cause + ". " + cure);
    return new Verdict(null, new ColumnReading(name, "unused", 0, cause));
  }

  private Verdict leftOut(String name, long missing, String cause) {
    notices.add("Left out " + Text.quote(name) + ": " + cause + ".");
    return new Verdict(null, new ColumnReading(name, "unused", missing, cause));
  }
}
