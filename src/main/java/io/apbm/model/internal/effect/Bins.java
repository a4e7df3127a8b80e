package io.apbm.model.internal.effect;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;

/**
 * How the training rows were spread over the values of a column or a score. The bins are the bands
 * between the edges or else the levels and one for all other known levels, then one for unseen
 * levels, and last one for missing values.
 *
 * @param edges rising. A band includes its lower edge.
 * @param shares of the training rows' weight
 * @param rows in training
 */
public record Bins(double[] edges, List<String> levels, double[] shares, long rows)
    implements Serializable {
  /** A smaller share counts as this, so that an empty bin leaves the index finite. */
  private static final double LEAST_SHARE = 1e-4;

  public Bins {
    if (shares.length != edges.length + levels.size() + 3) {
      throw new IllegalArgumentException("the shares do not suit the bins.");
    }
  }

  /** From the weight in each bin. */
  public static Bins of(double[] edges, List<String> levels, double[] weights, long rows) {
    return new Bins(edges, levels, sharesOf(weights), rows);
  }

  public static double[] sharesOf(double[] weights) {
    double total = Arrays.stream(weights).sum();
    return Arrays.stream(weights).map(weight -> total > 0 ? weight / total : 0).toArray();
  }

  public int others() {
    return shares.length - 3;
  }

  public int unseen() {
    return shares.length - 2;
  }

  public int missing() {
    return shares.length - 1;
  }

  /** NaN is missing. */
  public int binOf(double value) {
    return Double.isNaN(value) ? missing() : Knots.countUpTo(value, edges);
  }

  /** Each bin's part of the population stability index of rows with these shares. */
  public double[] indexParts(double[] now) {
    double[] parts = new double[shares.length];
    for (int bin = 0; bin < parts.length; bin++) {
      double actual = Math.max(LEAST_SHARE, now[bin]);
      double expected = Math.max(LEAST_SHARE, shares[bin]);
      parts[bin] = (actual - expected) * Math.log(actual / expected);
    }
    return parts;
  }
}
