package io.apbm.model.internal;

import static io.apbm.model.internal.message.UsageException.refuseIf;

import io.apbm.model.internal.effect.Effect;
import io.apbm.model.internal.message.Text;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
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
  /** The coefficients of one effect. Its terms count from its first, and each has a value a row. */
  record Slice(int[] terms, double[] values) {}

  /** With a slice for each effect. It refuses one that does not suit its effect. */
  static Classifier of(
      List<Effect> effects, List<Slice> slices, double[] intercepts, double[] thresholds) {
    IntStream.Builder terms = IntStream.builder();
    DoubleStream.Builder weights = DoubleStream.builder();
    for (int at = 0, first = 0; at < effects.size(); first += effects.get(at++).size()) {
      Effect effect = effects.get(at);
      int[] listed = slices.get(at).terms();
      double[] values = slices.get(at).values();
      boolean suits =
          values.length == listed.length * intercepts.length
              && Arrays.stream(values).allMatch(Double::isFinite);
      for (int term = 0; term < listed.length; term++) {
        suits &= listed[term] > (term == 0 ? -1 : listed[term - 1]) && listed[term] < effect.size();
        terms.add(first + listed[term]);
      }
      refuseIf(
          !suits,
          "the coefficients of '{}' do not suit its {}.",
          effect.name(),
          Text.count(effect.size(), "term"));
      Arrays.stream(values).forEach(weights);
    }
    return new Classifier(
        terms.build().toArray(), weights.build().toArray(), intercepts, thresholds);
  }

  /** Of the effect with so many terms from the first. */
  Slice slice(int first, int size) {
    int[] ends = {Arrays.binarySearch(terms, first), Arrays.binarySearch(terms, first + size)};
    Arrays.setAll(ends, at -> ends[at] < 0 ? ~ends[at] : ends[at]);
    return new Slice(
        Arrays.stream(terms, ends[0], ends[1]).map(term -> term - first).toArray(),
        Arrays.copyOfRange(weights, ends[0] * rows(), ends[1] * rows()));
  }

  /** One row's coefficients of so many terms from the first. */
  public double[] coefficients(int row, int first, int size) {
    return IntStream.range(first, first + size)
        .mapToDouble(term -> coefficient(row, term))
        .toArray();
  }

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
