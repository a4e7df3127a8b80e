package io.apbm.ml.internal.inference;

import io.apbm.ml.internal.problem.Bounds;
import io.apbm.ml.internal.problem.Coefficients;
import io.apbm.ml.internal.problem.Objective;
import io.apbm.optim.internal.linalg.Vec;
import java.util.stream.IntStream;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.linalg.SparseMatrix;

/** Which models have Wald figures, and which of their coefficients were given and not estimated. */
public final class Eligibility {
  private Eligibility() {}

  /** The objective of a loaded model, as far as its params tell. */
  public static Objective objectiveOf(LogisticRegressionModel model) {
    return Objective.of(model, new double[0], offsetOf(model));
  }

  /** Refuses a fit whose figures would mislead. */
  public static void check(Objective objective, boolean balancedClasses, Coefficients model)
      throws NoInference {
    if (balancedClasses) {
      throw new NoInference(
          "Balanced class weights are not counts of rows, so standard errors would mislead. Fit without them.");
    }
    if (!objective.penalty().isNone()) {
      throw new NoInference(
          "The penalty shrinks the estimates, so standard errors and p-values would mislead. Fit with --reg-param 0 to get them.");
    }
    if (!Vec.isFinite(model.intercepts().toArray())) {
      throw new NoInference("Every row has the same label.");
    }
    Bounds bounds = objective.bounds();
    int coefficientRows = model.matrix().numRows();
    IntStream features = IntStream.range(0, bounds.areUnset() ? 0 : model.matrix().numCols());
    if (bounds.limitIntercepts(coefficientRows)
        || features.anyMatch(
            index ->
                bounds.limit(index, coefficientRows)
                    && (coefficientRows > 1
                        || bounds.lowest(0, index) < bounds.highest(0, index)))) {
      throw new NoInference(
          "Estimates under bounds are not normally distributed. Fit without bounds.");
    }
  }

  /**
   * Finds the offset as the coefficient that is exactly 1, which no estimate is. A saved stock
   * model cannot store offsetIndex.
   */
  private static int offsetOf(LogisticRegressionModel model) {
    SparseMatrix matrix = model.coefficientMatrix().toSparseRowMajor();
    Bounds given = Objective.of(model).bounds();
    return IntStream.range(0, matrix.numRows() == 1 ? matrix.values().length : 0)
        .filter(at -> matrix.values()[at] == 1)
        .map(at -> matrix.rowIndices()[at])
        .filter(index -> !given.limit(index, 1))
        .findFirst()
        .orElse(Bounds.NO_OFFSET);
  }
}
