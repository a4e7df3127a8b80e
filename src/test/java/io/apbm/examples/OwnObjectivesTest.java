package io.apbm.examples;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import breeze.linalg.DenseMatrix;
import breeze.linalg.DenseMatrix$;
import breeze.linalg.DenseVector;
import breeze.linalg.DenseVector$;
import breeze.optimize.DiffFunction;
import breeze.optimize.proximal.QuadraticMinimizer;
import io.apbm.LocalSpark;
import io.apbm.optim.ConvexFunction;
import io.apbm.optim.Method;
import io.apbm.optim.Minimizer;
import io.apbm.optim.Result;
import io.apbm.rdd.RddObjective;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.junit.jupiter.api.Test;

/** The examples of docs/own-objectives.md. */
class OwnObjectivesTest {
  @Test
  void aJavaLambda() {
    ConvexFunction f =
        (x, gradient) -> {
          gradient[0] = Math.exp(x[0]) - 2;
          gradient[1] = 2 * (x[1] - 3);
          return Math.exp(x[0]) - 2 * x[0] + (x[1] - 3) * (x[1] - 3);
        };
    Result result = new Minimizer().minimize(f, new double[2]);

    assertThat(result.converged()).isTrue();
    assertThat(result.point()).containsExactly(new double[] {Math.log(2), 3}, within(1e-6));
  }

  /** Java cannot implement Breeze's trait, so this takes Breeze's own x'Hx / 2 + q'x. */
  @Test
  void aBreezeFunction() {
    DenseMatrix<Object> h =
        DenseMatrix$.MODULE$.create$mDc$sp(2, 2, new double[] {2, 1, 1, 2}, 0, 2, false);
    DenseVector<Object> q = DenseVector$.MODULE$.apply$mDc$sp(new double[] {-4, 1});
    DiffFunction<DenseVector<Object>> f = new QuadraticMinimizer.Cost(h, q);
    Result result = new Minimizer().minimizeBreeze(f, new double[2]);

    assertThat(result.converged()).isTrue();
    assertThat(result.point()).containsExactly(new double[] {3, -2}, within(1e-5));
  }

  /** The first two rows are the support vectors, so the widest margin has w = (1/2, 1/4). */
  @Test
  void aHingeLossOverAnRdd() {
    JavaSparkContext context =
        JavaSparkContext.fromSparkContext(LocalSpark.session().sparkContext());
    // Each row is a label of -1 or 1, and then the features.
    JavaRDD<double[]> rows =
        context.parallelize(List.of(new double[][] {{1, 2, 0}, {-1, 0, -4}, {1, 3, 3}}), 2).cache();
    ConvexFunction hinge =
        RddObjective.sum(
            rows,
            (row, w, gradientSum) -> {
              double shortfall = 1 - row[0] * (w[0] * row[1] + w[1] * row[2]);
              if (shortfall <= 0) {
                return 0;
              }
              gradientSum[0] -= row[0] * row[1];
              gradientSum[1] -= row[0] * row[2];
              return shortfall;
            });
    ConvexFunction ridge =
        (w, gradient) -> {
          System.arraycopy(w, 0, gradient, 0, 2);
          return (w[0] * w[0] + w[1] * w[1]) / 2;
        };
    Result result =
        new Minimizer().setMethod(Method.PBM).minimize(hinge.plus(ridge), new double[2]);
    rows.unpersist();

    assertThat(result.converged()).isTrue();
    assertThat(result.point()).containsExactly(new double[] {0.5, 0.25}, within(1e-5));
  }
}
