package io.apbm.table.internal.profile;

import io.apbm.model.internal.cell.ScalarBuilder;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.LongStream;

/** How often each value of a column comes, until there are too many to keep. */
public final class ValueCounts implements Serializable {
  private static final int MOST_VALUES = 100_000;

  /** Keeps a column of long texts from filling the memory before it reaches the limit above. */
  private static final long MOST_CHARACTERS = 20_000_000;

  /** A value's rows, their weight, and that of the training rows among them. */
  public static final class Count {
    public long rows;
    public double weight;
    public double training;
    private boolean isNumber;
  }

  private final boolean keepsNumbers;
  private transient Map<String, Count> counts = new HashMap<>();
  private int numbers;
  private long characters;
  private boolean overflowed;
  private boolean lacksNumbers;

  /** Unless it keeps them, it stops counting numbers once they look like measurements. */
  ValueCounts(boolean keepsNumbers) {
    this.keepsNumbers = keepsNumbers;
  }

  void add(String value, boolean isNumber, long rows, double weight, double training) {
    if (overflowed || (isNumber && lacksNumbers)) {
      return;
    }
    Count count = counts.computeIfAbsent(value, unused -> new Count());
    if (count.rows == 0) {
      count.isNumber = isNumber;
      numbers += isNumber ? 1 : 0;
      characters += value.length();
    }
    count.rows += rows;
    count.weight += weight;
    count.training += training;
    lacksNumbers |=
        !keepsNumbers && numbers > ScalarBuilder.MOST_SPELT_NUMBERS && numbers > distinctWords();
    if (counts.size() > MOST_VALUES || characters > MOST_CHARACTERS) {
      overflow();
    }
  }

  void missNumbers() {
    lacksNumbers = true;
  }

  void merge(ValueCounts later) {
    if (later.overflowed) {
      overflow();
    }
    lacksNumbers |= later.lacksNumbers;
    later.counts.forEach(
        (value, count) -> add(value, count.isNumber, count.rows, count.weight, count.training));
  }

  private void overflow() {
    overflowed = true;
    counts = new HashMap<>();
    numbers = 0;
  }

  /** Whether there were too many values, so that none is kept. */
  public boolean overflowed() {
    return overflowed;
  }

  /** Whether there were many different numbers, of which only some are counted. */
  public boolean lacksNumbers() {
    return lacksNumbers;
  }

  public int distinctWords() {
    return counts.size() - numbers;
  }

  /** The largest int if not all are counted. */
  public int distinctNumbers() {
    return overflowed || lacksNumbers ? Integer.MAX_VALUE : numbers;
  }

  public Map<String, Count> counts() {
    return counts;
  }

  /** As a few arrays, which take a tenth of the time of an object for each value. */
  private void writeObject(ObjectOutputStream out) throws IOException {
    out.defaultWriteObject();
    StringBuilder letters = new StringBuilder();
    LongStream.Builder figures = LongStream.builder();
    counts.forEach(
        (value, count) ->
            figures
                .add(letters.append(value).length())
                .add(count.rows)
                .add(Double.doubleToLongBits(count.weight))
                .add(Double.doubleToLongBits(count.training))
                .add(count.isNumber ? 1 : 0));
    out.writeObject(letters.toString());
    out.writeObject(figures.build().toArray());
  }

  private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
    in.defaultReadObject();
    String letters = (String) in.readObject();
    long[] figures = (long[]) in.readObject();
    counts = new HashMap<>();
    for (int at = 0; at < figures.length; at += 5) {
      Count count = new Count();
      count.rows = figures[at + 1];
      count.weight = Double.longBitsToDouble(figures[at + 2]);
      count.training = Double.longBitsToDouble(figures[at + 3]);
      count.isNumber = figures[at + 4] == 1;
      counts.put(letters.substring(at == 0 ? 0 : (int) figures[at - 5], (int) figures[at]), count);
    }
  }
}
