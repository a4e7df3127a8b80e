package io.apbm.table.internal.rules;

import static io.apbm.model.internal.message.UsageException.refuseIf;

import io.apbm.model.internal.cell.DecimalMark;
import io.apbm.model.internal.cell.Input;
import io.apbm.model.internal.cell.MissingValues;
import io.apbm.model.internal.message.Text;
import io.apbm.model.internal.message.UsageException;
import io.apbm.table.internal.batch.CellFormat;
import io.apbm.table.internal.batch.Table;
import io.apbm.table.internal.profile.ColumnProfile;
import io.apbm.table.internal.profile.ColumnSpec;
import io.apbm.table.internal.profile.NumberProfile;
import io.apbm.table.internal.profile.Occurrences;
import io.apbm.table.internal.profile.TableProfile;
import io.apbm.table.internal.profile.Weights;
import java.util.List;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Checks the columns that say what a row counts for. Each is {@link Roles#NONE} if there is none.
 *
 * @param label which is a share if there are trials
 */
public record WeightRules(Table table, CellFormat cells, int label, int weight, int trials) {
  public boolean hasTrials() {
    return trials != Roles.NONE;
  }

  private IntStream factors() {
    return IntStream.of(weight, trials).filter(column -> column != Roles.NONE);
  }

  /** What a scan must read for them, besides the label. */
  public List<ColumnSpec> specs(MissingValues missing) {
    factors().forEach(table::requireScalar);
    return factors().mapToObj(column -> ColumnSpec.checking(column, missing, false)).toList();
  }

  /** As {@link Scan.Plan#weights} asks for them. */
  public Weights settle(@Nullable TableProfile profile) {
    DecimalMark guess = Objects.requireNonNullElse(cells.decimal(), DecimalMark.POINT);
    IntFunction<Weights.Factor> numbers =
        at -> new Weights.Factor(at, profile == null ? guess : check(at, profile));
    return new Weights(
        factors().mapToObj(numbers).toList(), hasTrials() ? numbers.apply(label) : null);
  }

  private DecimalMark check(int index, TableProfile profile) {
    ColumnProfile column = profile.column(index);
    String name = table.names().get(index);
    if (index == label) {
      column.words.refuse(
          profile.log(),
          name,
          "is no share from 0 to 1, which --trials needs. For a count of rows with this label, use --weight.");
    }
    String complaint =
        index == label
            ? "{}: the share is {}. Give every row one from 0 to 1."
            : index == trials
                ? "{}: the number of trials is {}. Give every row one of 0 or more."
                : "{}: the weight is {}. Give every row a weight of 0 or more.";
    String word = Text.quote(column.words.text()) + ", which is not a number";
    refuseIf(column.words.count() > 0, complaint, column.words.place(profile.log()), word);
    Input.Numbers plain = new Input.Numbers(name, DecimalMark.POINT, false);
    DecimalMark mark = NumberRules.of(table, cells, profile).check(index, plain).decimal();
    NumberProfile numbers = column.numbers(mark);
    for (Occurrences bad : List.of(column.missing, column.placeholders, numbers.negative)) {
      if (bad.count() > 0) {
        throw UsageException.of(complaint, bad.place(profile.log()), Text.quote(bad.text()));
      }
    }
    if (index == label && numbers.max > 1) {
      throw UsageException.of(
          "With --trials the label '{}' is a share from 0 to 1, but it goes up to {}. Divide the successes by '{}'.",
          name,
          numbers.max,
          table.names().get(trials));
    }
    return mark;
  }
}
