package io.apbm.ml;

import io.apbm.ml.internal.input.TrainingInput;
import io.apbm.ml.internal.problem.Coefficients;
import io.apbm.ml.internal.problem.Objective;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.SparseMatrix;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;

/** A model with the names of its features and classes. */
record NamedModel(
    Coefficients model,
    boolean hasIntercept,
    IntFunction<String> features,
    IntFunction<String> classes) {
  /** Above this many, coefficients of zero are not listed. */
  private static final int MANY = 10_000;

  static NamedModel of(Coefficients model, Objective objective, TrainingInput input) {
    return new NamedModel(
        model, objective.fitIntercept(), input.featureNames(), input.classNames());
  }

  /** From the columns' metadata. The rows may lack either column. */
  static NamedModel of(LogisticRegressionModel model, Dataset<?> rows) {
    StructField features =
        Arrays.stream(rows.schema().fields())
            .filter(
                field ->
                    field.name().equals(model.getFeaturesCol())
                        && field.dataType().equals(SQLDataTypes.VectorType()))
            .findFirst()
            .orElseGet(
                () ->
                    DataTypes.createStructField(
                        model.getFeaturesCol(), SQLDataTypes.VectorType(), false));
    return new NamedModel(
        Coefficients.of(model),
        model.getFitIntercept(),
        TrainingInput.featureNamesIn(features),
        TrainingInput.classNamesIn(rows, model.getLabelCol()));
  }

  boolean isBinomial() {
    return model.matrix().numRows() == 1;
  }

  /** The index is -1 for the intercept. */
  String termName(int index) {
    return index < 0 ? "intercept" : features.apply(index);
  }

  /** By label, without standard errors. */
  Map<Integer, List<Inference.Term>> coefficients() {
    SparseMatrix matrix = model.matrix().toSparseRowMajor();
    boolean listsZeros = (long) matrix.numRows() * matrix.numCols() <= MANY;
    Map<Integer, List<Inference.Term>> byLabel = new TreeMap<>();
    for (int at = 0; at < matrix.numRows(); at++) {
      int row = at;
      IntStream slopes =
          listsZeros
              ? IntStream.range(0, matrix.numCols())
              : Arrays.stream(
                  matrix.rowIndices(), matrix.colPtrs()[row], matrix.colPtrs()[row + 1]);
      byLabel.put(
          isBinomial() ? 1 : row,
          IntStream.concat(hasIntercept ? IntStream.of(-1) : IntStream.empty(), slopes)
              .mapToObj(
                  index ->
                      new Inference.Term(
                          index,
                          termName(index),
                          index < 0 ? model.intercepts().apply(row) : matrix.apply(row, index),
                          Double.NaN))
              .toList());
    }
    return byLabel;
  }
}
