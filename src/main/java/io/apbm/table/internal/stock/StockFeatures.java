package io.apbm.table.internal.stock;

import io.apbm.model.internal.Classifier;
import io.apbm.model.internal.Model;
import io.apbm.model.internal.effect.Effect;
import io.apbm.model.internal.effect.Expression;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;

/**
 * The features of the stock model: a model's terms as they are, except that all curves and pairs
 * are summed into one last feature for each row of coefficients.
 *
 * @param ends of each effect's terms
 * @param firstFeatures of each effect; -1 if it is summed
 * @param plain the number of features before the sums
 */
public record StockFeatures(Classifier terms, int[] ends, int[] firstFeatures, int plain, int size)
    implements Serializable {
  public static StockFeatures of(Model model) {
    List<Effect> effects = model.schema().effects();
    int[] ends = new int[effects.size()];
    int[] firstFeatures = new int[ends.length];
    int plain = 0;
    for (int at = 0; at < ends.length; at++) {
      boolean summed = effects.get(at).expressions().get(0) instanceof Expression.Lookup;
      ends[at] = (at == 0 ? 0 : ends[at - 1]) + effects.get(at).size();
      firstFeatures[at] = summed ? -1 : plain;
      plain += summed ? 0 : effects.get(at).size();
    }
    return new StockFeatures(
        model.classifier(),
        ends,
        firstFeatures,
        plain,
        plain + (plain < ends[ends.length - 1] ? model.classifier().rows() : 0));
  }

  /** For so many terms, of which none is summed. */
  public static StockFeatures asTheyAre(int size) {
    return new StockFeatures(
        new Classifier(new int[0], new double[0], new double[1], new double[0]),
        new int[] {size},
        new int[1],
        size,
        size);
  }

  /** -1 if it is summed. */
  private int featureOf(int term) {
    int found = Arrays.binarySearch(ends, term);
    int effect = found < 0 ? ~found : found + 1;
    return firstFeatures[effect] < 0
        ? -1
        : firstFeatures[effect] + term - (effect == 0 ? 0 : ends[effect - 1]);
  }

  /** The stock model's numbers. A sum has the coefficient 1 in its own row. */
  public Classifier classifier() {
    int rows = terms.rows();
    int[] kept =
        IntStream.range(0, terms.terms().length)
            .filter(at -> featureOf(terms.terms()[at]) >= 0)
            .toArray();
    IntStream features =
        IntStream.concat(
            Arrays.stream(kept).map(at -> featureOf(terms.terms()[at])),
            IntStream.range(plain, size));
    double[] weights = new double[(kept.length + size - plain) * rows];
    Arrays.setAll(
        weights,
        at ->
            at / rows < kept.length
                ? terms.weights()[kept[at / rows] * rows + at % rows]
                : at / rows - kept.length == at % rows ? 1 : 0);
    return new Classifier(features.toArray(), weights, terms.intercepts(), terms.thresholds());
  }

  /** Of a row with these terms, in rising order. */
  public Vector of(int[] indices, double[] values) {
    int[] kept =
        IntStream.range(0, indices.length).filter(at -> featureOf(indices[at]) >= 0).toArray();
    DoubleStream sums =
        IntStream.range(0, size - plain)
            .mapToDouble(
                row ->
                    IntStream.range(0, indices.length)
                        .filter(at -> featureOf(indices[at]) < 0)
                        .mapToDouble(at -> values[at] * terms.coefficient(row, indices[at]))
                        .sum());
    return Vectors.sparse(
            size,
            IntStream.concat(
                    Arrays.stream(kept).map(at -> featureOf(indices[at])),
                    IntStream.range(plain, size))
                .toArray(),
            DoubleStream.concat(Arrays.stream(kept).mapToDouble(at -> values[at]), sums).toArray())
        .compressed();
  }
}
