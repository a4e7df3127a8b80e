package io.apbm.ml;

import static io.apbm.ml.HardInputTest.B;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.apbm.LocalSpark;
import io.apbm.Sample;
import java.nio.file.Path;
import java.util.List;
import org.apache.spark.ml.linalg.Matrices;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BadInputTest {
  private static final Row GOOD = RowFactory.create(0.0, Vectors.dense(1.0), 1.0);

  private final ApbmLogisticRegression estimator = new ApbmLogisticRegression().setWeightCol("w");

  private void assertRefused(Dataset<Row> data, String... words) {
    int cached = LocalSpark.session().sparkContext().getPersistentRDDs().size();
    assertThatIllegalArgumentException()
        .isThrownBy(() -> estimator.fit(data))
        .withMessageContainingAll(words)
        .withNoCause();
    assertThat(LocalSpark.session().sparkContext().getPersistentRDDs().size()).isEqualTo(cached);
  }

  @ParameterizedTest
  @ValueSource(doubles = {-1, 0.5, Double.NaN, Double.POSITIVE_INFINITY})
  void labelsThatAreNoClassNumbers(double label) {
    assertRefused(
        B.relabelled(y -> y == 0 ? label : y).frame(), "'label'", "" + label, "whole numbers");
  }

  @Test
  void aLabelPastTheLimit() {
    assertRefused(B.relabelled(y -> y * 1e9).frame(), "1.0E9", "limit is 1000000");
  }

  @Test
  void aModelPastTheDriversMemory() {
    estimator.setFitIntercept(false);
    Sample many = Sample.random(1, 10, 500, 2, 1).relabelled(y -> y * 999_999);
    assertRefused(many.frame(), "limit", "spark.driver.memory");
  }

  @ParameterizedTest
  @ValueSource(doubles = {Double.NaN, Double.NEGATIVE_INFINITY})
  void featuresThatAreNotFinite(double value) {
    Sample bad = B.repeating(0).withColumn(0, x -> 0).withColumn(1, x -> x == 3 ? value : x);
    assertRefused(bad.frame(2, false), "'features'", value + " at index 1");
    assertRefused(bad.frame(2, true), "'features'", value + " at index 1");
  }

  @Test
  void weightsThatAreNegativeOrAllZero() {
    assertRefused(B.weighted(1, -2, 1, 1).frame(), "'w'", "-2.0", "not negative");
    assertRefused(B.weighted(1, Double.NaN, 1, 1).frame(), "'w'", "NaN");
    assertRefused(B.weighted(0, 0, 0, 0).frame(), "'w'", "is 0");
  }

  @Test
  void nulls() {
    assertRefused(
        Sample.frame(List.of(GOOD, RowFactory.create(null, Vectors.dense(1.0), 1.0)), 1),
        "'label'",
        "null");
    assertRefused(
        Sample.frame(List.of(GOOD, RowFactory.create(1.0, null, 1.0)), 1), "'features'", "null");
    assertRefused(
        Sample.frame(List.of(RowFactory.create(1.0, Vectors.dense(1.0), null)), 1), "'w'", "null");
  }

  @Test
  void noRows() {
    assertRefused(Sample.frame(List.of(), 2), "no rows");
    assertRefused(B.frame().limit(0), "no rows");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void vectorsOfTwoSizes(int partitions) {
    Row wider = RowFactory.create(1.0, Vectors.dense(1, 2), 1.0);
    assertRefused(Sample.frame(List.of(GOOD, wider), partitions), "'features'", "size 1", "size 2");
  }

  @Test
  void threeClassesForTheBinomialFamily() {
    estimator.setFamily("binomial");
    assertRefused(B.relabelled(y -> y + 1).frame(), "3 classes", "binomial");
  }

  @Test
  void boundsOfTheWrongShapeOrWithNothingBetweenThem() {
    estimator.setLowerBoundsOnCoefficients(Matrices.dense(1, 2, new double[2]));
    assertRefused(B.frame(), "1 x 2", "1 x 1");
    estimator.setUpperBoundsOnCoefficients(Matrices.dense(1, 2, new double[] {1, -1}));
    assertRefused(B.repeating(0).frame(), "(0, 1)", "-1.0");
  }

  @Test
  void thresholdsOfTheWrongLength() {
    estimator.setThresholds(new double[] {1, 1, 1});
    assertRefused(B.frame(), "thresholds has 3", "2 classes");
  }

  @Test
  void aProofWithoutAPenaltyForTooManyCoefficients() {
    estimator.setCertify(true);
    assertRefused(Sample.random(1, 10, 3000, 2, 1).frame(), "certify", "regParam", "2,900");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          0 | 4    | array(3, 2, 1, 0)    | array(1d, 2d, 3d, 4d) | do not ascend
          0 | 4    | array(1, 2, 4)       | array(1d, 2d, 3d)     | index 4 is outside its size 4
          0 | 4    | array(-1, 2)         | array(1d, 2d)         | index -1 is outside
          0 | 4    | array(0, 0, 2)       | array(1d, 2d, 3d)     | index 0 is repeated
          0 | 4    | array(0, 1, 2)       | array(1d)             | 3 indices and 1 values
          0 | 4    | array(0)             | array(1d, 2d)         | 1 indices and 2 values
          0 | 2    | array(0, 1, 2)       | array(1d, 2d, 3d)     | index 2 is outside its size 2
          0 | 4    | null                 | array(1d)             | indices are null
          0 | null | array(0)             | array(1d)             | size is null
          1 | null | null                 | null                  | values are null
          2 | 4    | array(0)             | array(1d)             | type is neither
          """)
  void vectorsThatAnotherToolWroteWrongly(
      int type, String size, String indices, String values, String fault, @TempDir Path folder) {
    String struct =
        "named_struct('type', %sy, 'size', int(%s), 'indices', cast(%s as array<int>), 'values', cast(%s as array<double>))"
            .formatted(type, size, indices, values);
    String file = folder.resolve("vectors").toString();
    SparkSession spark = LocalSpark.session();
    spark
        .range(0, 2, 1, 1)
        .selectExpr("double(id) as label", struct + " as features", "1d as w")
        .write()
        .parquet(file);

    assertRefused(
        spark.read().schema(Sample.SCHEMA).parquet(file), "'features'", "malformed", fault);
  }
}
