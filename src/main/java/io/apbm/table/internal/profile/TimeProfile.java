package io.apbm.table.internal.profile;

import io.apbm.model.internal.cell.DateOrder;
import io.apbm.model.internal.cell.Input;
import io.apbm.model.internal.cell.ScalarColumn;
import io.apbm.table.internal.batch.Batch;
import java.io.Serializable;

/** A column's cells as dates or times. */
public final class TimeProfile implements Serializable {
  private final Occurrences notMonthFirst = new Occurrences();
  private final Occurrences notDayFirst = new Occurrences();

  /** Such as 01/02/2025. */
  public final Occurrences ambiguous = new Occurrences();

  /** The cells that are none in this order. */
  public Occurrences rejected(DateOrder order) {
    return order == DateOrder.MONTH_FIRST ? notMonthFirst : notDayFirst;
  }

  /** A word, once for each batch that has it. */
  void add(Word word, Batch batch, int row, ScalarColumn cells) {
    if (word.kind() == Word.Kind.MISSING || word.kind() == Word.Kind.PLACEHOLDER) {
      return;
    }
    double monthFirst = secondsOf(word, DateOrder.MONTH_FIRST);
    double dayFirst = secondsOf(word, DateOrder.DAY_FIRST);
    if (Double.isNaN(monthFirst)) {
      notMonthFirst.add(batch, row, cells);
    }
    if (Double.isNaN(dayFirst)) {
      notDayFirst.add(batch, row, cells);
    }
    if (monthFirst < dayFirst || monthFirst > dayFirst) {
      ambiguous.add(batch, row, cells);
    }
  }

  static double secondsOf(Word word, DateOrder order) {
    return word.kind() == Word.Kind.DATE
        ? new Input.Times("", "Z", order).secondsOf(word.text())
        : Double.NaN;
  }

  void merge(TimeProfile later) {
    notMonthFirst.merge(later.notMonthFirst);
    notDayFirst.merge(later.notDayFirst);
    ambiguous.merge(later.ambiguous);
  }
}
