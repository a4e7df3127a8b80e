package io.apbm;

import io.apbm.ml.ApbmLogisticRegression;
import io.apbm.rdd.internal.data.Block;
import io.apbm.rdd.internal.data.BlockBuilder;
import io.apbm.rdd.internal.data.SplitKeys;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;

/** Rows on the driver, with MLlib's objective written out as a plain loop to check fits against. */
public record Sample(double[] labels, double[][] x, double[] weights) {
  public static final StructType SCHEMA =
      new StructType()
          .add("label", "double")
          .add("features", SQLDataTypes.VectorType())
          .add("w", "double");

  /** Each row is a label and then the features. */
  public static Sample of(double[]... rows) {
    double[] weights = new double[rows.length];
    Arrays.fill(weights, 1);
    return new Sample(
        Arrays.stream(rows).mapToDouble(row -> row[0]).toArray(),
        Arrays.stream(rows)
            .map(row -> Arrays.copyOfRange(row, 1, row.length))
            .toArray(double[][]::new),
        weights);
  }

  /** Correlated columns of mixed scale, and labels drawn from a softmax model of them. */
  public static Sample random(long seed, int rows, int columns, int classes, double density) {
    Random random = new Random(seed);
    double[][] truth = new double[classes][];
    double size = 2 / Math.sqrt(columns * density);
    Arrays.setAll(truth, k -> random.doubles(columns, -size, size).toArray());
    double[] scales = random.doubles(columns, -1, 1).map(power -> Math.pow(10, power)).toArray();
    double[][] table = new double[rows][1 + columns];
    for (double[] row : table) {
      double shared = random.nextGaussian();
      double[] utilities = random.doubles(classes).map(u -> -Math.log(-Math.log(u))).toArray();
      for (int j = 0; j < columns; j++) {
        double value =
            random.nextDouble() < density ? 0.5 + 0.7 * (shared + random.nextGaussian()) : 0;
        row[1 + j] = scales[j] * value;
        for (int k = 0; k < classes; k++) {
          utilities[k] += truth[k][j] * value;
        }
      }
      row[0] = Vectors.dense(utilities).argmax();
    }
    return of(table);
  }

  public Sample weighted(double... values) {
    return new Sample(labels, x, values);
  }

  public Sample relabelled(DoubleUnaryOperator change) {
    return new Sample(Arrays.stream(labels).map(change).toArray(), x, weights);
  }

  public Sample withColumn(int column, DoubleUnaryOperator change) {
    double[][] changed = Arrays.stream(x).map(double[]::clone).toArray(double[][]::new);
    for (double[] row : changed) {
      row[column] = change.applyAsDouble(row[column]);
    }
    return new Sample(labels, changed, weights);
  }

  /** With a copy of a column added as the last. */
  public Sample repeating(int column) {
    double[][] wider = new double[x.length][];
    for (int i = 0; i < x.length; i++) {
      wider[i] = Arrays.copyOf(x[i], x[i].length + 1);
      wider[i][x[i].length] = x[i][column];
    }
    return new Sample(labels, wider, weights);
  }

  public Dataset<Row> frame() {
    return frame(2, false);
  }

  public Dataset<Row> frame(int partitions, boolean sparse) {
    List<Row> rows = new ArrayList<>();
    for (int i = 0; i < labels.length; i++) {
      Vector features = Vectors.dense(x[i]);
      rows.add(RowFactory.create(labels[i], sparse ? features.toSparse() : features, weights[i]));
    }
    return frame(rows, partitions);
  }

  /** Some of the rows, read as sparse vectors. */
  public Block block(int from, int to) {
    BlockBuilder builder =
        new BlockBuilder(x[0].length, Long.MAX_VALUE, new SplitKeys(SplitKeys.Basis.NONE, 0, 0));
    for (int i = from; i < to; i++) {
      SparseVector row = Vectors.dense(x[i]).toSparse();
      int start = builder.reserve(row.numActives());
      System.arraycopy(row.indices(), 0, builder.indices(), start, row.numActives());
      System.arraycopy(row.values(), 0, builder.values(), start, row.numActives());
      builder.addRow((int) labels[i], weights[i], 0, row.numActives());
    }
    return builder.seal();
  }

  public static Dataset<Row> frame(List<Row> rows, int partitions) {
    SparkSession spark = LocalSpark.session();
    JavaSparkContext context = JavaSparkContext.fromSparkContext(spark.sparkContext());
    return spark.createDataFrame(context.parallelize(rows, partitions), SCHEMA);
  }

  /** With the model's own params. */
  public double objective(LogisticRegressionModel model) {
    int coefficientRows = model.coefficientMatrix().numRows();
    double[] coefficients = model.coefficientMatrix().toArray();
    double total = Arrays.stream(weights).sum();
    double sum = 0;
    for (int i = 0; i < labels.length; i++) {
      double[] margins = new double[Math.max(2, coefficientRows)];
      for (int k = 0; k < coefficientRows; k++) {
        int to = model.getFamily().equals("multinomial") || coefficientRows > 1 ? k : 1;
        margins[to] = model.interceptVector().apply(k);
        for (int j = 0; j < x[i].length; j++) {
          margins[to] += coefficients[j * coefficientRows + k] * x[i][j];
        }
      }
      sum += weights[i] / total * loss(margins, (int) labels[i]);
    }
    double l1Share = model.getElasticNetParam();
    for (int j = 0; j < model.numFeatures() && model.getRegParam() > 0; j++) {
      double factor = model.getStandardization() ? deviation(j) : 1;
      for (int k = 0; k < coefficientRows; k++) {
        double scaled = factor * coefficients[j * coefficientRows + k];
        sum +=
            model.getRegParam()
                * penaltyFactor(model.parent(), j)
                * (l1Share * Math.abs(scaled) + (1 - l1Share) / 2 * scaled * scaled);
      }
    }
    return sum;
  }

  static double penaltyFactor(Object estimator, int column) {
    if (estimator instanceof ApbmLogisticRegression ours) {
      return column == ours.getOffsetIndex()
          ? 0
          : ours.isSet(ours.penaltyFactors())
              ? ours.getOrDefault(ours.penaltyFactors())[column]
              : 1;
    }
    return 1;
  }

  static double loss(double[] margins, int label) {
    int top = Vectors.dense(margins).argmax();
    double rest = 0;
    for (int k = 0; k < margins.length; k++) {
      rest += k == top ? 0 : Math.exp(margins[k] - margins[top]);
    }
    return margins[top] - margins[label] + Math.log1p(rest);
  }

  double mean(int column) {
    return x[0][column] + meanOverFirst(column);
  }

  /** Relative to the first row, so that a constant column has no rounding. */
  private double meanOverFirst(int column) {
    double total = Arrays.stream(weights).sum();
    double mean = 0;
    for (int i = 0; i < x.length; i++) {
      mean += weights[i] / total * (x[i][column] - x[0][column]);
    }
    return mean;
  }

  double deviation(int column) {
    double total = Arrays.stream(weights).sum();
    double mean = meanOverFirst(column);

    double squares = 0;
    double freedom = 1;
    for (int i = 0; i < x.length; i++) {
      double share = weights[i] / total;
      double distance = x[i][column] - x[0][column] - mean;
      squares += share * distance * distance;
      freedom -= share * share;
    }
    return Math.sqrt(squares / freedom);
  }
}
