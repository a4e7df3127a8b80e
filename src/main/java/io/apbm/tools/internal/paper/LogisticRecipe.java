package io.apbm.tools.internal.paper;

import io.apbm.ml.internal.input.ReadOptions;
import io.apbm.ml.internal.input.TrainingInput;
import io.apbm.optim.ConvexFunction;
import io.apbm.optim.Theorem;
import io.apbm.optim.internal.linalg.Cholesky;
import io.apbm.optim.internal.linalg.Vec;
import io.apbm.optim.internal.paper.PaperMethod;
import io.apbm.optim.internal.paper.PaperSetting;
import io.apbm.rdd.internal.data.Subset;
import io.apbm.rdd.internal.logistic.Design;
import io.apbm.rdd.internal.logistic.LogisticOracle;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;

/**
 * The paper's logistic experiment, for which it gives no recipe. Each of 100 Gaussian rows occurs
 * once with either label, so the minimiser is 0 and the minimum log 2.
 */
public final class LogisticRecipe {
  private static final int ROWS = 100;
  private static final int COLUMNS = 200;
  private static final double SMOOTHNESS = 1000;
  private static final double START_DEVIATION = 0.1;

  /** The setting whose figure the paper quotes. */
  public static final PaperSetting QUOTED = new PaperSetting(PaperMethod.APBM, 0.7, 0.995);

  private final double[][] rows = new double[ROWS][];
  private final double[] start;

  public LogisticRecipe() {
    Random random = new Random(0);
    Arrays.setAll(rows, i -> gaussian(random, 1));
    double squares = Arrays.stream(rows).mapToDouble(row -> Vec.dot(row, row)).sum();
    double scale = Math.sqrt(4 * ROWS * SMOOTHNESS / squares);
    Arrays.setAll(rows, i -> Vec.scaled(scale, rows[i]));
    start = gaussian(random, START_DEVIATION);
  }

  private static double[] gaussian(Random random, double deviation) {
    double[] vector = new double[COLUMNS];
    Arrays.setAll(vector, j -> deviation * random.nextGaussian());
    return vector;
  }

  public Experiment experiment() {
    // The two losses of a row add up to 2 log(2 cosh(margin / 2)).
    ConvexFunction function =
        (x, gradient) -> {
          double excess = 0;
          for (double[] row : rows) {
            double margin = Vec.dot(row, x);
            excess += (Math.abs(margin) / 2 + Math.log1p(Math.expm1(-Math.abs(margin)) / 2)) / ROWS;
            Vec.addTo(gradient, Math.tanh(margin / 2) / (2 * ROWS), row);
          }
          return Math.log(2) + excess;
        };
    return new Experiment(
        "logistic",
        "Logistic regression, 200 rows and 200 columns",
        function,
        start,
        nearestMinimiser(),
        Math.log(2),
        SMOOTHNESS,
        List.of(
            new PaperSetting(PaperMethod.AGD, SMOOTHNESS, Double.NaN),
            admissible(100),
            admissible(10),
            QUOTED),
        200);
  }

  private static PaperSetting admissible(double rho) {
    return new PaperSetting(PaperMethod.APBM, rho, Theorem.smallestBeta(SMOOTHNESS, rho));
  }

  /** Every point at right angles to all rows is a minimiser: this is the start's projection. */
  private double[] nearestMinimiser() {
    double[][] gram = new double[ROWS][ROWS];
    double[] margins = new double[ROWS];
    for (int i = 0; i < ROWS; i++) {
      double[] row = rows[i];
      Arrays.setAll(gram[i], other -> Vec.dot(row, rows[other]));
      margins[i] = Vec.dot(row, start);
    }
    double[] weights = Cholesky.damped(gram).solve(margins);
    double[] projection = start.clone();
    for (int i = 0; i < ROWS; i++) {
      Vec.addTo(projection, -weights[i], rows[i]);
    }
    return projection;
  }

  /** The quoted setting through the Estimator's own oracle, with the columns as they are. */
  public Curve onSpark(SparkSession spark, int iterations) {
    List<Row> labelled = new ArrayList<>();
    for (double[] row : rows) {
      labelled.add(RowFactory.create(0.0, Vectors.dense(row)));
      labelled.add(RowFactory.create(1.0, Vectors.dense(row)));
    }
    StructType schema =
        new StructType().add("label", "double").add("features", SQLDataTypes.VectorType());
    Dataset<Row> frame = spark.createDataFrame(labelled, schema).repartition(1);
    Design design = Design.unscaled(COLUMNS);
    try (TrainingInput input = TrainingInput.of(frame, ReadOptions.of(new LogisticRegression()));
        LogisticOracle oracle = new LogisticOracle(input.rows(Subset.ALL), design)) {
      return experiment().run(oracle, QUOTED, iterations);
    }
  }
}
