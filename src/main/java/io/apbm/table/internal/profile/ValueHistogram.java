package io.apbm.table.internal.profile;

import java.io.Serializable;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The weight of a column's values. It is exact until it has too many, and then drops their last
 * bits, so that it comes out the same in whatever order the rows are added and merged.
 */
public final class ValueHistogram implements Serializable {
  /**
   * Some neighbouring values.
   *
   * @param least of them
   * @param atLeast the weight of that one
   */
  public record Bin(double least, double atLeast, double weight) {}

  private final int capacity;

  // Open addressing, where a weight of 0 marks a free slot.
  private double[] leasts = new double[16];
  private double[] atLeasts = new double[16];
  private double[] weights = new double[16];
  private int size;
  private int droppedBits;

  public ValueHistogram(int capacity) {
    this.capacity = capacity;
  }

  /** The weight is positive. */
  public void add(double value, double weight) {
    // Adding 0 joins the two zeros.
    put(value + 0.0, weight, weight);
    makeRoom();
  }

  public void merge(ValueHistogram other) {
    if (other.droppedBits > droppedBits) {
      rebuild(weights.length, other.droppedBits);
    }
    for (int slot = 0; slot < other.weights.length; slot++) {
      if (other.weights[slot] != 0) {
        put(other.leasts[slot], other.atLeasts[slot], other.weights[slot]);
        makeRoom();
      }
    }
  }

  private long keyOf(double value) {
    return Double.doubleToRawLongBits(value) >> droppedBits;
  }

  private void put(double least, double atLeast, double weight) {
    long key = keyOf(least);
    int slot = (int) RowContent.stir(0, key) & (weights.length - 1);
    while (weights[slot] != 0 && keyOf(leasts[slot]) != key) {
      slot = (slot + 1) & (weights.length - 1);
    }
    size += weights[slot] == 0 ? 1 : 0;
    if (weights[slot] == 0 || least < leasts[slot]) {
      leasts[slot] = least;
      atLeasts[slot] = 0;
    }
    atLeasts[slot] += least == leasts[slot] ? atLeast : 0;
    weights[slot] += weight;
  }

  private void makeRoom() {
    // Twice the capacity, so that this is rare.
    if (size >= 2 * capacity) {
      coarsen();
    }
    if (2 * size > weights.length) {
      rebuild(2 * weights.length, droppedBits);
    }
  }

  /** Drops the fewest bits that bring the bins within the capacity. */
  private void coarsen() {
    if (size > capacity) {
      long[] keys = usedSlots().mapToLong(slot -> keyOf(leasts[slot])).sorted().toArray();
      int[] joining =
          IntStream.range(1, size)
              .map(at -> Long.SIZE - Long.numberOfLeadingZeros(keys[at - 1] ^ keys[at]))
              .sorted()
              .toArray();
      rebuild(weights.length, droppedBits + joining[size - capacity - 1]);
    }
  }

  private void rebuild(int slots, int bits) {
    double[] oldLeasts = leasts;
    double[] oldAtLeasts = atLeasts;
    double[] oldWeights = weights;
    leasts = new double[slots];
    atLeasts = new double[slots];
    weights = new double[slots];
    size = 0;
    droppedBits = bits;
    for (int slot = 0; slot < oldWeights.length; slot++) {
      if (oldWeights[slot] != 0) {
        put(oldLeasts[slot], oldAtLeasts[slot], oldWeights[slot]);
      }
    }
  }

  private IntStream usedSlots() {
    return IntStream.range(0, weights.length).filter(slot -> weights[slot] != 0);
  }

  /** Rising. */
  public List<Bin> bins() {
    coarsen();
    return usedSlots()
        .mapToObj(slot -> new Bin(leasts[slot], atLeasts[slot], weights[slot]))
        .sorted(Comparator.comparingDouble(Bin::least))
        .toList();
  }
}
