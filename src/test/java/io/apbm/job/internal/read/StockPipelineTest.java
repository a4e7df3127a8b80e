package io.apbm.job.internal.read;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.apbm.LocalSpark;
import io.apbm.table.internal.batch.DecimalMark;
import io.apbm.table.internal.schema.Feature;
import io.apbm.table.internal.schema.Schema;
import io.apbm.table.internal.schema.StockPipeline;
import java.util.List;
import java.util.Map;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Encoders;
import org.junit.jupiter.api.Test;

class StockPipelineTest {

  private static List<Double> read(DecimalMark mark, String... cells) {
    Feature value = new Feature.Numeric("value", 7, mark);
    Schema schema =
        new Schema(
            List.of("value", "y"),
            "y",
            List.of("0", "1"),
            List.of(value),
            List.of("it's ${99}", "-9"),
            null,
            Map.of(),
            true,
            Map.of(),
            false);
    return StockPipeline.of(schema, new LogisticRegressionModel("model", Vectors.dense(1), 0))
        .transform(LocalSpark.session().createDataset(List.of(cells), Encoders.STRING()))
        .select("features")
        .collectAsList()
        .stream()
        .map(row -> row.<Vector>getAs(0).apply(0))
        .toList();
  }

  @Test
  void readsTheDecimalMarkAndTheMissingWordsOfTraining() {
    assertThat(read(DecimalMark.COMMA, "1,5", "-1.200,5", "0.25", "", "NA", "It's ${99}", "-9,0"))
        .containsExactly(1.5, -1200.5, 0.25, 7., 7., 7., 7.);
  }

  @Test
  void aNumberThatSparkCannotReadIsNotTakenForMissing() {
    assertThatThrownBy(() -> read(DecimalMark.POINT, "$1,200"))
        .hasMessageContaining("Not a plain number: $1,200");
  }
}
