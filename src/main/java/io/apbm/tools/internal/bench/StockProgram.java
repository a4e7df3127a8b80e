package io.apbm.tools.internal.bench;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.feature.OneHotEncoder;
import org.apache.spark.ml.feature.StringIndexer;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;

/** What a user would write with Spark alone, in place of {@code train} and {@code predict}. */
public final class StockProgram {
  private StockProgram() {}

  /** {@code train INPUT MODEL REG_PARAM}, or {@code predict INPUT MODEL OUTPUT}. */
  public static void main(String[] args) throws IOException {
    try (SparkSession spark = SparkSession.builder().getOrCreate()) {
      Dataset<Row> rows = read(spark, args[1]);
      if (args[0].equals("train")) {
        pipeline(rows, Double.parseDouble(args[3])).fit(rows).save(args[2]);
      } else {
        // The same columns as ours writes: the assembled vector would double the bytes.
        PipelineModel.load(args[2])
            .transform(rows)
            .drop("features", "rawPrediction")
            .write()
            .parquet(args[3]);
      }
    }
  }

  static Dataset<Row> read(SparkSession spark, String path) {
    String extension = path.substring(path.lastIndexOf('.') + 1);
    return spark
        .read()
        .format(extension)
        .option("header", true)
        .option("inferSchema", true)
        .load(path);
  }

  private static Pipeline pipeline(Dataset<Row> rows, double regParam) {
    List<PipelineStage> stages = new ArrayList<>();
    String[] words = columns(rows, StringType.class);
    String[] indices = Arrays.stream(words).map(name -> name + "_index").toArray(String[]::new);
    String[] terms = Arrays.stream(words).map(name -> name + "_terms").toArray(String[]::new);
    if (words.length > 0) {
      stages.add(new StringIndexer().setInputCols(words).setOutputCols(indices));
      stages.add(new OneHotEncoder().setInputCols(indices).setOutputCols(terms));
    }
    String[] assembled =
        Stream.of(columns(rows, NumericType.class), terms)
            .flatMap(Arrays::stream)
            .toArray(String[]::new);
    if (assembled.length > 0) {
      stages.add(new VectorAssembler().setInputCols(assembled).setOutputCol("features"));
    }
    stages.add(new LogisticRegression().setRegParam(regParam));
    return new Pipeline().setStages(stages.toArray(PipelineStage[]::new));
  }

  private static String[] columns(Dataset<Row> rows, Class<? extends DataType> type) {
    return Arrays.stream(rows.schema().fields())
        .filter(field -> type.isInstance(field.dataType()) && !field.name().equals("label"))
        .map(StructField::name)
        .toArray(String[]::new);
  }
}
