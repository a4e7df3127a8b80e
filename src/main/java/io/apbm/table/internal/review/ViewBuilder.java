package io.apbm.table.internal.review;

import io.apbm.ml.internal.additive.AdditiveSolution.Fitted;
import io.apbm.model.internal.Model;
import io.apbm.model.internal.cell.Input;
import io.apbm.model.internal.effect.Axis;
import io.apbm.model.internal.effect.Baseline;
import io.apbm.model.internal.effect.Effect;
import io.apbm.model.internal.effect.Knots;
import io.apbm.optim.internal.linalg.Vec;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Builds the view of one effect.
 *
 * @param index of the effect, whose terms begin at the first
 * @param tally null if the rows were not looked at
 * @param results of the fit of curves; none for a linear model
 */
record ViewBuilder(
    Model model, int index, int first, @Nullable ReviewTally tally, List<Fitted> results) {
  private Effect effect() {
    return model.schema().effects().get(index);
  }

  /** What centring takes from the effect is added to the intercepts. */
  EffectView build(double[] intercepts) {
    Baseline.Amounts amounts = ReviewPlan.amountsOfLine(effect(), model.schema());
    if (amounts != null) {
      return line(amounts, intercepts);
    }
    List<Axis> axes = effect().axes();
    int nodes = axes.isEmpty() ? 0 : axes.stream().mapToInt(Axis::nodes).reduce(1, (a, b) -> a * b);
    double[][] values =
        table(
            intercepts.length,
            nodes,
            (row, node) ->
                node < effect().size() ? model.classifier().coefficient(row, first + node) : 0);
    double[][] errors =
        table(
            intercepts.length,
            nodes,
            (row, node) -> results.isEmpty() ? Double.NaN : results.get(0).errors()[row][node]);
    double[][] weights = table(model.schema().classes().size(), nodes, this::weight);
    double importance = tally == null ? Double.NaN : tally.size(index);
    if (tally != null && nodes > effect().size()) {
      double[] shares =
          Vec.scaled(
              1 / Arrays.stream(tally.totals).sum(),
              Vec.combination(
                  DoubleStream.generate(() -> 1).limit(weights.length).toArray(),
                  List.of(weights)));
      importance = 0;
      for (int row = 0; row < values.length; row++) {
        double mean = Vec.dot(shares, values[row]);
        intercepts[row] += mean;
        values[row] = Arrays.stream(values[row]).map(value -> value - mean).toArray();
        importance +=
            Vec.dot(shares, Arrays.stream(values[row]).map(Math::abs).toArray()) / values.length;
      }
    }
    return new EffectView(effect(), axes, importance, freedom(), values, errors, weights);
  }

  /** A reference has the rows that no term has. */
  private double weight(int label, int node) {
    if (tally == null) {
      return Double.NaN;
    }
    if (node < effect().size()) {
      return tally.weights[label][first + node];
    }
    double rest =
        tally.totals[label]
            - Arrays.stream(tally.weights[label], first, first + effect().size()).sum();
    return rest > 1e-9 * tally.totals[label] ? rest : 0;
  }

  private EffectView line(Baseline.Amounts amounts, double[] intercepts) {
    double centre = effect().fill();
    Knots knots =
        new Knots(
            DoubleStream.of(amounts.min() + 0.0, centre + 0.0, amounts.max() + 0.0)
                .sorted()
                .distinct()
                .toArray(),
            false,
            new double[0]);
    double[] distances =
        IntStream.rangeClosed(0, knots.missing())
            .mapToDouble(node -> node == knots.missing() ? 0 : knots.valueAt(node) - centre)
            .toArray();
    Arrays.setAll(
        intercepts, row -> intercepts[row] + centre * model.classifier().coefficient(row, first));
    return new EffectView(
        effect(),
        List.of(new Axis.OfNumber((Input.Numbers) effect().inputs().get(0), knots)),
        tally == null ? Double.NaN : tally.size(index),
        freedom(),
        table(
            intercepts.length,
            distances.length,
            (row, node) -> distances[node] * model.classifier().coefficient(row, first)),
        table(
            intercepts.length,
            distances.length,
            (row, node) ->
                results.isEmpty()
                    ? Double.NaN
                    : Math.abs(distances[node]) * results.get(0).errors()[row][0]),
        table(model.schema().classes().size(), distances.length, (label, node) -> Double.NaN));
  }

  private double freedom() {
    return results.isEmpty() ? Double.NaN : results.stream().mapToDouble(Fitted::freedom).sum();
  }

  private static double[][] table(int rows, int nodes, ToDoubleBiFunction<Integer, Integer> cell) {
    return IntStream.range(0, rows)
        .mapToObj(
            row ->
                IntStream.range(0, nodes)
                    .mapToDouble(node -> cell.applyAsDouble(row, node))
                    .toArray())
        .toArray(double[][]::new);
  }
}
