package io.apbm.rdd.internal.kernel;

import io.apbm.optim.internal.linalg.Indices;
import io.apbm.optim.internal.linalg.Vec;

/**
 * The arrays that the executors get anew in each pass.
 *
 * @param coefficients for each active column and then the intercept, one for each margin
 * @param workingSet as {@link WorkingSetGram} takes it; empty for none
 */
public record Query(double[] coefficients, int[] workingSet) {
  /** Where most coefficients are zero, only the others travel. */
  public Object[] pack() {
    int[] length = {coefficients.length};
    int nonzeros = 0;
    for (double coefficient : coefficients) {
      nonzeros += coefficient == 0 ? 0 : 1;
    }
    if (3L * nonzeros >= 2L * coefficients.length) {
      return new Object[] {length, new int[0], coefficients, workingSet};
    }
    int[] places = Indices.where(coefficients.length, at -> coefficients[at] != 0);
    return new Object[] {length, places, Vec.pick(coefficients, places), workingSet};
  }

  static Query unpack(Object[] parts) {
    int length = ((int[]) parts[0])[0];
    double[] sent = (double[]) parts[2];
    if (sent.length == length) {
      return new Query(sent, (int[]) parts[3]);
    }
    double[] coefficients = new double[length];
    Vec.place(sent, (int[]) parts[1], coefficients);
    return new Query(coefficients, (int[]) parts[3]);
  }
}
