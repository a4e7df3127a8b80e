package io.apbm.table.internal.review;

import io.apbm.ml.internal.additive.AdditiveSolution.Fitted;
import io.apbm.model.internal.Model;
import io.apbm.model.internal.cell.Input;
import io.apbm.model.internal.effect.Axis;
import io.apbm.model.internal.effect.Baseline;
import io.apbm.model.internal.effect.Bins;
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

  EffectView build() {
    int rows = model.classifier().rows();
    Baseline.Amounts amounts = ReviewPlan.amountsOfLine(effect(), model.schema());
    if (amounts != null) {
      return line(amounts, rows);
    }
    List<Axis> axes = effect().axes();
    int nodes = axes.isEmpty() ? 0 : axes.stream().mapToInt(Axis::nodes).reduce(1, (a, b) -> a * b);
    double[][] values =
        table(
            rows,
            nodes,
            (row, node) ->
                node < effect().size() ? model.classifier().coefficient(row, first + node) : 0);
    double[][] errors =
        table(
            rows,
            nodes,
            (row, node) -> results.isEmpty() ? Double.NaN : results.get(0).errors()[row][node]);
    double[][] weights = table(model.schema().classes().size(), nodes, this::weight);
    double importance = tally == null ? Double.NaN : tally.size(index);
    double[] averages = model.averages()[index].clone();
    if (tally != null && nodes == 0) {
      Arrays.setAll(averages, row -> tally.average(index, row));
    }
    // A curve or a pair is centred by its fit.
    boolean hasReference = nodes > effect().size();
    double[] shares =
        tally == null || !hasReference
            ? null
            : Bins.sharesOf(
                IntStream.range(0, nodes)
                    .mapToDouble(node -> Arrays.stream(weights).mapToDouble(of -> of[node]).sum())
                    .toArray());
    for (int row = 0; row < rows; row++) {
      double mean = shares == null ? averages[row] : Vec.dot(shares, values[row]);
      averages[row] = mean;
      values[row] = Arrays.stream(values[row]).map(value -> value - mean).toArray();
    }
    if (shares != null) {
      importance =
          Arrays.stream(values)
                  .mapToDouble(of -> Vec.dot(shares, Arrays.stream(of).map(Math::abs).toArray()))
                  .sum()
              / rows;
    }
    return new EffectView(effect(), axes, importance, freedom(), averages, values, errors, weights);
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

  private EffectView line(Baseline.Amounts amounts, int rows) {
    double centre = effect().fill();
    Knots knots =
        new Knots(
            DoubleStream.of(amounts.min() + 0.0, centre + 0.0, amounts.max() + 0.0)
                .sorted()
                .distinct()
                .toArray(),
            false,
            new double[0]);
    double[] numbers =
        IntStream.rangeClosed(0, knots.missing())
            .mapToDouble(node -> node == knots.missing() ? centre : knots.valueAt(node))
            .toArray();

    return new EffectView(
        effect(),
        List.of(new Axis.OfNumber((Input.Numbers) effect().inputs().get(0), knots)),
        tally == null ? Double.NaN : tally.size(index),
        freedom(),
        model.averages()[index],
        table(
            rows,
            numbers.length,
            (row, node) ->
                numbers[node] * model.classifier().coefficient(row, first)
                    - model.averages()[index][row]),
        table(
            rows,
            numbers.length,
            (row, node) ->
                results.isEmpty()
                    ? Double.NaN
                    : Math.abs(numbers[node] - centre) * results.get(0).errors()[row][0]),
        table(model.schema().classes().size(), numbers.length, (label, node) -> Double.NaN));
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
