package io.apbm.ml.internal.quality;

import java.io.Serializable;
import java.util.Arrays;

/** A few sums for each key, in flat arrays: a map of objects would cost more than the scoring. */
final class ScoreBins implements Serializable {
  private static final long serialVersionUID = 1;

  /**
   * The weights of the positive and the negative rows, and the expected weight of positive ones.
   */
  record Bin(double positive, double negative, double expected) {
    static final Bin EMPTY = new Bin(0, 0, 0);

    Bin plus(Bin other) {
      return new Bin(
          positive + other.positive, negative + other.negative, expected + other.expected);
    }

    double weight() {
      return positive + negative;
    }
  }

  private static final int SUMS = 3;
  private static final long FREE = Long.MIN_VALUE;

  /** Open addressing. */
  private long[] keys = freeKeys(16);

  private double[] sums = new double[16 * SUMS];
  private int size;

  private static long[] freeKeys(int count) {
    long[] free = new long[count];
    Arrays.fill(free, FREE);
    return free;
  }

  int size() {
    return size;
  }

  void add(long key, double positive, double negative, double expected) {
    if (2 * size >= keys.length) {
      ScoreBins larger = new ScoreBins();
      larger.keys = freeKeys(2 * keys.length);
      larger.sums = new double[2 * sums.length];
      larger.addAll(this, 0);
      keys = larger.keys;
      sums = larger.sums;
    }
    int slot = slotOf(key);
    size += keys[slot] == FREE ? 1 : 0;
    keys[slot] = key;
    sums[SUMS * slot] += positive;
    sums[SUMS * slot + 1] += negative;
    sums[SUMS * slot + 2] += expected;
  }

  /** Adds the other's bins, less so many of their keys' last bits. */
  void addAll(ScoreBins other, int droppedBits) {
    for (int slot = 0; slot < other.keys.length; slot++) {
      if (other.keys[slot] != FREE) {
        int at = SUMS * slot;
        add(
            other.keys[slot] >> droppedBits,
            other.sums[at],
            other.sums[at + 1],
            other.sums[at + 2]);
      }
    }
  }

  private int slotOf(long key) {
    // With the length, so that one table's order does not crowd the slots of a smaller one.
    int slot =
        (int)
                (((key ^ (key >>> 31)) * (0x9E3779B97F4A7C15L + 2L * keys.length * 0x632BE5AB))
                    >>> 36)
            & (keys.length - 1);
    while (keys[slot] != FREE && keys[slot] != key) {
      slot = (slot + 1) & (keys.length - 1);
    }
    return slot;
  }

  long[] sortedKeys() {
    return Arrays.stream(keys).filter(key -> key != FREE).sorted().toArray();
  }

  Bin get(long key) {
    int at = SUMS * slotOf(key);
    return new Bin(sums[at], sums[at + 1], sums[at + 2]);
  }

  static double probabilityOf(double logOdds) {
    return 1 / (1 + Math.exp(-logOdds));
  }
}
