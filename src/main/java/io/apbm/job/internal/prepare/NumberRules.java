package io.apbm.job.internal.prepare;

import io.apbm.job.internal.read.DecimalMark;
import io.apbm.job.internal.read.ReadOptions;
import io.apbm.job.internal.read.Table;
import io.apbm.job.internal.support.Text;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Checks that a column is all numbers, and settles its decimal mark.
 *
 * @param chosen by the user
 * @param shown by the file's other columns
 */
record NumberRules(Table.Kind kind, @Nullable DecimalMark chosen, @Nullable DecimalMark shown) {

  static NumberRules of(Table table, ReadOptions options, TableProfile profile) {
    return new NumberRules(table.kind(), options.decimal(), profile.shownMark());
  }

  /** The column's mark. {@code trained} serves where the file shows none. */
  DecimalMark check(String name, ColumnProfile column, @Nullable DecimalMark trained) {
    if (column.words.count > 0) {
      throw column.words.error(
          name,
          "is not a number ("
              + Text.count(column.words.count, "such cell")
              + " among "
              + Text.count(column.numbers, "number")
              + "). Correct it, or add --missing "
              + Text.quote(column.words.text)
              + (trained == null ? ", or name the column in --categorical or --exclude." : "."));
    }
    DecimalMark mark = mark(name, column, trained);
    NumberProfile numbers = column.numbers(mark);
    if (numbers.rejected.count > 0) {
      throw numbers.rejected.error(
          name,
          "is not a number with a decimal "
              + mark.name().toLowerCase(Locale.ROOT)
              + ". Write the whole column one way, or check --decimal.");
    }
    if (numbers.infinite.count > 0) {
      throw numbers.infinite.error(
          name,
          "is infinite. Correct it, or add --missing " + Text.quote(numbers.infinite.text) + ".");
    }
    return mark;
  }

  private DecimalMark mark(String name, ColumnProfile column, @Nullable DecimalMark trained) {
    if (chosen != null) {
      return chosen;
    }
    long onlyPoint = column.withComma.rejected.count;
    long onlyComma = column.withPoint.rejected.count;
    if (onlyPoint + onlyComma > 0) {
      return onlyPoint >= onlyComma ? DecimalMark.POINT : DecimalMark.COMMA;
    }
    if (shown != null) {
      return shown;
    }
    boolean customary = kind != Table.Kind.SEMICOLON_CSV && !column.ambiguous.text.contains(",");
    if (column.ambiguous.count == 0 || customary) {
      return DecimalMark.POINT;
    }
    if (trained == DecimalMark.COMMA) {
      return trained;
    }
    throw column.ambiguous.error(
        name, "may have decimals or thousands. Add --decimal point or --decimal comma.");
  }

  /** Tells of the cells that were not taken as they stand. */
  static void describe(Feature.Numeric feature, ColumnProfile column, List<String> notices) {
    long missing = column.missing + column.placeholders;
    String name = Text.quote(feature.name());
    if (missing > 0) {
      notices.add(
          name
              + ": filled "
              + Text.count(missing, "missing value")
              + " with the training mean, "
              + Text.number(feature.fill(), 6)
              + ".");
    }
    if (column.formatted.count > 0) {
      notices.add(
          name
              + ": read "
              + Text.count(column.formatted.count, "formatted number")
              + ", such as "
              + Text.quote(column.formatted.text)
              + " as "
              + Text.number(feature.decimal().parse(column.formatted.text), 15)
              + ".");
    }
  }
}
