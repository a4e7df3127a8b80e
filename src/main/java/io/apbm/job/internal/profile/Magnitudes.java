package io.apbm.job.internal.profile;

import java.io.Serializable;

/** The binary exponents of the numbers that are not 0, which a change of units shifts. */
public final class Magnitudes implements Serializable {
  private static final long serialVersionUID = 1;

  private long count;
  private double weight;
  private double sum;
  private double squares;

  void add(double value, double copies) {
    if (value != 0) {
      int exponent = Math.getExponent(value);
      count++;
      weight += copies;
      sum += copies * exponent;
      squares += copies * exponent * exponent;
    }
  }

  void merge(Magnitudes other) {
    count += other.count;
    weight += other.weight;
    sum += other.sum;
    squares += other.squares;
  }

  public long count() {
    return count;
  }

  public double mean() {
    return sum / weight;
  }

  public double deviation() {
    return Math.sqrt(Math.max(0, squares / weight - mean() * mean()));
  }
}
