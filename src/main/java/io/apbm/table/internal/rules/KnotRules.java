package io.apbm.table.internal.rules;

import io.apbm.table.internal.profile.ValueHistogram.Bin;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;

/** Chooses knots from a column's training values, which are given in rising order. */
record KnotRules(List<Bin> bins) {
  private static final int MOST_KNOTS = 24;

  /** The share of the rows beyond each outer knot, where a slope would rest on too few. */
  private static final double TAIL = 0.001;

  /** A value with over this share of the rows, among more than so many values, is a spike. */
  private static final double SPIKE_SHARE = 0.1;

  private static final int FEW_VALUES = 10;

  /** A last step with a smaller share of the rows joins the one before. */
  private static final double LEAST_STEP = 0.01;

  private double total() {
    return bins.stream().mapToDouble(Bin::weight).sum();
  }

  /** Quantiles, and where ties join half of them, as many of the distinct values. */
  double[] knots() {
    int count = (int) Math.max(2, Math.min(MOST_KNOTS, Math.sqrt(total()) / 4));
    double[] ofRows = quantiles(count, Bin::weight);
    double[] ofValues = 2 * ofRows.length > count ? new double[0] : quantiles(count, bin -> 1);
    return bins.isEmpty()
        ? new double[1]
        : Arrays.stream(ArrayUtils.addAll(ofRows, ofValues)).sorted().distinct().toArray();
  }

  private double[] quantiles(int count, ToDoubleFunction<Bin> weight) {
    double[] upTo = bins.stream().mapToDouble(weight).toArray();
    Arrays.parallelPrefix(upTo, Double::sum);
    return IntStream.range(0, bins.isEmpty() ? 0 : count)
        .mapToDouble(
            knot -> {
              double share = TAIL + (1 - 2 * TAIL) * knot / (count - 1);
              // A little less, so that the rounding of weights decides no tie.
              int found = Arrays.binarySearch(upTo, share * upTo[upTo.length - 1] * (1 - 1e-9));
              return bins.get(found < 0 ? ~found : found).least();
            })
        .distinct()
        .toArray();
  }

  /** The edges between steps. */
  double[] edges() {
    double[] knots = knots();
    double top =
        bins.stream()
            .filter(bin -> bin.least() >= knots[knots.length - 1])
            .mapToDouble(Bin::weight)
            .sum();
    return Arrays.copyOfRange(
        knots, 1, knots.length - (knots.length > 2 && top < LEAST_STEP * total() ? 1 : 0));
  }

  /** Values that many rows share, as 0 often is, and which may mean more than their amount. */
  double[] spikes() {
    double least = SPIKE_SHARE * total();
    return bins.stream()
        .filter(bin -> bins.size() > FEW_VALUES && bin.atLeast() > least)
        .mapToDouble(Bin::least)
        .toArray();
  }
}
