package io.apbm.table.internal.store;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.util.RawValue;
import java.io.IOException;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.hadoop.conf.Configuration;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.SimpleGroup;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.example.ExampleParquetWriter;
import org.apache.parquet.hadoop.util.HadoopOutputFile;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.MessageTypeParser;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.Transformer;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.feature.OneHotEncoderModel;
import org.apache.spark.ml.feature.StringIndexerModel;
import org.apache.spark.ml.linalg.DenseMatrix;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.SparseMatrix;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/**
 * Saves a {@link PipelineModel} of {@link StockPipeline}'s stages in Spark's own format. Spark's
 * writer runs an SQL job for every small file, and starting SQL takes longer than most fits.
 */
final class PipelineWriter {
  /** It holds an object for each, so a larger model is left to Spark. */
  static final int MOST_COEFFICIENTS = 1_000_000;

  /** The layout is that of this version, which every later one reads. */
  private static final String SPARK_VERSION = "3.5.0";

  private static final String SPARK_SCHEMA_KEY = "org.apache.spark.sql.parquet.row.metadata";
  private static final String INTEGERS =
      "(LIST) { repeated group list { required int32 element; } }";
  private static final String DOUBLES =
      "(LIST) { repeated group list { required double element; } }";
  private static final String STRINGS =
      "(LIST) { repeated group list { optional binary element (UTF8); } }";

  private PipelineWriter() {}

  static void write(PipelineModel pipeline, Location folder) throws IOException {
    Transformer[] stages = pipeline.stages();
    ObjectNode metadata = metadata(pipeline);
    ((ObjectNode) metadata.get("paramMap"))
        .set("stageUids", Json.tree(Arrays.stream(stages).map(Transformer::uid).toList()));
    writeMetadata(metadata, folder);
    String numbered = "%0" + Integer.toString(stages.length).length() + "d_%s";
    for (int index = 0; index < stages.length; index++) {
      Location place =
          folder
              .child("stages")
              .child(String.format(Locale.ROOT, numbered, index, stages[index].uid()));
      writeMetadata(metadata(stages[index]), place);
      if (stages[index] instanceof LogisticRegressionModel model) {
        writeData(model, place);
      } else if (stages[index] instanceof StringIndexerModel indexer) {
        writeData(indexer, place);
      } else if (stages[index] instanceof OneHotEncoderModel encoder) {
        writeData(
            place,
            new StructType()
                .add("categorySizes", DataTypes.createArrayType(DataTypes.IntegerType, false)),
            "optional group categorySizes " + INTEGERS,
            row -> addList(row, "categorySizes", encoder.categorySizes()));
      }
    }
  }

  private static ObjectNode metadata(Params stage) throws IOException {
    ObjectNode metadata =
        JsonNodeFactory.instance
            .objectNode()
            .put("class", stage.getClass().getName())
            .put("timestamp", System.currentTimeMillis())
            .put("sparkVersion", SPARK_VERSION)
            .put("uid", stage.uid());
    ObjectNode values = metadata.putObject("paramMap");
    ObjectNode defaults = metadata.putObject("defaultParamMap");
    for (Param<?> param : stage.params()) {
      addParam(stage, param, values, defaults);
    }
    return metadata;
  }

  private static <T> void addParam(
      Params stage, Param<T> param, ObjectNode values, ObjectNode defaults) {
    if (stage.isSet(param)) {
      values.putRawValue(param.name(), new RawValue(param.jsonEncode(stage.get(param).get())));
    }
    if (stage.hasDefault(param)) {
      defaults.putRawValue(
          param.name(), new RawValue(param.jsonEncode(stage.getDefault(param).get())));
    }
  }

  private static void writeMetadata(ObjectNode metadata, Location stage) throws IOException {
    stage.child("metadata").child("part-00000").write(metadata + "\n");
    stage.child("metadata").child("_SUCCESS").write("");
  }

