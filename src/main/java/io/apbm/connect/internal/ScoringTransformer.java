package io.apbm.connect.internal;

import io.apbm.ml.internal.input.TextParams;
import io.apbm.python.internal.Scoring;
import java.util.List;
import org.apache.spark.ml.Transformer;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;

/**
 * Applies a {@link Scoring} for a client of Spark Connect. The server calls it at each analysis, so
 * it runs no job.
 */
public final class ScoringTransformer extends Transformer {
  private static final long serialVersionUID = 1L;

  private final String uid;
  private final Param<String> request;

  /** The service loader insists on this constructor. */
  public ScoringTransformer() {
    this(Identifiable.randomUID("apbmscoring"));
  }

  public ScoringTransformer(String uid) {
    this.uid = uid;
    request = TextParams.of(uid, "request", "The model and its options, as JSON.");
  }

  @Override
  public Dataset<Row> transform(Dataset<?> dataset) {
    return Scoring.apply(getOrDefault(request), dataset);
  }

  @Override
  public StructType transformSchema(StructType schema) {
    return transform(SparkSession.active().createDataFrame(List.of(), schema)).schema();
  }

  @Override
  public Param<?>[] params() {
    return new Param<?>[] {request};
  }

  @Override
  public ScoringTransformer copy(ParamMap extra) {
    return defaultCopy(extra);
  }

  @Override
  public String uid() {
    return uid;
  }
}
