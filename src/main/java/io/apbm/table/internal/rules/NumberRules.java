package io.apbm.table.internal.rules;

import io.apbm.table.internal.batch.CellFormat;
import io.apbm.table.internal.batch.DecimalMark;
import io.apbm.table.internal.batch.ReadLog;
import io.apbm.table.internal.batch.Table;
import io.apbm.table.internal.message.Text;
import io.apbm.table.internal.profile.ColumnProfile;
import io.apbm.table.internal.profile.NumberProfile;
import io.apbm.table.internal.profile.Occurrences;
import io.apbm.table.internal.profile.TableProfile;
import io.apbm.table.internal.schema.Feature;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Checks that a column is all numbers, and settles its decimal mark.
 *
 * @param chosen by the user
 * @param shown by the file's other columns
 */
record NumberRules(
    Table.Kind kind, @Nullable DecimalMark chosen, @Nullable DecimalMark shown, ReadLog log) {

  static NumberRules of(Table table, CellFormat cells, TableProfile profile) {
    return new NumberRules(table.kind(), cells.decimal(), profile.shownMark(), profile.log());
  }

  /** The column's mark. {@code trained} serves where the file shows none. */
  DecimalMark check(String name, ColumnProfile column, @Nullable DecimalMark trained) {
    if (column.words.count() > 0) {
      throw column.words.error(
          log,
          name,
          "is not a number ("
              + Text.count(column.words.count(), "such cell")
              + " among "
              + Text.count(column.numbers, "number")
              + "). Correct it, or add --missing "
              + Text.quote(column.words.text())
              + (trained == null ? ", or name the column in --categorical or --exclude." : "."));
    }
    DecimalMark mark = mark(name, column, trained);
    NumberProfile numbers = column.numbers(mark);
    if (numbers.rejected.count() > 0) {
      throw numbers.rejected.error(
          log,
          name,
          "is not a number with a decimal "
              + mark.name().toLowerCase(Locale.ROOT)
              + ". Write the whole column one way, or check --decimal.");
    }
    if (numbers.infinite.count() > 0) {
      throw numbers.infinite.error(
          log,
          name,
          "is infinite. Correct it, or add --missing " + Text.quote(numbers.infinite.text()) + ".");
    }
    return mark;
  }

  private DecimalMark mark(String name, ColumnProfile column, @Nullable DecimalMark trained) {
    if (chosen != null) {
      return chosen;
    }
    long onlyPoint = column.withComma.rejected.count();
    long onlyComma = column.withPoint.rejected.count();
    if (onlyPoint + onlyComma > 0) {
      return onlyPoint >= onlyComma ? DecimalMark.POINT : DecimalMark.COMMA;
    }
    if (shown != null) {
      return shown;
    }
    boolean customary = kind != Table.Kind.SEMICOLON_CSV && !column.ambiguous.text().contains(",");
    if (column.ambiguous.count() == 0 || customary) {
      return DecimalMark.POINT;
    }
    if (trained == DecimalMark.COMMA) {
      return trained;
    }
    throw column.ambiguous.error(
        log, name, "may have decimals or thousands. Add --decimal point or --decimal comma.");
  }

  /** Tells of the cells that were not taken as they stand. */
  static void describe(Feature.Numeric feature, ColumnProfile column, Notes notes) {
    String name = Text.quote(feature.name());
    if (column.missingNumbers() > 0) {
      notes.notice(
          "%s: filled %s with %s%s.",
          name,
          Text.count(column.missingNumbers(), "missing value"),
          feature.fill() == 0 ? "" : "the training mean, ",
          Text.number(feature.fill(), 6));
    }
    Occurrences formatted = column.formatted;
    if (formatted.count() > 0) {
      notes.notice(
          "%s: read %s, such as %s as %s.",
          name,
          Text.count(formatted.count(), "formatted number"),
          Text.quote(formatted.text()),
          Text.number(feature.decimal().parse(formatted.text()), 15));
    }
  }
}
