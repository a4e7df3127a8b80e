package io.apbm.table.internal.schema;

import io.apbm.table.internal.batch.Cells;
import io.apbm.table.internal.batch.DecimalMark;
import java.io.Serializable;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Finds a value among the classes of a label or the categories of a column. */
public final class Levels implements Serializable {
  public static final int UNKNOWN = -1;

  private static final long serialVersionUID = 1;

  private final List<String> names;
  private final boolean numbersAreCodes;

  // Made on first use, since most values are spelt as in training.
  private transient @Nullable Map<String, Integer> exact;
  private transient @Nullable Map<String, Integer> byCode;
  private transient @Nullable Map<String, Integer> byValue;

  /** Numbers that are codes are compared by {@link #asCode}, and others by {@link #asValue}. */
  public Levels(List<String> names, boolean numbersAreCodes) {
    this.names = List.copyOf(names);
    this.numbersAreCodes = numbersAreCodes;
  }

  /**
   * The level with this spelling, or else the only one that is alike. A typed number has no
   * spelling of its own, and so is also compared by value.
   */
  public int indexOf(String text, boolean typed) {
    exact = exact == null ? index(UnaryOperator.identity()) : exact;
    Integer index = exact.get(text);
    if (index != null) {
      return index;
    }
    if (numbersAreCodes) {
      byCode = byCode == null ? index(Levels::asCode) : byCode;
      int found = byCode.getOrDefault(asCode(text), UNKNOWN);
      if (found != UNKNOWN || !typed) {
        return found;
      }
    }
    byValue = byValue == null ? index(Levels::asValue) : byValue;
    return byValue.getOrDefault(asValue(text), UNKNOWN);
  }

  private Map<String, Integer> index(UnaryOperator<String> key) {
    Map<String, Integer> index = new HashMap<>();
    for (int at = 0; at < names.size(); at++) {
      index.merge(key.apply(names.get(at)), at, (first, second) -> UNKNOWN);
    }
    return index;
  }

  /** The same for 1, +1 and 1.0, and for yes and Yes, but not for 3.1 and 3.10, or 1 and 01. */
  public static String asCode(String text) {
    return Cells.fold(Codes.ofText(text));
  }

  /** The same for all spellings of a number, and for yes and Yes. */
  public static String asValue(String text) {
    double number = DecimalMark.POINT.parsePlain(text);
    if (!Double.isFinite(number)) {
      return Cells.fold(text);
    }
    // Not through the double, which cannot tell long ids apart.
    return number == 0 ? "0" : new BigDecimal(text).stripTrailingZeros().toString();
  }
}
