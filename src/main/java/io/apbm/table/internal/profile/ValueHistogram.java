package io.apbm.table.internal.profile;

import java.io.Serializable;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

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
    rebuild(weights.length, Math.max(droppedBits, other.droppedBits));
    for (Bin bin : other.bins()) {
      put(bin.least(), bin.atLeast(), bin.weight());
      makeRoom();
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
    while (size > capacity) {
      rebuild(weights.length, droppedBits + 1);
    }
    if (2 * size > weights.length) {
      rebuild(2 * weights.length, droppedBits);
    }
  }

  private void rebuild(int slots, int bits) {
    List<Bin> bins = unsorted().toList();
    leasts = new double[slots];
    atLeasts = new double[slots];
    weights = new double[slots];
    size = 0;
    droppedBits = bits;
    bins.forEach(bin -> put(bin.least(), bin.atLeast(), bin.weight()));
  }

  private Stream<Bin> unsorted() {
    return IntStream.range(0, weights.length)
        .filter(slot -> weights[slot] != 0)
        .mapToObj(slot -> new Bin(leasts[slot], atLeasts[slot], weights[slot]));
  }

  /** Rising. */
  public List<Bin> bins() {
    return unsorted().sorted(Comparator.comparingDouble(Bin::least)).toList();
  }
}
