package io.apbm.job.internal.prepare;

import io.apbm.job.internal.read.Cells;
import io.apbm.job.internal.read.DecimalMark;
import java.io.Serializable;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The usual spellings of a missing value, and the user's own. */
final class MissingValues implements Serializable {
  private static final long serialVersionUID = 1;

  private final HashSet<String> words = new HashSet<>();
  private final HashSet<Double> numbers = new HashSet<>(Set.of(Double.NaN));

  MissingValues(List<String> spellings) {
    for (String spelling : spellings) {
      words.add(Cells.fold(Cells.text(spelling)));
      numbers.add(DecimalMark.POINT.parse(Cells.text(spelling)));
    }
  }

  boolean covers(@Nullable Object cell) {
    if (cell instanceof Number number) {
      return words.isEmpty()
          ? Double.isNaN(number.doubleValue())
          : numbers.contains(number.doubleValue());
    }
    String text = Cells.text(cell);
    if (Cells.isMissing(text)) {
      return true;
    }
    if (words.isEmpty()) {
      return false;
    }
    double number = DecimalMark.POINT.parsePlain(text);
    return words.contains(Cells.fold(text)) || (!Double.isNaN(number) && numbers.contains(number));
  }
}
