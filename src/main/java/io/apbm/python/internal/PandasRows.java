package io.apbm.python.internal;

import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * Makes a DataFrame of a pandas frame's cells. PySpark's own conversion needs Python workers or
 * Arrow, refuses text with gaps, and would send all rows again with the tasks of every pass.
 */
public final class PandasRows {
  /** Python writes a bare Infinity. */
  private static final ObjectMapper MAPPER =
      JsonMapper.builder().enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS).build();

  private final StructType schema;
  private final List<byte[]> chunks = new ArrayList<>();

  /** The schema is Spark's JSON, of longs, doubles, booleans, texts and arrays of doubles. */
  public PandasRows(String schema) {
    this.schema = (StructType) DataType.fromJson(schema);
  }

  /** Adds some rows, as JSON with an array for each column. They become one partition. */
  public void add(byte[] columns) {
    chunks.add(columns);
  }

  public Dataset<Row> toFrame(SparkSession spark) {
    JavaSparkContext context = JavaSparkContext.fromSparkContext(spark.sparkContext());
    // One for each chunk, so that an executor fetches only its own.
    List<Broadcast<byte[]>> shipped = chunks.stream().map(context::broadcast).toList();
    StructType types = schema;
    JavaRDD<Row> rows =
        context
            .parallelize(
                IntStream.range(0, shipped.size()).boxed().toList(), Math.max(1, shipped.size()))
            .flatMap(at -> parse(shipped.get(at).value(), types));
    return spark.createDataFrame(rows, schema);
  }

  private static Iterator<Row> parse(byte[] chunk, StructType schema) throws IOException {
    JsonNode columns = MAPPER.readTree(chunk);
    StructField[] fields = schema.fields();
    return IntStream.range(0, columns.path(0).size())
        .mapToObj(
            row ->
                RowFactory.create(
                    IntStream.range(0, fields.length)
                        .mapToObj(
                            column -> cell(columns.get(column).get(row), fields[column].dataType()))
                        .toArray()))
        .iterator();
  }

  private static @Nullable Object cell(JsonNode value, DataType type) {
    if (value.isNull()) {
      return null;
    }
    return switch (type.typeName()) {
      case "long" -> value.asLong();
      case "double" -> value.asDouble();
      case "boolean" -> value.asBoolean();
      case "array" ->
          IntStream.range(0, value.size())
              .mapToObj(at -> cell(value.get(at), DataTypes.DoubleType))
              .toArray();
      default -> value.asText();
    };
  }
}
