package io.apbm.job.internal.score;

import java.io.Serializable;
import java.util.Arrays;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.linalg.Vector;

/** A model's verdict on one row. */
record Scorer(LogisticRegressionModel model) implements Serializable {

  /** Logarithms, which stay exact where a probability rounds to 0 or 1. */
  double[] logProbabilities(Vector features) {
    double[] margins = model.predictRaw(features).toArray();
    if (model.coefficientMatrix().numRows() == 1) {
      // MLlib gives a binomial margin m as (-m, m).
      margins[0] = 0;
    }
    int top = 0;
    for (int index = 1; index < margins.length; index++) {
      top = margins[index] > margins[top] ? index : top;
    }
    double others = 0;
    for (int index = 0; index < margins.length; index++) {
      others += index == top ? 0 : Math.exp(below(margins[top], margins[index]));
    }
    double highest = margins[top];
    double logSum = Math.log1p(others);
    return Arrays.stream(margins).map(margin -> below(highest, margin) - logSum).toArray();
  }

  /** A model that saw one class only has an infinite margin, which is not below itself. */
  private static double below(double highest, double margin) {
    return margin == highest ? 0 : margin - highest;
  }

  /** The class, by the model's thresholds. */
  int predict(Vector features) {
    return (int) model.predict(features);
  }
}
