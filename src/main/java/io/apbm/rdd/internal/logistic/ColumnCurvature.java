package io.apbm.rdd.internal.logistic;

import io.apbm.optim.internal.metric.Centring;
import io.apbm.rdd.internal.kernel.Request;
import io.apbm.rdd.internal.kernel.Sums;

/**
 * The diagonal of the loss's Hessian, from all rows. With a free intercept, the columns are centred
 * at their means weighted by curvature, which makes their Hessian entries with the intercept zero.
 */
final class ColumnCurvature {
  private final Design design;

  /** For each coordinate, in the kernels' units. */
  final double[] means;

  /** For each coordinate, with its column centred. */
  final double[] variances;

  /** The same without centring. */
  final double[] squares;

  /** How much each coordinate adds to its intercept once the columns are centred. */
  final double[] interceptShifts;

  ColumnCurvature(Design design, Request request, Sums sums) {
    this.design = design;
    int columns = design.columnCount();
    double[] table = sums.curvatures();
    int width = request.curvatureWidth();
    means = new double[design.dimension()];
    variances = new double[means.length];
    squares = new double[means.length];
    interceptShifts = new double[means.length];
    for (int k = 0, j = 0; k < design.coefficientRows(); k++) {
      double total = table[columns * width + k];
      boolean centred = design.intercept() == Design.Intercept.FREE && total > 0;
      for (int column = 0; column < design.rowLength(); column++, j++) {
        double first = table[column * width + k];
        double second = table[column * width + k + design.coefficientRows()];
        double factor = design.factor(column);
        means[j] = centred && column < columns ? first / total : 0;
        interceptShifts[j] = column < columns ? (means[j] - design.centre(column)) * factor : 0;
        squares[j] = second * factor * factor;
        variances[j] = Math.max(0, second - means[j] * first) * factor * factor;
      }
    }
  }

  Centring centring() {
    return design.intercept() == Design.Intercept.FREE
        ? new Centring(interceptShifts, design.intercepts())
        : Centring.NONE;
  }
}
