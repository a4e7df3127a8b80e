package io.apbm;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.spark.ml.classification.LogisticRegression;

/**
 * MLlib's objective on rows too wide for {@link ReferenceSolver}, minimised by Beck and Teboulle's
 * FISTA with restarts. It shares no code with the product. Its point is feasible, so its value is
 * never below the optimum.
 */
public final class WideReference {
  private static final int MOST_STEPS = 20_000;

  private final Sample sample;
  private final int coefficientRows;
  private final int width;
  private final double totalWeight;

  // Each row's entries, over their columns' deviations. The last column is the intercept's.
  private final int[][] columns;
  private final double[][] values;

  private final double[] l1;
  private final double[] l2;
  private final double[] lower;

  private WideReference(Sample sample, LogisticRegression params) {
    this.sample = sample;
    int classes = (int) Arrays.stream(sample.labels()).max().orElseThrow() + 1;
    coefficientRows = classes > 2 ? classes : 1;
    int features = sample.x()[0].length;
    width = features + 1;
    totalWeight = Arrays.stream(sample.weights()).sum();
    double[] sizes =
        IntStream.range(0, width)
            .mapToDouble(j -> j < features ? sample.deviation(j) : 1)
            .toArray();
    columns = new int[sample.x().length][];
    values = new double[columns.length][];
    for (int i = 0; i < columns.length; i++) {
      double[] row = Arrays.copyOf(sample.x()[i], width);
      row[features] = params.getFitIntercept() ? 1 : 0;
      columns[i] = IntStream.range(0, width).filter(j -> row[j] != 0 && sizes[j] > 0).toArray();
      values[i] = Arrays.stream(columns[i]).mapToDouble(j -> row[j] / sizes[j]).toArray();
    }
    l1 = new double[coefficientRows * width];
    l2 = new double[l1.length];
    lower = new double[l1.length];
    Arrays.fill(lower, Double.NEGATIVE_INFINITY);
    for (int k = 0; k < coefficientRows; k++) {
      for (int j = 0; j < features; j++) {
        double factor = params.getStandardization() || sizes[j] == 0 ? 1 : 1 / sizes[j];
        l1[k * width + j] = params.getRegParam() * params.getElasticNetParam() * factor;
        l2[k * width + j] =
            params.getRegParam() * (1 - params.getElasticNetParam()) * factor * factor;
        if (params.isSet(params.lowerBoundsOnCoefficients())) {
          lower[k * width + j] = sizes[j] * params.getLowerBoundsOnCoefficients().apply(k, j);
        }
      }
      if (params.isSet(params.lowerBoundsOnIntercepts())) {
        lower[k * width + features] = params.getLowerBoundsOnIntercepts().apply(k);
      }
    }
  }

  /** Of the bounds it takes the lower ones, which must allow 0. */
  public static double minimum(Sample sample, LogisticRegression params) {
    return new WideReference(sample, params).descend();
  }

  private double descend() {
    double[] x = new double[l1.length];
    double[] ahead = x;
    double best = loss(x, null);
    double smoothness = 1;
    for (int step = 0, streak = 0; step < MOST_STEPS; step++) {
      double[] gradient = new double[x.length];
      double model = loss(ahead, gradient);
      double[] next = new double[x.length];
      double penalty = 0;
      for (int j = 0; j < x.length; j++) {
        double pull = smoothness * ahead[j] - gradient[j];
        next[j] =
            Math.max(
                lower[j],
                Math.copySign(Math.max(0, Math.abs(pull) - l1[j]), pull) / (smoothness + l2[j]));
        model += (next[j] - ahead[j]) * (gradient[j] + smoothness / 2 * (next[j] - ahead[j]));
        penalty += l1[j] * Math.abs(next[j]) + l2[j] / 2 * next[j] * next[j];
      }
      double loss = loss(next, null);
      if (loss > model + 1e-14) {
        smoothness *= 2;
      } else if (loss + penalty < best * (1 - 1e-13)) {
        double momentum = streak / (streak + 3.0);
        double[] before = x;
        ahead =
            IntStream.range(0, x.length)
                .mapToDouble(j -> next[j] + momentum * (next[j] - before[j]))
                .toArray();
        x = next;
        best = loss + penalty;
        smoothness *= 0.95;
        streak++;
      } else if (streak == 0) {
        return best;
      } else {
        ahead = x;
        streak = 0;
      }
    }
    throw new AssertionError("The reference has not converged.");
  }

  /** Adds its gradient to the array, if there is one. */
  private double loss(double[] x, double[] gradient) {
    double sum = 0;
    for (int i = 0; i < columns.length; i++) {
      double[] margins = new double[Math.max(2, coefficientRows)];
      int first = margins.length - coefficientRows;
      for (int k = 0; k < coefficientRows; k++) {
        for (int entry = 0; entry < columns[i].length; entry++) {
          margins[first + k] += x[k * width + columns[i][entry]] * values[i][entry];
        }
      }
      int label = (int) sample.labels()[i];
      double share = sample.weights()[i] / totalWeight;
      double loss = Sample.loss(margins, label);
      sum += share * loss;
      for (int k = 0; gradient != null && k < coefficientRows; k++) {
        double residual =
            Math.exp(margins[first + k] - margins[label] - loss) - (first + k == label ? 1 : 0);
        for (int entry = 0; entry < columns[i].length; entry++) {
          gradient[k * width + columns[i][entry]] += share * residual * values[i][entry];
        }
      }
    }
    return sum;
  }
}
