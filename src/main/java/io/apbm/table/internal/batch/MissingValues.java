package io.apbm.table.internal.batch;

import java.io.Serializable;
import java.util.HashSet;
import java.util.List;

/** The usual spellings of a missing value, and the user's own. */
public final class MissingValues implements Serializable {
  private static final long serialVersionUID = 1;

  private final HashSet<String> words = new HashSet<>();
  private final double[] numbers;

  public MissingValues(List<String> spellings) {
    spellings.forEach(spelling -> words.add(Cells.fold(Cells.text(spelling))));
    numbers =
        spellings.stream()
            .mapToDouble(spelling -> DecimalMark.POINT.parse(Cells.text(spelling)))
            .filter(number -> !Double.isNaN(number))
            .toArray();
  }

  public boolean hasNumbers() {
    return numbers.length > 0;
  }

  public boolean covers(double number) {
    for (double code : numbers) {
      if (code == number) {
        return true;
      }
    }
    return false;
  }

  /** Of a word of the column's dictionary, which is given too. */
  public boolean covers(ScalarColumn column, int index, String word) {
    if (column.isTyped(index)) {
      return covers(column.wordValues()[index]);
    }
    return Cells.isMissing(word)
        || (!words.isEmpty()
            && (words.contains(Cells.fold(word)) || covers(DecimalMark.POINT.parsePlain(word))));
  }
}
