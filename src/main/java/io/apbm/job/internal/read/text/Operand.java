package io.apbm.job.internal.read.text;

import io.apbm.model.internal.cell.Cells;
import io.apbm.model.internal.cell.DecimalMark;
import io.apbm.model.internal.cell.MissingValues;
import io.apbm.model.internal.cell.ScalarColumn;
import io.apbm.model.internal.message.Text;
import io.apbm.table.internal.batch.RowFault;
import io.apbm.table.internal.batch.Table;
import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;

/**
 * A column of text as a condition sees it.
 *
 * @param mark of its numbers; null if it is text
 * @param markIsGuessed whether its first values would read with the other mark too
 */
record Operand(
    int column,
    String name,
    @Nullable DecimalMark mark,
    boolean markIsGuessed,
    boolean pointIsCustom)
    implements Serializable {

  /**
   * Numbers if the first values are all numbers, and are neither zero-padded codes nor long ids.
   */
  static Operand of(
      Table table, int column, List<String> firstValues, @Nullable DecimalMark chosen) {
    List<DecimalMark> marks =
        (chosen == null ? Stream.of(DecimalMark.values()) : Stream.of(chosen))
            .filter(mark -> firstValues.stream().allMatch(word -> isAmount(word, mark)))
            .toList();
    return new Operand(
        column,
        table.names().get(column),
        firstValues.isEmpty() || marks.isEmpty() ? null : marks.get(0),
        marks.size() > 1,
        table.kind() != Table.Kind.SEMICOLON_CSV);
  }

  private static boolean isAmount(String word, DecimalMark mark) {
    double number = mark.parse(word);
    return !Double.isNaN(number)
        && !word.matches("0\\d+")
        && !(Math.abs(number) >= DecimalMark.INEXACT && word.matches("[-+]?\\d+"));
  }

  /** The words of a batch that are missing in no kind of column. */
  static List<String> valuesIn(ScalarColumn cells, MissingValues missing) {
    return IntStream.range(0, cells.wordCount())
        .filter(index -> !missing.covers(cells, index, cells.word(index)))
        .mapToObj(cells::word)
        .filter(word -> !Cells.isMissingNumber(word))
        .toList();
  }

  DataType type() {
    return mark == null ? DataTypes.StringType : DataTypes.DoubleType;
  }

  /**
   * Of a word that is not missing.
   *
   * @throws RowFault if the condition would judge another value than the file means
   */
  @Nullable Object valueOf(String word, String flag) {
    if (mark == null) {
      return word;
    }
    if (Cells.isMissingNumber(word)) {
      return null;
    }
    double number = mark.parse(word);
    if (!isAmount(word.replaceFirst("^0+(?=\\d)", ""), mark)) {
      throw new RowFault(
          "%s reads %s as numbers, as its first rows are, and cannot read %s so. Correct it, or check --missing and --decimal."
              .formatted(flag, Text.quote(name), Text.quote(word)));
    }
    if (markIsGuessed && (!pointIsCustom || word.indexOf(',') >= 0)) {
      double other = DecimalMark.COMMA.parse(word);
      if (other < number || other > number) {
        throw new RowFault(
            "%s in %s may have decimals or thousands. For %s, add --decimal point or --decimal comma."
                .formatted(Text.quote(word), Text.quote(name), flag));
      }
    }
    return number;
  }
}
