package io.apbm.table.internal.profile;

import java.io.Serializable;

/**
 * How widely some numbers range: their variance, and the binary exponents of those that are not 0,
 * which a change of units shifts. Of many numbers it looks at only a few.
 */
public final class Spread implements Serializable {

  /** After so many numbers, one stands for a stride of them. */
  private static final int ALL_UP_TO = 1024;

  /** A prime, so that it seldom falls in step with a pattern in the rows. */
  private static final int STRIDE = 31;

  /** A weighted mean and variance, by West's updates. */
  public static final class Moments implements Serializable {

    private long count;
    private double weight;
    private double mean;
    private double variance;

    private void add(long numbers, double theirWeight, double theirMean, double theirVariance) {
      if (theirWeight > 0) {
        count += numbers;
        weight += theirWeight;
        double share = theirWeight / weight;
        double distance = theirMean - mean;
        variance += share * ((1 - share) * distance * distance + theirVariance - variance);
        mean += share * distance;
      }
    }

    private void merge(Moments other) {
      add(other.count, other.weight, other.mean, other.variance);
    }

    /** Of the numbers that were looked at. */
    public long count() {
      return count;
    }

    public double mean() {
      return mean;
    }

    public double deviation() {
      return Math.sqrt(variance);
    }
  }

  public final Moments values = new Moments();
  public final Moments exponents = new Moments();
  private int skipping;

  void add(double value, double weight) {
    if (--skipping > 0) {
      return;
    }
    skipping = values.count < ALL_UP_TO ? 1 : STRIDE;
    values.add(1, skipping * weight, value, 0);
    if (value != 0) {
      exponents.add(1, skipping * weight, Math.getExponent(value), 0);
    }
  }

  void merge(Spread other) {
    values.merge(other.values);
    exponents.merge(other.exponents);
  }
}
