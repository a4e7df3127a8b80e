package io.apbm.ml.internal.problem;

import io.apbm.model.internal.Classifier;
import io.apbm.rdd.internal.data.Shear;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.linalg.DenseMatrix;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.SparseMatrix;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;

/** A model's numbers, in the units of the input. */
public record Coefficients(Matrix matrix, Vector intercepts) {
  public static Coefficients of(LogisticRegressionModel model) {
    return new Coefficients(model.coefficientMatrix(), model.interceptVector());
  }

  /** The same model, for rows that have gone through the shear. */
  public Coefficients into(Shear shear) {
    return changed(shear, -1);
  }

  /** The same model for the rows as they were before it. */
  public Coefficients outOf(Shear shear) {
    return changed(shear, 1);
  }

  private Coefficients changed(Shear shear, int sign) {
    int rows = matrix.numRows();
    double[] byColumn = matrix.toArray();
    double[] constants = intercepts.toArray().clone();
    for (int k = 0; k < rows; k++) {
      for (int i = 0; i < shear.replaced().length; i++) {
        double coefficient = sign * byColumn[shear.replaced()[i] * rows + k];
        constants[k] += coefficient * shear.constants()[i];
        for (int other = 0; other < shear.others().length; other++) {
          byColumn[shear.others()[other] * rows + k] += coefficient * shear.weights()[i][other];
        }
      }
    }
    return new Coefficients(
        new DenseMatrix(rows, matrix.numCols(), byColumn).compressedRowMajor(),
        Vectors.dense(constants));
  }

  /** The thresholds are as {@link Classifier} has them. */
  public Classifier classifier(double... thresholds) {
    SparseMatrix rows = matrix.toSparseRowMajor();
    int[] terms = Arrays.stream(rows.rowIndices()).sorted().distinct().toArray();
    double[] weights = new double[terms.length * rows.numRows()];
    for (int row = 0; row < rows.numRows(); row++) {
      for (int at = rows.colPtrs()[row]; at < rows.colPtrs()[row + 1]; at++) {
        weights[Arrays.binarySearch(terms, rows.rowIndices()[at]) * rows.numRows() + row] =
            rows.values()[at];
      }
    }
    return new Classifier(terms, weights, intercepts.toArray(), thresholds);
  }

  /** With the model's thresholds. */
  public static Classifier classifierOf(LogisticRegressionModel model) {
    return of(model)
        .classifier(
            model.coefficientMatrix().numRows() == 1
                ? new double[] {model.getThreshold()}
                : model.isDefined(model.thresholds()) ? model.getThresholds() : new double[0]);
  }

  /** Row by row, dense or sparse as takes fewer bytes. */
  public static Coefficients of(Classifier model, int features) {
    int rows = model.rows();
    int count = model.terms().length;
    int[] starts = IntStream.rangeClosed(0, rows).map(row -> row * count).toArray();
    int[] terms = IntStream.range(0, rows * count).map(at -> model.terms()[at % count]).toArray();
    double[] values =
        IntStream.range(0, rows * count)
            .mapToDouble(at -> model.weights()[at % count * rows + at / count])
            .toArray();
    Matrix matrix =
        new SparseMatrix(rows, features, starts, terms, values, true).toSparseRowMajor();
    return new Coefficients(
        12L * matrix.numActives() < 8L * rows * features ? matrix : matrix.toDenseRowMajor(),
        Vectors.dense(model.intercepts()));
  }

  /** MLlib's model for one label only: no coefficients, and an infinite intercept. */
  public static Coefficients certainOf(Classes classes, int features) {
    int coefficientRows = classes.modelRows();
    int label = classes.present()[0];
    double[] intercepts = new double[coefficientRows];
    intercepts[classes.multinomial() ? label : 0] =
        classes.multinomial() || label == 1 ? Double.POSITIVE_INFINITY : Double.NEGATIVE_INFINITY;
    Matrix none =
        new SparseMatrix(
            coefficientRows,
            features,
            new int[coefficientRows + 1],
            new int[0],
            new double[0],
            true);
    return new Coefficients(none, Vectors.dense(intercepts));
  }
}
