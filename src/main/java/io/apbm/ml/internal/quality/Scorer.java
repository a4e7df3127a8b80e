package io.apbm.ml.internal.quality;

import io.apbm.rdd.internal.data.Block;
import io.apbm.rdd.internal.data.Numbering;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.linalg.SparseMatrix;

/**
 * A model in the form that scores blocks: only the coefficients that are not zero, so that a task's
 * work and memory follow the columns in use.
 *
 * @param columns the features that have any, ascending
 * @param weights for each of those, one for each row of the coefficient matrix
 * @param thresholds of a binomial model one; otherwise one for each class, or none
 */
public record Scorer(int[] columns, double[] weights, double[] intercepts, double[] thresholds)
    implements Serializable {
  public static Scorer of(LogisticRegressionModel model) {
    SparseMatrix matrix = model.coefficientMatrix().toSparseRowMajor();
    int coefficientRows = matrix.numRows();
    int[] columns = Arrays.stream(matrix.rowIndices()).sorted().distinct().toArray();
    double[] weights = new double[columns.length * coefficientRows];
    for (int coefficientRow = 0; coefficientRow < coefficientRows; coefficientRow++) {
      for (int at = matrix.colPtrs()[coefficientRow];
          at < matrix.colPtrs()[coefficientRow + 1];
          at++) {
        weights[
                Arrays.binarySearch(columns, matrix.rowIndices()[at]) * coefficientRows
                    + coefficientRow] =
            matrix.values()[at];
      }
    }
    double[] thresholds =
        coefficientRows == 1
            ? new double[] {model.getThreshold()}
            : model.isDefined(model.thresholds()) ? model.getThresholds() : new double[0];
    return new Scorer(columns, weights, model.interceptVector().toArray(), thresholds);
  }

  /** For the blocks of one partition, whose columns it numbers as they come. */
  public final class Partition {
    private final int coefficientRows = intercepts.length;
    private final double[] margins = new double[Math.max(2, coefficientRows)];
    private final Numbering numbering = new Numbering();
    private double[] numbered = {};

    /** The number of each entry's column in a sparse block, or of each column in a dense one. */
    private int[] numbers = {};

    /** Before any row of a block. */
    public void enter(Block block) {
      numbers =
          block.isDense()
              ? IntStream.range(0, block.features()).toArray()
              : block.columns().clone();
      int known = numbering.size();
      numbering.replaceByNumbers(numbers, numbers.length, block.features());
      int needed = numbering.size() * coefficientRows;
      if (needed > numbered.length) {
        numbered = Arrays.copyOf(numbered, Math.max(needed, 2 * numbered.length));
      }
      for (int column : numbering.keysFrom(known)) {
        int position = Arrays.binarySearch(columns, column);
        if (position >= 0) {
          System.arraycopy(
              weights,
              position * coefficientRows,
              numbered,
              known * coefficientRows,
              coefficientRows);
        }
        known++;
      }
    }

    /** Logarithms, which stay exact where a probability rounds to 0 or 1. The array is reused. */
    public double[] logProbabilities(Block block, int row) {
      int start = block.start(row);
      int end = block.start(row + 1);
      int first = block.isDense() ? start : 0;
      // A binomial model's margin is that of its second class.
      margins[0] = 0;
      for (int coefficientRow = 0; coefficientRow < coefficientRows; coefficientRow++) {
        double sum = 0;
        for (int entry = start; entry < end; entry++) {
          sum +=
              block.value(entry)
                  * numbered[numbers[entry - first] * coefficientRows + coefficientRow];
        }
        margins[margins.length - coefficientRows + coefficientRow] =
            sum + intercepts[coefficientRow];
      }
      int top = 0;
      for (int index = 1; index < margins.length; index++) {
        top = margins[index] > margins[top] ? index : top;
      }
      double highest = margins[top];
      double others = 0;
      for (int index = 0; index < margins.length; index++) {
        // A model that saw one class only has an infinite margin, which is not below itself.
        margins[index] = margins[index] == highest ? 0 : margins[index] - highest;
        others += index == top ? 0 : Math.exp(margins[index]);
      }
      double logSum = Math.log1p(others);
      for (int index = 0; index < margins.length; index++) {
        margins[index] -= logSum;
      }
      return margins;
    }
  }

  static double probabilityOf(double logOdds) {
    return 1 / (1 + Math.exp(-logOdds));
  }

  /** Of a class against all others. It tells rows apart whose probabilities all round to 0 or 1. */
  static double logOdds(double[] logProbabilities, int label) {
    double own = logProbabilities[label];
    if (logProbabilities.length == 2) {
      return own - logProbabilities[1 - label];
    }
    if (own < -1) {
      return own - Math.log1p(-Math.exp(own));
    }
    double highest = Double.NEGATIVE_INFINITY;
    for (int other = 0; other < logProbabilities.length; other++) {
      highest = other == label ? highest : Math.max(highest, logProbabilities[other]);
    }
    double sum = 0;
    for (int other = 0; other < logProbabilities.length; other++) {
      sum +=
          other == label
              ? 0
              : logProbabilities[other] == highest
                  ? 1
                  : Math.exp(logProbabilities[other] - highest);
    }
    return own - highest - Math.log(sum);
  }

  /** The class, by the thresholds as MLlib applies them. */
  public int predict(double[] logProbabilities) {
    if (intercepts.length == 1) {
      return probabilityOf(logOdds(logProbabilities, 1)) > thresholds[0] ? 1 : 0;
    }
    int best = 0;
    for (int index = 1; index < logProbabilities.length; index++) {
      best = merit(logProbabilities, index) > merit(logProbabilities, best) ? index : best;
    }
    return best;
  }

  private double merit(double[] logProbabilities, int index) {
    return logProbabilities[index] - (thresholds.length == 0 ? 0 : Math.log(thresholds[index]));
  }
}
