package io.apbm.table.internal.rules;

import io.apbm.model.internal.Schema;
import io.apbm.model.internal.cell.DecimalMark;
import io.apbm.model.internal.cell.Input;
import io.apbm.model.internal.effect.Readings.Placed;
import io.apbm.model.internal.message.Text;
import io.apbm.table.internal.batch.CellFormat;
import io.apbm.table.internal.batch.Table;
import io.apbm.table.internal.profile.ColumnProfile;
import io.apbm.table.internal.profile.NumberProfile;
import io.apbm.table.internal.profile.Occurrences;
import io.apbm.table.internal.profile.TableProfile;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.apache.spark.sql.types.StringType;
import org.jspecify.annotations.Nullable;

/**
 * Checks that a column is all numbers, and settles its decimal mark.
 *
 * @param chosen by the user
 * @param shown by the file's other columns
 */
record NumberRules(
    Table table, TableProfile profile, @Nullable DecimalMark chosen, @Nullable DecimalMark shown) {
  static NumberRules of(Table table, CellFormat cells, TableProfile profile) {
    return new NumberRules(table, profile, cells.decimal(), profile.shownMark());
  }

  /** How to read the column. {@code trained} serves where the table shows no mark. */
  Input.Numbers check(int index, Input.@Nullable Numbers trained) {
    String name = table.names().get(index);
    ColumnProfile column = profile.column(index);
    column.words.refuse(
        profile.log(),
        name,
        "is not a number ({} among {}). Correct it, or add --missing '{}'"
            + (trained == null ? ", or name the column in --categorical or --exclude." : "."),
        Text.count(column.words.count(), "such cell"),
        Text.count(column.numbers, "number"),
        column.words.text());
    DecimalMark mark = markOf(index, trained);
    NumberProfile numbers = column.numbers(mark);
    String mixed =
        "is not a number with a decimal {}. Write the whole column one way, or check --decimal.";
    numbers.rejected.refuse(profile.log(), name, mixed, mark.name().toLowerCase(Locale.ROOT));
    String infinite = "is infinite. Correct it, or add --missing '{}'.";
    numbers.infinite.refuse(profile.log(), name, infinite, numbers.infinite.text());
    return trained != null
        ? trained.with(mark)
        : new Input.Numbers(name, mark, numbers.grouped || column.formatted.count() > 0);
  }

  /** Bad cells do not count. Where the others disagree, the majority decides. */
  DecimalMark markOf(int index, Input.@Nullable Numbers trained) {
    return isWritten(table, index)
        ? mark(table.names().get(index), profile.column(index), trained)
        : DecimalMark.POINT;
  }

  /** Whether the column's numbers are text that may have either mark. */
  static boolean isWritten(Table table, int index) {
    return table.types().get(index) instanceof StringType
        && !table.declares(index, Table.Declared.DECIMAL_POINT);
  }

  private DecimalMark mark(String name, ColumnProfile column, Input.@Nullable Numbers trained) {
    if (chosen != null) {
      return chosen;
    }
    long onlyPoint = column.withComma.rejected.count();
    long onlyComma = column.withPoint.rejected.count();
    if (onlyPoint + onlyComma > 0) {
      return onlyPoint >= onlyComma ? DecimalMark.POINT : DecimalMark.COMMA;
    }
    if (shown != null || column.ambiguous.count() == 0) {
      return shown == null ? DecimalMark.POINT : shown;
    }
    Input.Numbers known =
        trained != null ? trained : new Input.Numbers(name, DecimalMark.POINT, false);
    // Among semicolons a point is no custom.
    DecimalMark mark =
        table.kind() != Table.Kind.SEMICOLON_CSV
            ? known.markOf(column.ambiguous.text())
            : known.decimal() == DecimalMark.COMMA ? DecimalMark.COMMA : null;
    if (mark == null) {
      String doubt = "may have decimals or thousands. Add --decimal point or --decimal comma.";
      column.ambiguous.refuse(profile.log(), name, doubt);
    }
    return Objects.requireNonNull(mark);
  }

  /** Tells of the cells that were not taken as they stand. */
  static void describe(Schema schema, List<Placed> inputs, TableProfile profile, Notes notes) {
    Map<String, Double> fills = new HashMap<>();
    schema
        .effects()
        .forEach(of -> of.inputs().forEach(at -> fills.putIfAbsent(at.name(), of.fill())));
    for (Placed placed : inputs) {
      if (placed.input() instanceof Input.Numbers input) {
        double fill = fills.getOrDefault(input.name(), Double.NaN);
        describe(input, fill, profile.column(placed.column()), notes);
      }
    }
  }

  private static void describe(
      Input.Numbers input, double fill, ColumnProfile column, Notes notes) {
    if (column.missingNumbers() > 0 && !Double.isNaN(fill)) {
      String cells = Text.count(column.missingNumbers(), "missing value");
      String mean = fill == 0 ? "" : "the training mean, ";
      notes.notice("'{}': filled {} with {}{}.", input.name(), cells, mean, fill);
    }
    Occurrences formatted = column.formatted;
    if (formatted.count() > 0) {
      String cells = Text.count(formatted.count(), "formatted number");
      String value = Text.number(input.decimal().parse(formatted.text()), 15);
      notes.notice(
          "'{}': read {}, such as '{}' as {}.", input.name(), cells, formatted.text(), value);
    }
  }
}
