package io.apbm;

import io.apbm.ml.ApbmLogisticRegression;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.linalg.Vectors;

/**
 * A lower bound on MLlib's objective from Fenchel's inequality, {@code logsumexp(m) >= q . m +
 * entropy(q)} for any class probabilities q. It shares no code with the product, and holds whatever
 * model it takes q from.
 */
public final class DualityGap {
  private DualityGap() {}

  /**
   * Tight where the model is the optimum. Every coefficient needs a penalty or two bounds, and
   * intercepts must be free.
   */
  public static double lowerBound(
      Sample sample, ApbmLogisticRegression params, LogisticRegressionModel model) {
    int classes = model.numClasses();
    int first = classes - model.coefficientMatrix().numRows();
    double total = Arrays.stream(sample.weights()).sum();
    double[] shares = Arrays.stream(sample.weights()).map(weight -> weight / total).toArray();
    double[][] residuals = residuals(sample, model);
    if (params.getFitIntercept()) {
      balance(residuals, sample, shares);
    }
    List<Coefficient> coefficients = new ArrayList<>();
    for (int j = 0; j < model.numFeatures(); j++) {
      double unit = params.getStandardization() ? sample.deviation(j) : 1;
      for (int k = first; k < classes; k++) {
        double slope = 0;
        for (int i = 0; i < shares.length; i++) {
          slope += shares[i] * residuals[i][k] * sample.x()[i][j];
        }
        coefficients.add(Coefficient.of(params, k - first, j, slope, unit));
      }
    }
    // Moving q towards the labels shrinks every slope, until the L1 term can hold it.
    double kept =
        coefficients.stream().mapToDouble(Coefficient::bearableShare).reduce(1, Math::min);
    double bound =
        coefficients.stream().mapToDouble(coefficient -> coefficient.minimum(kept)).sum();
    for (int i = 0; i < shares.length; i++) {
      for (int k = 0; k < classes; k++) {
        double q = kept * residuals[i][k] + (k == sample.labels()[i] ? 1 : 0);
        bound -= q > 0 ? shares[i] * q * Math.log(q) : 0;
      }
    }
    return bound;
  }

  /** Each row's q less its label. */
  private static double[][] residuals(Sample sample, LogisticRegressionModel model) {
    double[][] residuals = new double[sample.x().length][];
    for (int i = 0; i < residuals.length; i++) {
      residuals[i] = model.predictProbability(Vectors.dense(sample.x()[i])).toArray();
      residuals[i][(int) sample.labels()[i]]--;
    }
    return residuals;
  }

  /** Mixes the same probabilities into every row, so that no intercept has a slope. */
  private static void balance(double[][] residuals, Sample sample, double[] shares) {
    int classes = residuals[0].length;
    double[] slopes = new double[classes];
    double[] ofClass = new double[classes];
    for (int i = 0; i < shares.length; i++) {
      ofClass[(int) sample.labels()[i]] += shares[i];
      for (int k = 0; k < classes; k++) {
        slopes[k] += shares[i] * residuals[i][k];
      }
    }
    double weight =
        IntStream.range(0, classes).mapToDouble(k -> slopes[k] / ofClass[k]).reduce(0, Math::max);
    for (int i = 0; i < shares.length; i++) {
      for (int k = 0; k < classes; k++) {
        double label = k == sample.labels()[i] ? 1 : 0;
        residuals[i][k] =
            (residuals[i][k] - slopes[k] + weight * (ofClass[k] - label)) / (1 + weight);
      }
    }
  }

  /** The function {@code slope * b + l1 * |b| + l2 / 2 * b^2} between two bounds. */
  private record Coefficient(double slope, double l1, double l2, double lower, double upper) {
    static Coefficient of(
        ApbmLogisticRegression params, int row, int column, double slope, double unit) {
      if (column == params.getOffsetIndex()) {
        return new Coefficient(slope, 0, 0, 1, 1);
      }
      double none = Double.POSITIVE_INFINITY;
      return new Coefficient(
          slope,
          params.getRegParam() * params.getElasticNetParam() * unit,
          params.getRegParam() * (1 - params.getElasticNetParam()) * unit * unit,
          params.isSet(params.lowerBoundsOnCoefficients())
              ? params.getLowerBoundsOnCoefficients().apply(row, column)
              : -none,
          params.isSet(params.upperBoundsOnCoefficients())
              ? params.getUpperBoundsOnCoefficients().apply(row, column)
              : none);
    }

    double bearableShare() {
      boolean fallsForEver =
          l2 == 0 && Math.abs(slope) > l1 && Double.isInfinite(slope > 0 ? lower : upper);
      return fallsForEver ? (1 - 1e-15) * l1 / Math.abs(slope) : 1;
    }

    double minimum(double share) {
      double excess = share * Math.abs(slope) - l1;
      double b =
          Math.min(upper, Math.max(lower, excess > 0 ? Math.copySign(excess / l2, -slope) : 0));
      return share * slope * b + l1 * Math.abs(b) + l2 / 2 * b * b;
    }
  }
}
