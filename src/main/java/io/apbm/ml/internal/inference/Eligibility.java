package io.apbm.ml.internal.inference;

import io.apbm.ml.internal.problem.Bounds;
import io.apbm.ml.internal.problem.Objective;
import io.apbm.optim.internal.linalg.Vec;
import java.util.stream.IntStream;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.linalg.SparseMatrix;

/** Which models have Wald figures, and which of their coefficients were given and not estimated. */
public final class Eligibility {
  private Eligibility() {}

  /** The objective of a model whose figures would not mislead, as far as its params tell. */
  public static Objective objectiveOf(LogisticRegressionModel model) throws NoInference {
    if (model.getRegParam() > 0) {
      throw new NoInference(
          "The penalty shrinks the estimates, so standard errors and p-values would mislead. Fit with regParam 0 to get them.");
    }
    if (model.numClasses() < 2 || !Vec.isFinite(model.interceptVector().toArray())) {
      throw new NoInference("Every row has the same label.");
    }
    Objective objective = Objective.of(model, new double[0], offsetOf(model));
    Bounds bounds = objective.bounds();
    int coefficientRows = model.coefficientMatrix().numRows();
    IntStream features = IntStream.range(0, bounds.areUnset() ? 0 : model.numFeatures());
    if (bounds.limitIntercepts(coefficientRows)
        || features.anyMatch(
            index ->
                bounds.limit(index, coefficientRows)
                    && (coefficientRows > 1
                        || bounds.lowest(0, index) < bounds.highest(0, index)))) {
      throw new NoInference(
          "Estimates under bounds are not normally distributed. Fit without bounds.");
    }
    return objective;
  }

  /**
   * Finds the offset as the coefficient that is exactly 1, which no estimate is. The stock model
   * cannot store offsetIndex.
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
