package io.apbm.job.internal.prepare;

import io.apbm.job.internal.read.SourceRow;
import java.io.Serializable;
import java.util.HashMap;
import java.util.Map;

/** How often each value of a column comes, until there are too many to keep. */
final class ValueCounts implements Serializable {
  static final int MOST_CATEGORIES = 100_000;
  private static final long serialVersionUID = 1;

  /** Keeps a column of long texts from filling the memory before it reaches the limit above. */
  private static final long MOST_CHARACTERS = 20_000_000;

  /** A value's rows. */
  static final class Count implements Serializable {
    private static final long serialVersionUID = 1;
    private final boolean number;
    final Sighting all = new Sighting();
    long training;

    private Count(boolean number) {
      this.number = number;
    }
  }

  private HashMap<String, Count> counts = new HashMap<>();
  private final int mostNumbers;
  private int numbers;
  private long characters;
  private boolean overflowed;

  ValueCounts(int mostNumbers) {
    this.mostNumbers = mostNumbers;
  }

  void add(String value, boolean number, boolean training, SourceRow row) {
    Count count = countOf(value, number);
    count.all.add(row, value);
    count.training += training ? 1 : 0;
  }

  void merge(ValueCounts later) {
    if (later.overflowed) {
      overflow();
    }
    later.counts.forEach(
        (value, more) -> {
          Count count = countOf(value, more.number);
          count.all.merge(more.all);
          count.training += more.training;
        });
  }

  /** After an overflow, a count that is not kept. */
  private Count countOf(String value, boolean number) {
    Count count = counts.get(value);
    if (count == null) {
      count = new Count(number);
      counts.put(value, count);
      numbers += number ? 1 : 0;
      characters += value.length();
      if (overflowed
          || numbers > mostNumbers
          || counts.size() > MOST_CATEGORIES
          || characters > MOST_CHARACTERS) {
        overflow();
      }
    }
    return count;
  }

  private void overflow() {
    overflowed = true;
    counts = new HashMap<>();
  }

  boolean overflowed() {
    return overflowed;
  }

  /** The number of different values, or the largest int if there were too many. */
  int distinct() {
    return overflowed ? Integer.MAX_VALUE : counts.size();
  }

  Map<String, Count> counts() {
    return counts;
  }
}
