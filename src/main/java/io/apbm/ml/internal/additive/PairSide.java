package io.apbm.ml.internal.additive;

import io.apbm.model.internal.effect.Axis;
import io.apbm.model.internal.effect.Knots;
import io.apbm.rdd.internal.additive.Side;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A column as one side of a pair: with fewer nodes, which are among its own, so that the cached
 * rows serve as they are.
 */
record PairSide(Axis axis, Side side, Basis basis) {
  /**
   * With so many cells between knots, or twice as many of the commonest levels.
   *
   * @param weights of the rows at the column's own nodes
   */
  static PairSide of(int column, Predictor predictor, double[] weights, int cells) {
    Axis fine = predictor.requiredAxis();
    double[] starts = new double[fine.nodes()];
    double[] spans = new double[fine.nodes()];
    Axis coarse;
    if (fine instanceof Axis.Scale scale) {
      Knots own = scale.knots();
      Knots fewer = scale.hasOrder() ? thinned(own, cells, predictor.spikes()) : own;
      coarse = scale.with(fewer);
      Arrays.setAll(starts, node -> fewer.position(own.valueAt(node)));
      Arrays.setAll(spans, node -> node + 1 < own.amounts() ? starts[node + 1] - starts[node] : 0);
    } else {
      Axis.OfLevels commonest = commonest((Axis.OfLevels) fine, weights, 2 * cells);
      coarse = commonest;
      int[] nodes = commonest.nodesOfPlaces();
      Arrays.setAll(starts, node -> nodes[node]);
    }
    double[] shared = new double[coarse.nodes() + 1];
    for (int node = 0; node < starts.length; node++) {
      int low = (int) starts[node];
      shared[low] += weights[node] * (low + 1 - starts[node]);
      shared[low + 1] += weights[node] * (starts[node] - low);
    }
    Side side = new Side(column, coarse.nodes(), coarse.interpolates(), starts, spans);
    return new PairSide(
        coarse,
        side,
        new BasisBuilder(coarse, 0, Arrays.copyOf(shared, coarse.nodes())).ofPairSide());
  }

  private static Knots thinned(Knots all, int cells, int spikes) {
    int first = all.steps() ? 1 : 0;
    int gaps = all.amounts() - 1;
    int kept = Math.min(cells, gaps);
    double[] at =
        IntStream.rangeClosed(first, kept)
            .mapToDouble(
                cell ->
                    all.at()[(int) Math.round((double) cell * gaps / Math.max(1, kept)) - first])
            .toArray();
    return new Knots(at, all.steps(), Arrays.copyOf(all.codes(), all.codes().length - spikes));
  }

  private static Axis.OfLevels commonest(Axis.OfLevels all, double[] weights, int most) {
    Stream<Integer> places = IntStream.range(0, all.kept().size()).boxed();
    List<String> kept =
        places
            .sorted(Comparator.comparingDouble(place -> -weights[place]))
            .limit(most)
            .sorted()
            .map(all.kept()::get)
            .toList();
    return new Axis.OfLevels(all.input(), kept);
  }
}
