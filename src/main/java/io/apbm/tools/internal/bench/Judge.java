package io.apbm.tools.internal.bench;

import static org.apache.spark.sql.functions.col;

import java.util.Arrays;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.stat.Summarizer;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Computes MLlib's objective from a returned model with stock Spark, and none of our kernels. */
final class Judge {
  private final Dataset<Row> rows;
  private final double[] deviations;
  private final long count;

  Judge(Dataset<Row> rows) {
    this.rows = rows.select("label", "features");
    deviations = rows.select(Summarizer.std(col("features"))).first().<Vector>getAs(0).toArray();
    count = rows.count();
  }

  double objective(LogisticRegressionModel model) {
    // Sparse coefficients would be walked from end to end for every row.
    LogisticRegressionModel bare =
        new LogisticRegressionModel(
            model.uid(),
            model.coefficientMatrix().toDenseRowMajor(),
            model.interceptVector(),
            model.numClasses(),
            model.coefficientMatrix().numRows() > 1);
    double loss = rows.toJavaRDD().mapToDouble(row -> loss(bare, row)).sum() / count;
    Matrix coefficients = model.coefficientMatrix();
    double[] byColumn = coefficients.toArray();
    double l1Share = model.getElasticNetParam();
    double penalty = 0;
    for (int at = 0; at < byColumn.length; at++) {
      double scaled =
          byColumn[at] * (model.getStandardization() ? deviations[at / coefficients.numRows()] : 1);
      penalty += l1Share * Math.abs(scaled) + (1 - l1Share) / 2 * scaled * scaled;
    }
    return loss + model.getRegParam() * penalty;
  }

  private static double loss(LogisticRegressionModel model, Row row) {
    double[] margins = model.predictRaw(row.getAs(1)).toArray();
    if (model.coefficientMatrix().numRows() == 1) {
      margins[0] = 0;
    }
    double top = Arrays.stream(margins).max().orElseThrow();
    double odds = Arrays.stream(margins).map(margin -> Math.exp(margin - top)).sum();
    return top - margins[(int) row.getDouble(0)] + Math.log(odds);
  }
}
