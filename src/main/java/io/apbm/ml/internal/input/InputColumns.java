package io.apbm.ml.internal.input;

import java.io.Serializable;
import org.apache.spark.ml.classification.LogisticRegressionParams;

/**
 * The names of the columns that a fit reads.
 *
 * @param weight empty if every row weighs 1
 */
public record InputColumns(String label, String features, String weight) implements Serializable {
  public static InputColumns of(LogisticRegressionParams params) {
    String weight = params.isDefined(params.weightCol()) ? params.getWeightCol() : "";
    return new InputColumns(params.getLabelCol(), params.getFeaturesCol(), weight);
  }

  String twoSizes(int one, int other) {
    return "Column '%s' holds vectors of size %s and of size %s. Give every row the same size."
        .formatted(features, one, other);
  }

  String malformed(String fault) {
    return "Column '%s' holds a malformed vector: %s. Write it again with Spark's Vectors.sparse or Vectors.dense."
        .formatted(features, fault);
  }
}
