package io.apbm.rdd.internal.statistics;

import io.apbm.optim.internal.linalg.Vec;
import java.util.List;

/**
 * What the one read of the input tells about it.
 *
 * @param fewestFeatures the smallest size of a vector
 * @param features the largest size of a vector
 * @param fingerprint of the rows alone, without their split keys, as checkpoints hold it
 * @param fault what is wrong with one of the bad rows, or empty
 * @param labels the weight under each label that occurs
 * @param columns the columns that are not zero throughout
 * @param copySketch a count sketch of the rows' hashes, from which {@link #copiesOfARow} is
 *     estimated
 */
public record Statistics(
    Totals totals,
    int fewestFeatures,
    int features,
    long fingerprint,
    String fault,
    Moments labels,
    Moments columns,
    double[] copySketch,
    Census census) {
  /** With so many buckets, the sketch has a relative error of about 1/8. */
  static final int SKETCH_SIZE = 128;

  static final Statistics NONE =
      new Statistics(
          Totals.NONE,
          Integer.MAX_VALUE,
          0,
          0,
          "",
          Moments.NONE,
          Moments.NONE,
          new double[SKETCH_SIZE],
          Census.NONE);

  /**
   * Sums over the rows.
   *
   * @param freedom MLlib's divisor of a variance, {@code W - sum(w^2) / W}
   * @param denseCells the numbers stored in dense tiles
   * @param sparseEntries the entries stored in sparse tiles
   * @param entryPairs the sum of the squared numbers of the rows' stored entries
   * @param skipsSparseRows whether sparse tiles hold rows that were not counted
   */
  public record Totals(
      double rows,
      double weight,
      double freedom,
      double lightest,
      double denseCells,
      double sparseEntries,
      double entryPairs,
      boolean skipsSparseRows) {
    static final Totals NONE = new Totals(0, 0, 0, Double.POSITIVE_INFINITY, 0, 0, 0, false);

    Totals plus(Totals other) {
      return new Totals(
          rows + other.rows,
          weight + other.weight,
          pooledFreedom(weight, freedom, other.weight, other.freedom),
          Math.min(lightest, other.lightest),
          denseCells + other.denseCells,
          sparseEntries + other.sparseEntries,
          entryPairs + other.entryPairs,
          skipsSparseRows || other.skipsSparseRows);
    }

    /**
     * The divisor of the variance for two groups together, in a form that does not cancel where one
     * weight dominates.
     */
    static double pooledFreedom(double weightA, double freedomA, double weightB, double freedomB) {
      double sum = weightA + weightB;
      return sum == 0 ? 0 : weightA / sum * (freedomA + 2 * weightB) + weightB / sum * freedomB;
    }
  }

  public long rows() {
    return (long) totals.rows();
  }

  /** MLlib's standard deviation of the column at this position. */
  public double deviation(int position) {
    return totals.freedom() > 0
        ? columns.spread(position) * Math.sqrt(totals.weight() / totals.freedom())
        : 0;
  }

  /** For each label, what its rows' weights are multiplied by to give all the same total. */
  public double[] balancingFactors() {
    double[] factors = new double[labels.keys()[labels.size() - 1] + 1];
    for (int position = 0; position < labels.size(); position++) {
      factors[labels.keys()[position]] = totals.weight() / labels.size() / labels.weight(position);
    }
    return factors;
  }

  /** How often a row occurs, in the mean over the rows, by Alon, Matias and Szegedy's estimate. */
  public double copiesOfARow() {
    return Vec.dot(copySketch, copySketch) / totals.rows();
  }

  Statistics withColumns(Moments others) {
    return new Statistics(
        totals, fewestFeatures, features, fingerprint, fault, labels, others, copySketch, census);
  }

  Statistics plus(Statistics other) {
    return new Statistics(
        totals.plus(other.totals),
        Math.min(fewestFeatures, other.fewestFeatures),
        Math.max(features, other.features),
        fingerprint + other.fingerprint,
        fault.isEmpty() ? other.fault : fault,
        labels.merge(other.labels),
        columns.merge(other.columns),
        Vec.plus(copySketch, 1, other.copySketch),
        Census.concat(List.of(census, other.census)));
  }
}
