package io.apbm.table.internal.batch;

import java.io.Serializable;
import java.util.Arrays;

/** A column of the table, read as numbers with this decimal mark. */
public record NumberColumn(int column, DecimalMark mark) implements Serializable {
  /** The number in each row, with {@code fill} for a missing one. The array may be the batch's. */
  public double[] of(Batch batch, MissingValues missing, double fill) {
    ScalarColumn cells = batch.scalars(column);
    if (cells.codes().length == 0 && !missing.hasNumbers()) {
      return cells.numbers();
    }
    double[] words = new double[cells.wordCount()];
    Arrays.setAll(words, index -> ofWord(cells, index, missing, fill));
    double[] numbers = new double[batch.rows()];
    for (int row = 0; row < numbers.length; row++) {
      int index = cells.code(row) - ScalarColumn.FIRST_WORD;
      numbers[row] = index >= 0 ? words[index] : ofBare(cells, row, missing, fill);
    }
    return numbers;
  }

  /** Of one row; NaN if it is missing. */
  public double at(Batch batch, int row, MissingValues missing) {
    ScalarColumn cells = batch.scalars(column);
    int index = cells.code(row) - ScalarColumn.FIRST_WORD;
    return index >= 0
        ? ofWord(cells, index, missing, Double.NaN)
        : ofBare(cells, row, missing, Double.NaN);
  }

  private double ofWord(ScalarColumn cells, int index, MissingValues missing, double fill) {
    String word = cells.word(index);
    if (missing.covers(cells, index, word) || Cells.isMissingNumber(word)) {
      return fill;
    }
    return cells.isTyped(index) ? cells.wordValues()[index] : mark.parse(word);
  }

  private double ofBare(ScalarColumn cells, int row, MissingValues missing, double fill) {
    double bare = cells.numbers()[row];
    if (missing.covers(bare)) {
      return fill;
    }
    return mark == DecimalMark.POINT ? bare : ScalarColumn.withComma(bare, cells.code(row));
  }
}
