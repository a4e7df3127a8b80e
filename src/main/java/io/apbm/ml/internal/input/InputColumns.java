package io.apbm.ml.internal.input;

import java.io.Serializable;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.ml.classification.LogisticRegressionParams;
import org.apache.spark.ml.util.Identifiable$;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;

/**
 * The names of the columns that a fit reads.
 *
 * @param weight empty if every row weighs 1
 * @param trials empty unless the label is the share of so many trials that succeeded
 */
public record InputColumns(String label, String features, String weight, String trials)
    implements Serializable {
  public static InputColumns of(LogisticRegressionParams params) {
    String weight = params.isDefined(params.weightCol()) ? params.getWeightCol() : "";
    return new InputColumns(params.getLabelCol(), params.getFeaturesCol(), weight, "");
  }

  public InputColumns withTrials(String weightColumn, String trialsColumn) {
    return new InputColumns(label, features, weightColumn, trialsColumn);
  }

  public boolean hasTrials() {
    return !trials.isEmpty();
  }

  /** Those whose product is a row's weight. */
  List<String> factors() {
    return Stream.of(weight, trials).filter(name -> !name.isEmpty()).toList();
  }

  /** The column that a stock model, which knows no trials, takes for its weights. */
  public String weightOrTrials() {
    return weight.isEmpty() ? trials : weight;
  }

  /** The rows as MLlib's summaries take them: a share becomes a weighted row for each outcome. */
  public Dataset<?> asOutcomes(Dataset<?> rows) {
    if (!hasTrials()) {
      return rows;
    }
    String name = Identifiable$.MODULE$.randomUID("outcome");
    Column outcome = functions.col(name);
    Column share = functions.col(label).cast(DataTypes.DoubleType);
    Column ofOutcome =
        factors().stream()
            .map(functions::col)
            .reduce(
                functions
                    .when(outcome.equalTo(1.0), share)
                    .otherwise(functions.lit(1.0).minus(share)),
                Column::multiply);
    return rows.withColumn(name, functions.expr("explode(array(0D, 1D))"))
        .withColumn(weightOrTrials(), ofOutcome)
        .withColumn(label, outcome)
        .drop(name);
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
