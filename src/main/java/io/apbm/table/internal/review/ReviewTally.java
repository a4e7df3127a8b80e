package io.apbm.table.internal.review;

import io.apbm.model.internal.Classifier;
import io.apbm.model.internal.Scorer;
import io.apbm.optim.internal.linalg.Vec;
import io.apbm.rdd.internal.aggregate.Tally;
import io.apbm.rdd.internal.data.Block;
import io.apbm.rdd.internal.data.Subset;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * From packed blocks of a model's terms: the rows at each node, the size of each effect, and how
 * well each line fits.
 */
public final class ReviewTally implements Tally<Object[], ReviewTally> {
  private final transient ReviewPlan plan;

  /** The effect of each term, and its coefficients, term by term. */
  private final transient int[] owners;

  private final transient double[] coefficients;

  /** The weight of each class's rows: in all, and by term. */
  final double[] totals;

  final double[][] weights;

  /** By effect, the absolute contributions in the sampled rows, and last the weight of those. */
  private final double[] sizes;

  /** By effect and row of coefficients, the contributions themselves in the sampled rows. */
  private final double[] signed;

  /** By effect and row of coefficients; none for an effect that is not tested. */
  final LineTest[][] tests;

  private long seen;

  ReviewTally(ReviewPlan plan) {
    this.plan = plan;
    List<ReviewPlan.Part> parts = plan.parts();
    owners =
        IntStream.range(0, parts.size())
            .flatMap(at -> IntStream.generate(() -> at).limit(parts.get(at).size()))
            .toArray();
    Classifier model = plan.classifier();
    coefficients = new double[owners.length * model.rows()];
    for (int at = 0; at < model.terms().length && owners.length > 0; at++) {
      System.arraycopy(
          model.weights(),
          at * model.rows(),
          coefficients,
          model.terms()[at] * model.rows(),
          model.rows());
    }
    totals = new double[plan.classes()];
    weights =
        new double[plan.classes()]
            [parts.stream().anyMatch(ReviewPlan.Part::countsRows) ? owners.length : 0];
    sizes = new double[parts.size() + 1];
    signed = new double[parts.size() * model.rows()];
    tests =
        parts.stream()
            .map(
                part ->
                    Stream.generate(LineTest::new)
                        .limit(part.deviation() > 0 ? model.rows() : 0)
                        .toArray(LineTest[]::new))
            .toArray(LineTest[][]::new);
  }

  @Override
  public void add(Object[] packed) {
    Block block = Block.unpack(packed);
    Scorer scorer = new Scorer(plan.classifier());
    for (int row = 0; row < block.rows() && owners.length > 0; row++) {
      double weight = block.tags().weight(row, Subset.ALL);
      double[] ofClass = weights[block.label(row)];
      totals[block.label(row)] += weight;
      for (int start = block.start(row), entry = start;
          ofClass.length > 0 && entry < block.start(row + 1);
          entry++) {
        ofClass[block.column(entry, start)] += weight * block.value(entry);
      }
      // At random, since a stride could fall in step with the order of the rows.
      if (plan.stride() == 1
          || new SplittableRandom(block.tags().hashes()[row] + seen++).nextInt(plan.stride())
              == 0) {
        addSampled(block, row, weight, scorer);
      }
    }
  }

  private void addSampled(Block block, int row, double weight, Scorer scorer) {
    int rows = plan.classifier().rows();
    double[] sums = new double[tests.length * rows];
    double[] numbers = new double[tests.length];
    for (int start = block.start(row), entry = start; entry < block.start(row + 1); entry++) {
      int term = block.column(entry, start);
      numbers[owners[term]] = block.value(entry);
      scorer.add(term, block.value(entry));
      for (int k = 0; k < rows; k++) {
        sums[owners[term] * rows + k] += block.value(entry) * coefficients[term * rows + k];
      }
    }
    double[] chances = Arrays.stream(scorer.logProbabilities()).map(Math::exp).toArray();
    for (int effect = 0, first = 0;
        effect < tests.length;
        first += plan.parts().get(effect++).size()) {
      ReviewPlan.Part part = plan.parts().get(effect);
      for (int k = 0; k < rows; k++) {
        sizes[effect] +=
            weight
                * Math.abs(sums[effect * rows + k] - part.centre() * coefficients[first * rows + k])
                / rows;
      }
      double score =
          part.hasGaps() && numbers[effect] == part.centre()
              ? Double.NaN
              : (numbers[effect] - part.centre()) / part.deviation();
      for (int k = 0, label = chances.length - rows; k < tests[effect].length; k++, label++) {
        tests[effect][k].add(
            score,
            weight * ((block.label(row) == label ? 1 : 0) - chances[label]),
            weight * chances[label] * (1 - chances[label]));
      }
    }
    sizes[tests.length] += weight;
    Vec.addTo(signed, weight, sums);
  }

  @Override
  public void merge(ReviewTally other) {
    Vec.addTo(totals, 1, other.totals);
    Vec.addTo(sizes, 1, other.sizes);
    Vec.addTo(signed, 1, other.signed);
    for (int label = 0; label < weights.length; label++) {
      Vec.addTo(weights[label], 1, other.weights[label]);
    }
    for (int effect = 0; effect < tests.length; effect++) {
      for (int k = 0; k < tests[effect].length; k++) {
        tests[effect][k].merge(other.tests[effect][k]);
      }
    }
  }

  double sampledWeight() {
    return sizes[tests.length];
  }

  /** The mean contribution of an effect. */
  double average(int effect, int row) {
    return signed[effect * (signed.length / tests.length) + row] / sampledWeight();
  }

  /** The mean absolute contribution of an effect, from its centre. */
  double size(int effect) {
    return sizes[effect] / sampledWeight();
  }
}