  private static void writeData(StringIndexerModel indexer, Location stage) throws IOException {
    writeData(
        stage,
        new StructType()
            .add(
                "labelsArray",
                DataTypes.createArrayType(DataTypes.createArrayType(DataTypes.StringType))),
        "optional group labelsArray (LIST) { repeated group list { optional group element "
            + STRINGS
            + " } }",
        row -> {
          Group columns = row.addGroup("labelsArray");
          for (String[] labels : indexer.labelsArray()) {
            Group list = columns.addGroup(0).addGroup(0);
            Arrays.stream(labels).forEach(label -> list.addGroup(0).add(0, label));
          }
        });
  }

  private static void writeData(LogisticRegressionModel model, Location stage) throws IOException {
    StructType sparkSchema =
        new StructType()
            .add("numClasses", DataTypes.IntegerType, false)
            .add("numFeatures", DataTypes.IntegerType, false)
            .add("interceptVector", SQLDataTypes.VectorType())
            .add("coefficientMatrix", SQLDataTypes.MatrixType())
            .add("isMultinomial", DataTypes.BooleanType, false);
    String fields =
        """
        required int32 numClasses;
        required int32 numFeatures;
        optional group interceptVector {
          required int32 type (INT_8);
          optional int32 size;
          optional group indices %1$s
          optional group values %2$s
        }
        optional group coefficientMatrix {
          required int32 type (INT_8);
          required int32 numRows;
          required int32 numCols;
          optional group colPtrs %1$s
          optional group rowIndices %1$s
          optional group values %2$s
          required boolean isTransposed;
        }
        required boolean isMultinomial;
        """
            .formatted(INTEGERS, DOUBLES);
    Matrix matrix = model.coefficientMatrix();
    writeData(
        stage,
        sparkSchema,
        fields,
        row -> {
          row.append("numClasses", model.numClasses())
              .append("numFeatures", model.numFeatures())
              .append("isMultinomial", matrix.numRows() > 1);
          // A type is 0 for sparse, and 1 for dense.
          addList(
              row.addGroup("interceptVector").append("type", 1), model.interceptVector().toArray());
          Group stored =
              row.addGroup("coefficientMatrix")
                  .append("type", matrix instanceof SparseMatrix ? 0 : 1)
                  .append("numRows", matrix.numRows())
                  .append("numCols", matrix.numCols())
                  .append("isTransposed", matrix.isTransposed());
          if (matrix instanceof SparseMatrix sparse) {
            addList(stored, "colPtrs", sparse.colPtrs());
            addList(stored, "rowIndices", sparse.rowIndices());
            addList(stored, sparse.values());
          } else {
            addList(stored, ((DenseMatrix) matrix).values());
          }
        });
  }

  private static void addList(Group parent, String name, int[] items) {
    Group list = parent.addGroup(name);
    Arrays.stream(items).forEach(item -> list.addGroup(0).add(0, item));
  }

  private static void addList(Group parent, double[] values) {
    Group list = parent.addGroup("values");
    Arrays.stream(values).forEach(value -> list.addGroup(0).add(0, value));
  }

  /** One row, of these Parquet fields. */
  private static void writeData(
      Location stage, StructType sparkSchema, String fields, Consumer<Group> filling)
      throws IOException {
    MessageType type =
        MessageTypeParser.parseMessageType("message spark_schema { " + fields + " }");
    Group row = new SimpleGroup(type);
    filling.accept(row);
    Configuration hadoop = stage.fileSystem().getConf();
    Location folder = stage.child("data");
    try (ParquetWriter<Group> writer =
        ExampleParquetWriter.builder(
                HadoopOutputFile.fromPath(folder.child("part-00000.parquet").path(), hadoop))
            .withConf(new Configuration(hadoop))
            .withType(type)
            .withDictionaryEncoding(false)
            .withExtraMetaData(Map.of(SPARK_SCHEMA_KEY, sparkSchema.json()))
            .build()) {
      writer.write(row);
    }
    folder.child("_SUCCESS").write("");
  }
}
