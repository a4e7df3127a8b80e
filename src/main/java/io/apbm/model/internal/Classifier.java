package io.apbm.model.internal;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * A model's numbers. It has one row of coefficients if it is binomial, and else one for each class.
 *
 * @param terms ascending; the others have coefficients of zero
 * @param weights for each of those, one for each row
 * @param thresholds of a binomial model one; otherwise one for each class, or none
 */
public record Classifier(int[] terms, double[] weights, double[] intercepts, double[] thresholds)
    implements Serializable {
  public int rows() {
    return intercepts.length;
  }

  /** The term is -1 for the intercept. */
  public double coefficient(int row, int term) {
    int at = Arrays.binarySearch(terms, term);
    return term < 0 ? intercepts[row] : at < 0 ? 0 : weights[at * rows() + row];
  }

  /** The terms whose coefficient in this row is not zero. */
  public IntStream nonZeros(int row) {
    IntStream all = IntStream.range(0, terms.length);
    return all.filter(at -> weights[at * rows() + row] != 0).map(at -> terms[at]);
  }
}
