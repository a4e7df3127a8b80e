package io.apbm.ml.internal.additive;

import io.apbm.ml.internal.fit.Search;
import java.util.List;

/**
 * All that is asked of the fit of an additive model.
 *
 * @param columns of the rows, in order
 * @param pairs of two columns each, which the model must have
 * @param coefficientRows 1 for the binomial loss, else the number of classes
 * @param mostCoupled the most coefficients whose whole Hessian is factored
 * @param hessianWork the products that one measurement of the Hessian may take, beyond which rows
 *     are sampled
 */
public record AdditiveProblem(
    List<Predictor> columns,
    List<int[]> pairs,
    int coefficientRows,
    Search search,
    int mostCoupled,
    double hessianWork) {
  /**
   * With limits at which the driver's algebra, and the Hessian of a pass, each take under a second.
   */
  public AdditiveProblem(
      List<Predictor> columns, List<int[]> pairs, int coefficientRows, Search search) {
    this(columns, pairs, coefficientRows, search, 2900, 4e8);
  }
}
