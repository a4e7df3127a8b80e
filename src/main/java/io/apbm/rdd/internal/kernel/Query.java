package io.apbm.rdd.internal.kernel;

import io.apbm.optim.internal.linalg.ParallelLoops;
import io.apbm.optim.internal.linalg.Vec;

/**
 * The arrays that the executors get anew in each pass. Where most coefficients are zero, only the
 * others travel.
 *
 * @param length of all coefficients: for each active column and then the intercept, one for each
 *     margin
 * @param places of the values among them; empty if the values are all of them
 * @param workingSet as {@link WorkingSetRows} takes it; empty for none
 */
public record Query(int length, int[] places, double[] values, int[] workingSet) {
  public static Query of(double[] coefficients, int[] workingSet) {
    double nonzeros =
        ParallelLoops.sum(
            coefficients.length,
            (from, to) -> {
              long count = 0;
              for (int at = from; at < to; at++) {
                // One unless it is zero, without a branch that no processor could predict.
                count += -(Double.doubleToRawLongBits(coefficients[at]) & Long.MAX_VALUE) >>> 63;
              }
              return count;
            });
    // A listed value takes 12 bytes, and one in place 8.
    if (3 * nonzeros >= 2L * coefficients.length) {
      return new Query(coefficients.length, new int[0], coefficients, workingSet);
    }
    int[] places = ParallelLoops.where(coefficients.length, at -> coefficients[at] != 0);
    return new Query(coefficients.length, places, Vec.pick(coefficients, places), workingSet);
  }

  double[] coefficients() {
    if (values.length == length) {
      return values;
    }
    double[] coefficients = new double[length];
    Vec.place(values, places, coefficients);
    return coefficients;
  }
}
