package io.apbm.rdd.internal.kernel;

import io.apbm.optim.internal.linalg.DenseTriangle;
import java.io.Serializable;
import java.util.List;

/**
 * What one pass computes, and where each sum stands in its result. A margin is a linear predictor
 * {@code w . x + b}: there is one for each point and each row of the coefficient matrix.
 *
 * @param columns how many are active
 * @param coefficientRows 1 for the binomial loss, else the number of classes
 * @param weightings one for all points, or one for each where they belong to several fits
 * @param curvature whether to measure it, at the last point
 * @param headSize the columns of the dense curvature, with the intercept's; 0 for none
 * @param coupled whether the dense curvature has the blocks between classes
 * @param draw the rows that the dense curvature sees
 * @param roundsCurvature whether it travels in single precision
 * @param negligibleChance a wrong class that is less likely adds nothing to the derivatives; 0 but
 *     in a search for separation
 */
public record Request(
    int columns,
    int coefficientRows,
    int points,
    List<Weighting> weightings,
    boolean curvature,
    int headSize,
    boolean coupled,
    RowDraw draw,
    boolean roundsCurvature,
    WorkingSetRequest workingSet,
    double negligibleChance)
    implements Serializable {
  /** For the values and gradients of several fits at once, with a weighting for each point. */
  public static Request ofGradients(int columns, int coefficientRows, List<Weighting> weightings) {
    return new Request(
        columns,
        coefficientRows,
        weightings.size(),
        weightings,
        false,
        0,
        false,
        RowDraw.ALL,
        false,
        WorkingSetRequest.NONE,
        0);
  }

  public Weighting weighting(int point) {
    return weightings.get(weightings.size() == 1 ? 0 : point);
  }

  public int margins() {
    return points * coefficientRows;
  }

  /**
   * The curvature sums of each column, and of the intercept as if it were one more. With h a row's
   * curvature, they are the sum of h x for each coefficient row, and then likewise of h x^2.
   */
  public int curvatureWidth() {
    return curvature ? 2 * coefficientRows : 0;
  }

  /**
   * The share to add to the diagonal of a matrix of this order, so that it stays positive definite
   * after rounding to single precision. Rounding errors are independent, so their norm grows with
   * the root of the side.
   */
  public double roundingOf(int side) {
    return roundsCurvature ? 2 * Math.ulp(1f) * Math.sqrt(side) : 0;
  }

  /** The side of each dense curvature matrix. */
  public int gramSize() {
    return coupled ? coefficientRows * headSize : headSize;
  }

  public int gramCount() {
    return !curvature || headSize == 0 ? 0 : coupled ? 1 : coefficientRows;
  }

  /**
   * The numbers in the upper triangles of the dense curvature, or in the dense sums of a working
   * set.
   */
  public int gramLength() {
    return gramCount() * (gramSize() * (gramSize() + 1) / 2) + workingSet.denseSums();
  }

  public long resultBytes() {
    long sparseEntries =
        Math.min(workingSet.cap() / 2, DenseTriangle.entriesOf(workingSet.sparseRows()));
    long curvatures = (columns + 1L) * curvatureWidth() + gramLength() + sparseEntries;
    return Double.BYTES * (columns + 1L) * margins()
        + (roundsCurvature ? Float.BYTES : Double.BYTES) * curvatures
        + Integer.BYTES * (workingSet.sparseRows() + sparseEntries);
  }
}
