package io.apbm.ml.internal.additive;

import io.apbm.ml.internal.additive.Basis.Family;
import io.apbm.model.internal.effect.Axis;
import io.apbm.model.internal.effect.Knots;
import io.apbm.optim.internal.linalg.Vec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** Builds the {@link Basis} of one axis, a coordinate at a time. */
final class BasisBuilder {
  private final Axis axis;
  private final double[] weights;
  private final List<double[]> columns = new ArrayList<>();
  private final List<Family> families = new ArrayList<>();

  /** The nodes that lie in order on a scale. The others are levels. */
  private final int ordered;

  /**
   * Where each node lies among those. A spike lies at its amount, and any other level at the
   * median.
   */
  private final double[] places;

  private final int firstSpike;

  /** The weights are the rows' at the nodes. */
  BasisBuilder(Axis axis, int spikes, double[] weights) {
    this.axis = axis;
    this.weights = weights;
    ordered = axis instanceof Axis.Scale scale && scale.hasOrder() ? scale.knots().amounts() : 0;
    firstSpike = axis.nodes() - 1 - spikes;
    double half = Arrays.stream(weights, 0, ordered).sum() / 2;
    int median = 0;
    while (median < ordered - 1 && (half -= weights[median]) > 0) {
      median++;
    }
    places = new double[axis.nodes()];
    for (int node = 0; node < places.length; node++) {
      places[node] =
          node < ordered
              ? node
              : isSpike(node) ? amountsAlone().position(knots().valueAt(node)) : median;
    }
  }

  private Knots knots() {
    return ((Axis.Scale) axis).knots();
  }

  private Knots amountsAlone() {
    return new Knots(knots().at(), knots().steps(), new double[0]);
  }

  private boolean isSpike(int node) {
    return node >= firstSpike && node < axis.nodes() - 1;
  }

  private boolean wraps() {
    return axis instanceof Axis.Scale scale && scale.wraps();
  }

  /** A strong ridge on the rises leaves the slope, so that a curve shrinks towards a line. */
  Basis ofOwnEffect() {
    addRisesAndLevels();
    if (ordered > 1 && !wraps()) {
      addSlope();
    }
    return build(node -> true);
  }

  Basis ofPairSide() {
    addRisesAndLevels();
    return build(node -> node < ordered || weights[node] > 0);
  }

  private void addRisesAndLevels() {
    for (int cell = 0; cell < ordered - 1; cell++) {
      int from = cell;
      // On a cycle every rise is taken back evenly, so that the two ends meet.
      add(
          Family.RISE,
          node ->
              Vec.clamp(places[node] - from, 0, 1) - (wraps() ? places[node] / (ordered - 1) : 0));
    }
    IntStream.range(ordered, axis.nodes())
        .filter(level -> weights[level] > 0)
        .forEach(
            level ->
                add(isSpike(level) ? Family.SPIKE : Family.LEVEL, node -> node == level ? 1 : 0));
  }

  /** In standard deviations. Steps, whose outer bands have no middle, go by their order. */
  private void addSlope() {
    double[] at = knots().at();
    double[] amounts = new double[places.length];
    for (int node = 0; node < places.length; node++) {
      amounts[node] =
          knots().steps()
              ? places[node]
              : (Vec.clamp(
                              isSpike(node) ? knots().valueAt(node) : at[(int) places[node]],
                              at[0],
                              at[at.length - 1])
                          / 2
                      - at[0] / 2)
                  / (at[at.length - 1] / 2 - at[0] / 2);
    }
    double mean = meanOf(node -> amounts[node]);
    double deviation = Math.sqrt(meanOf(node -> Math.pow(amounts[node] - mean, 2)));
    if (deviation > 0) {
      add(Family.SLOPE, node -> amounts[node] / deviation);
    }
  }

  private double meanOf(IntToDoubleFunction value) {
    return IntStream.range(0, weights.length)
            .mapToDouble(node -> weights[node] * value.applyAsDouble(node))
            .sum()
        / Arrays.stream(weights).sum();
  }

  private void add(Family family, IntToDoubleFunction value) {
    double mean = meanOf(value);
    columns.add(
        IntStream.range(0, weights.length)
            .mapToDouble(node -> value.applyAsDouble(node) - mean)
            .toArray());
    families.add(family);
  }

  private Basis build(IntPredicate counts) {
    double[][] matrix = new double[weights.length][];
    Arrays.setAll(
        matrix,
        node ->
            columns.stream().mapToDouble(column -> counts.test(node) ? column[node] : 0).toArray());
    return new Basis(matrix, matrix.length, List.copyOf(families));
  }
}
