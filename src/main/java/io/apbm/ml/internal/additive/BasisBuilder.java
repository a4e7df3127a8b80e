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

/**
 * Builds the {@link Basis} of one axis, a coordinate at a time. A curve's coordinates are its rises
 * from knot to knot, so a monotone one has bounds of 0.
 */
final class BasisBuilder {
  /**
   * The share of a rise's prior variance that is the same in all cells. The rest follows the cell's
   * width, which alone would freeze the crowded end of a skewed column.
   */
  private static final double EVEN_VARIANCE = 0.25;

  /**
   * A slope's unit is at least this share of the range, or a few rare values would escape its
   * ridge.
   */
  private static final double LEAST_DEVIATION = 0.1;

  private final Axis axis;
  private final double[] weights;
  private final List<double[]> columns = new ArrayList<>();
  private final List<Family> families = new ArrayList<>();

  /** The nodes that lie in order on a scale. The others are levels. */
  private final int ordered;

  /**
   * Where each node lies among those. A spike lies at its amount, and any other level nowhere,
   * which is NaN.
   */
  private final double[] places;

  private final int firstSpike;

  /** The weights are the rows' at the nodes. */
  BasisBuilder(Axis axis, int spikes, double[] weights) {
    this.axis = axis;
    this.weights = weights;
    ordered = axis instanceof Axis.Scale scale && scale.hasOrder() ? scale.knots().amounts() : 0;
    firstSpike = axis.nodes() - 1 - spikes;

    places = new double[axis.nodes()];
    for (int node = 0; node < places.length; node++) {
      places[node] =
          node < ordered
              ? node
              : isSpike(node) ? amountsAlone().position(knots().valueAt(node)) : Double.NaN;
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

  /**
   * A strong ridge on the rises leaves the slopes, so that a curve shrinks towards a line in its
   * amounts or in their ranks.
   */
  Basis ofOwnEffect() {
    addRisesAndLevels();
    if (ordered > 1 && !wraps()) {
      addSlope(node -> places[node] / (ordered - 1));
      if (ordered > 2 && axis.interpolates()) {
        addSlope(
            node -> Double.isNaN(places[node]) ? Double.NaN : shareOfRange(knots().valueAt(node)));
      }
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
      double width =
          axis.interpolates()
              ? (ordered - 1)
                  * (shareOfRange(knots().at()[cell + 1]) - shareOfRange(knots().at()[cell]))
              : 1;
      double height = Math.sqrt(EVEN_VARIANCE + (1 - EVEN_VARIANCE) * width);
      // On a cycle every rise is taken back evenly, so that the two ends meet.
      add(
          Family.RISE,
          node ->
              height
                  * (Vec.clamp(places[node] - from, 0, 1)
                      - (wraps() ? places[node] / (ordered - 1) : 0)));
    }
    IntStream.range(ordered, axis.nodes())
        .filter(level -> weights[level] > 0)
        .forEach(
            level ->
                add(isSpike(level) ? Family.SPIKE : Family.LEVEL, node -> node == level ? 1 : 0));
  }

  /** From 0 at the first knot to 1 at the last. Halves cannot overflow. */
  private double shareOfRange(double amount) {
    double[] at = knots().at();
    return Vec.clamp((amount / 2 - at[0] / 2) / (at[at.length - 1] / 2 - at[0] / 2), 0, 1);
  }

  /** In standard deviations of something that runs from 0 to 1. */
  private void addSlope(IntToDoubleFunction amount) {
    double mean = meanOf(amount);
    double deviation =
        Math.max(
            LEAST_DEVIATION,
            Math.sqrt(meanOf(node -> Math.pow(amount.applyAsDouble(node) - mean, 2))));
    add(Family.SLOPE, node -> amount.applyAsDouble(node) / deviation);
  }

  /** Over the rows for which it is not NaN. */
  private double meanOf(IntToDoubleFunction value) {
    double sum = 0;
    double weight = 0;
    for (int node = 0; node < weights.length; node++) {
      double own = value.applyAsDouble(node);
      if (!Double.isNaN(own)) {
        sum += weights[node] * own;
        weight += weights[node];
      }
    }
    return weight > 0 ? sum / weight : 0;
  }

  /** NaN becomes the mean, so that a missing value shrinks towards the curve's average. */
  private void add(Family family, IntToDoubleFunction value) {
    double mean = meanOf(value);
    columns.add(
        IntStream.range(0, weights.length)
            .mapToDouble(value)
            .map(own -> Double.isNaN(own) ? 0 : own - mean)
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
