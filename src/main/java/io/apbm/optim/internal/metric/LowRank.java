package io.apbm.optim.internal.metric;

import io.apbm.optim.internal.linalg.Vec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The matrix {@code sum of a a' - sum of r r'}, over the added vectors a and the removed vectors r.
 */
public record LowRank(List<double[]> added, List<double[]> removed) {
  public static final LowRank NONE = new LowRank(List.of(), List.of());

  /**
   * What the BFGS updates for these pairs, oldest first, add to a metric (Nocedal and Wright,
   * Numerical Optimization, procedure 7.6).
   *
   * @param images the metric times each pair's step, which are overwritten
   */
  public static LowRank ofBfgs(List<SecantPair> pairs, List<double[]> images) {
    LowRank update = new LowRank(new ArrayList<>(), new ArrayList<>());
    for (int i = 0; i < pairs.size(); i++) {
      SecantPair pair = pairs.get(i);
      double[] image = images.get(i);
      update.addProduct(pair.step(), image);
      double before = Vec.dot(image, pair.step());
      if (before > 0) {
        update.removed.add(Vec.scaled(1 / Math.sqrt(before), image));
        update.added.add(Vec.scaled(1 / Math.sqrt(pair.curvature()), pair.change()));
      }
    }
    return update;
  }

  /** The added vectors, and then the removed ones. */
  public List<double[]> vectors() {
    return Stream.concat(added.stream(), removed.stream()).toList();
  }

  /** 1 or -1 for each of {@link #vectors}. */
  public double[] signs() {
    return IntStream.range(0, added.size() + removed.size())
        .mapToDouble(i -> i < added.size() ? 1 : -1)
        .toArray();
  }

  /** Adds this matrix times v to the sum. */
  void addProduct(double[] v, double[] sum) {
    List<double[]> vectors = vectors();
    double[] factors = Vec.dots(vectors, v);
    Arrays.setAll(factors, i -> i < added.size() ? factors[i] : -factors[i]);
    Vec.addCombination(sum, factors, vectors);
  }

  LowRank restrictedTo(int[] coordinates) {
    return new LowRank(
        added.stream().map(vector -> Vec.pick(vector, coordinates)).toList(),
        removed.stream().map(vector -> Vec.pick(vector, coordinates)).toList());
  }
}
