package io.apbm.job.internal.prepare;

import io.apbm.job.internal.read.Cells;
import io.apbm.job.internal.read.DecimalMark;
import java.io.Serializable;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.List;

/** Finds a value among the classes of a label or the categories of a column. */
final class Levels implements Serializable {
  static final int UNKNOWN = -1;
  private static final long serialVersionUID = 1;

  private final HashMap<String, Integer> exact = new HashMap<>();
  private final HashMap<String, Integer> alike = new HashMap<>();

  Levels(List<String> names) {
    for (int index = 0; index < names.size(); index++) {
      exact.put(names.get(index), index);
      alike.merge(canonical(names.get(index)), index, (first, second) -> UNKNOWN);
    }
  }

  /** The level with this spelling, or else the only one that is {@link #canonical} with it. */
  int indexOf(String text) {
    Integer index = exact.get(text);
    return index != null ? index : alike.getOrDefault(canonical(text), UNKNOWN);
  }

  /** The same for 1, +1 and 1.0, and for yes and Yes. */
  static String canonical(String text) {
    double number = DecimalMark.POINT.parsePlain(text);
    if (!Double.isFinite(number)) {
      return Cells.fold(text);
    }
    // Not through the double, which cannot tell long ids apart.
    return number == 0 ? "0" : new BigDecimal(text).stripTrailingZeros().toString();
  }
}
