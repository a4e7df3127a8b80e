package io.apbm.ml.internal.additive;

import io.apbm.ml.internal.fit.Outcome;
import io.apbm.model.internal.effect.Axis;
import io.apbm.model.internal.message.Message;
import io.apbm.optim.internal.linalg.Vec;
import io.apbm.optim.internal.run.RunResult;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A fitted additive model.
 *
 * @param result of the last fit, with the passes of all
 * @param coupled whether strengths and standard errors allow for the other effects
 */
public record AdditiveSolution(
    List<Fitted> effects,
    double[] intercepts,
    RunResult result,
    Outcome.Course course,
    boolean coupled,
    List<Message> warnings) {
  /**
   * One effect.
   *
   * @param columns of the rows that it reads
   * @param axes none for a line
   * @param values by class and node; for a line, its slope
   * @param errors likewise, the standard errors of the values less their mean over the rows and the
   *     classes
   * @param freedom its effective degrees of freedom
   */
  public record Fitted(
      int[] columns, List<Axis> axes, double[][] values, double[][] errors, double freedom) {}

  /**
   * Its numbers are in the units of the rows, and what a line was centred by goes into the
   * intercepts.
   */
  static Fitted fitted(Summands summands, int at, Posterior posterior, double[] intercepts) {
    Summand summand = summands.all.get(at);
    int first = summands.firstCoordinate(at);
    double[][] values = new double[summands.coefficientRows][];
    double[][] errors = new double[summands.coefficientRows][summand.grid().nodes()];
    for (int k = 0; k < values.length; k++) {
      int own = k;
      values[k] = Vec.scaled(summand.grid().scale(), summand.values(summand.coefficients(), 0, k));
      intercepts[k] -= values[k][0] * summand.grid().shift();
      Arrays.parallelSetAll(
          errors[k],
          node ->
              summand.grid().scale() * Math.sqrt(variance(summand, first, posterior, own, node)));
    }
    double freedom =
        IntStream.range(first, summands.firstCoordinate(at + 1))
            .mapToDouble(posterior::freedom)
            .sum();
    return new Fitted(summand.columns(), summand.axes(), values, errors, freedom);
  }

  private static double variance(
      Summand summand, int first, Posterior posterior, int coefficientRow, int node) {
    int size = summand.basis().size();
    if (!summand.basis().isDense()) {
      return node < size ? posterior.variance(first + coefficientRow * size + node) : 0;
    }
    double[] factors = new double[summand.coefficients().length];
    // The rows say nothing of what all classes share.
    double common = factors.length == size ? 0 : (double) size / factors.length;
    Arrays.setAll(
        factors,
        j -> summand.basis().row(node)[j % size] * ((j / size == coefficientRow ? 1 : 0) - common));
    return posterior.variance(first, factors);
  }
}
