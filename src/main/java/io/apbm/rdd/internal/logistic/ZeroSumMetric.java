package io.apbm.rdd.internal.logistic;

import io.apbm.optim.internal.linalg.Arithmetic;
import io.apbm.optim.internal.linalg.ParallelLoops;
import io.apbm.optim.internal.metric.Curvature;
import io.apbm.optim.internal.metric.FactoredMetric;
import io.apbm.optim.internal.metric.MetricTerms;
import io.apbm.optim.internal.model.Oracle;
import java.util.function.UnaryOperator;

/**
 * The inner metric, with the shift common to all classes removed from each solve. Without L1 terms
 * and bounds the multinomial optimum sums to zero over the classes, and so every step does. The
 * loss is flat along that shift, which a block-diagonal Hessian does not show. With the shift
 * removed, such a Hessian gives the exact Newton step when all rows have the same class
 * probabilities.
 */
public record ZeroSumMetric(FactoredMetric inner, UnaryOperator<double[]> centring)
    implements FactoredMetric {
  /** The oracle, with each curvature that it measures kept to a sum of zero. */
  public static Oracle around(Oracle oracle, int classes) {
    return (points, request) -> {
      Oracle.Pass pass = oracle.evaluate(points, request);
      Curvature measured = pass.curvature();
      return measured == null
          ? pass
          : new Oracle.Pass(
              pass.cuts(),
              new Curvature(
                  new ZeroSumMetric(measured.metric(), v -> centre(v, classes)), measured.exact()),
              null);
    };
  }

  /** The vector less its mean over the classes. */
  public static double[] centre(double[] v, int classes) {
    int size = v.length / classes;
    double[] centred = v.clone();
    ParallelLoops.forEach(
        size,
        (from, to) -> {
          double[] mean = new double[to - from];
          for (int k = 0; k < classes; k++) {
            Arithmetic.BEST.addScaled(1.0 / classes, v, k * size + from, mean, 0, mean.length);
          }
          for (int k = 0; k < classes; k++) {
            Arithmetic.BEST.addScaled(-1, mean, 0, centred, k * size + from, mean.length);
          }
        });
    return centred;
  }

  @Override
  public double[] solve(double[] v) {
    return centring.apply(inner.solve(centring.apply(v)));
  }

  @Override
  public double[] times(double[] v) {
    return inner.times(v);
  }

  @Override
  public FactoredMetric restrictedTo(int[] coordinates) {
    return inner.restrictedTo(coordinates);
  }

  @Override
  public MetricTerms terms(int dimension) {
    return inner.terms(dimension);
  }

  @Override
  public FactoredMetric rescaled(double factor) {
    return new ZeroSumMetric(inner.rescaled(factor), centring);
  }
}
