package io.apbm.rdd.internal.logistic;

import io.apbm.optim.internal.linalg.ParallelLoops;
import io.apbm.optim.internal.model.Cut;
import io.apbm.rdd.internal.kernel.Request;
import io.apbm.rdd.internal.kernel.Sums;
import java.util.List;

/** Converts points from the solver's coordinates to the kernels', and gradients back. */
record KernelUnits(Design design) {
  /** The points as the kernels take them: centring moves into the intercept. */
  double[] coefficients(List<double[]> points, int margins) {
    int columns = design.columnCount();
    double[] factors = design.columns().factors();
    double[] coefficients = new double[(columns + 1) * margins];
    double[] centring =
        ParallelLoops.sums(
            columns,
            margins,
            (from, to, sums) -> {
              for (int c = 0; c < margins; c++) {
                double[] x = points.get(c / design.coefficientRows());
                int first = c % design.coefficientRows() * design.rowLength();
                double sum = 0;
                for (int column = from; column < to; column++) {
                  double coefficient = x[first + column] * factors[column];
                  coefficients[column * margins + c] = coefficient;
                  sum += coefficient * design.centre(column);
                }
                sums[c] = sum;
              }
            });
    for (int c = 0; c < margins; c++) {
      int last = (c % design.coefficientRows() + 1) * design.rowLength() - 1;
      double intercept = design.hasIntercept() ? points.get(c / design.coefficientRows())[last] : 0;
      coefficients[columns * margins + c] = intercept - centring[c];
    }
    return coefficients;
  }

  /**
   * The value and the gradient of the loss plus the ridge at x, which was this point of its pass.
   */
  Cut cut(double[] x, int point, Request request, Sums sums) {
    int columns = design.columnCount();
    int width = request.margins();
    double[] table = sums.gradients();
    double[] factors = design.columns().factors();
    double[] gradient = new double[x.length];
    int firstMargin = point * design.coefficientRows();
    double penalty =
        ParallelLoops.sum(
            columns,
            (from, to) -> {
              double sum = 0;
              for (int k = 0; k < design.coefficientRows(); k++) {
                int c = firstMargin + k;
                int first = k * design.rowLength();
                double residual = table[columns * width + c];
                for (int column = from; column < to; column++) {
                  double pull = design.ridge()[column] * x[first + column];
                  double product = table[column * width + c] - design.centre(column) * residual;
                  gradient[first + column] = product * factors[column] + pull;
                  sum += pull * x[first + column];
                }
              }
              return sum;
            });
    for (int k = 0; k < design.coefficientRows() && design.hasIntercept(); k++) {
      gradient[k * design.rowLength() + columns] = table[columns * width + firstMargin + k];
    }
    return new Cut(x, sums.scalars().losses()[point] + penalty / 2, gradient);
  }
}
