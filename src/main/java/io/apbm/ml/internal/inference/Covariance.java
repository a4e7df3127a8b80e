package io.apbm.ml.internal.inference;

import io.apbm.ml.internal.input.Example;
import io.apbm.optim.internal.linalg.SemidefiniteFactor;
import io.apbm.optim.internal.linalg.Vec;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;

/**
 * The covariance of linear forms of the solver's coordinates, at the maximum of the likelihood.
 *
 * @param weight of all rows
 * @param sandwich null to trust the model
 */
record Covariance(Information information, double weight, @Nullable Sandwich sandwich) {
  /** The correction is a factor on the meat. */
  record Sandwich(RowScores scores, Meat meat, double correction) {
    /**
     * HC0 for rows. For clusters it has the correction of Stata and statsmodels, for so many
     * parameters.
     */
    static Sandwich of(RowScores scores, JavaRDD<Example> rows, boolean clustered, int parameters)
        throws NoInference {
      Meat meat = Meat.of(rows, clustered, scores);
      if (clustered && (meat.units() < 2 || meat.rows() <= parameters)) {
        throw new NoInference("--cluster needs two clusters or more, and more rows than terms.");
      }
      double clusters = (double) meat.units();
      double count = (double) meat.rows();
      return new Sandwich(
          scores,
          meat,
          clustered ? clusters / (clusters - 1) * (count - 1) / (count - parameters) : 1);
    }
  }

  double variance(double[] form) {
    return sandwich == null
        ? information.variance(form) / weight
        : Math.max(0, of(List.of(form))[0][0]);
  }

  private double[][] of(List<double[]> forms) {
    List<double[]> left = forms;
    List<double[]> right =
        forms.stream().map(form -> Vec.scaled(-1 / weight, information.newtonStep(form))).toList();
    Sandwich own = sandwich;
    if (own != null) {
      left = right.stream().map(own.scores()::fromSolver).toList();
      right =
          left.stream()
              .map(
                  influence ->
                      Arrays.stream(own.meat().matrix())
                          .mapToDouble(row -> own.correction() * Vec.dot(row, influence))
                          .toArray())
              .toList();
    }
    List<double[]> columns = right;
    return left.stream()
        .map(one -> columns.stream().mapToDouble(other -> Vec.dot(one, other)).toArray())
        .toArray(double[][]::new);
  }

  /**
   * Wald's test that all these forms are 0 at the point. It has no figures where too few clusters
   * leave their covariance singular.
   */
  Maximum.GroupTest test(String name, List<double[]> forms, double[] x) {
    double[][] matrix = of(forms);
    int[] order = IntStream.range(0, forms.size()).toArray();
    SemidefiniteFactor factor =
        new SemidefiniteFactor(
            matrix, order, Arrays.stream(order).mapToDouble(at -> matrix[at][at]).toArray(), 1e-10);
    double[] estimates = forms.stream().mapToDouble(form -> Vec.dot(form, x)).toArray();
    return new Maximum.GroupTest(
        name,
        factor.dependents().isEmpty() ? factor.inverseForm(estimates) : Double.NaN,
        forms.size());
  }
}
