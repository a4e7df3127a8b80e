package io.apbm.table.internal.store;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.util.RawValue;
import java.io.IOException;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.SimpleGroup;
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
import org.apache.spark.sql.types.ArrayType;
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

  private static final String SCHEMA_KEY = "org.apache.spark.sql.parquet.row.metadata";
  private static final String INTEGERS =
      "(LIST) { repeated group list { required int32 element; } }";
  private static final String DOUBLES =
      "(LIST) { repeated group list { required double element; } }";
  private static final String STRINGS =
      "optional group element (LIST) { repeated group list { optional binary element (UTF8); } }";

  private PipelineWriter() {}

  static void write(PipelineModel pipeline, Location folder) throws IOException {
    Transformer[] stages = pipeline.stages();
    ObjectNode metadata = metadata(pipeline);
    ((ObjectNode) metadata.get("paramMap"))
        .set("stageUids", Json.tree(Arrays.stream(stages).map(Transformer::uid).toList()));
    writeMetadata(metadata, folder);
    for (int index = 0; index < stages.length; index++) {
      String number = StringUtils.leftPad("" + index, ("" + stages.length).length(), '0');
      Location place = folder.child("stages").child(number + "_" + stages[index].uid());
      writeMetadata(metadata(stages[index]), place);
      if (stages[index] instanceof LogisticRegressionModel model) {
        writeData(model, place);
      } else if (stages[index] instanceof StringIndexerModel indexer) {
        writeData(indexer, place);
      } else if (stages[index] instanceof OneHotEncoderModel encoder) {
        ArrayType sizes = new ArrayType(DataTypes.IntegerType, false);
        Group row = rowOf("optional group categorySizes " + INTEGERS);
        addList(row, "categorySizes", encoder.categorySizes());
        writeData(row, new StructType().add("categorySizes", sizes), place);
      }
    }
  }

  private static ObjectNode metadata(Params stage) {
    ObjectNode metadata = JsonNodeFactory.instance.objectNode();
    metadata.put("class", stage.getClass().getName()).put("timestamp", System.currentTimeMillis());
    metadata.put("sparkVersion", SPARK_VERSION).put("uid", stage.uid());
    ObjectNode values = metadata.putObject("paramMap");
    ObjectNode defaults = metadata.putObject("defaultParamMap");
    Stream.of(stage.params()).forEach(param -> addParam(stage, param, values, defaults));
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
    Group row =
        rowOf(
            "optional group labelsArray (LIST) { repeated group list { %s } }".formatted(STRINGS));
    Group columns = row.addGroup("labelsArray");
    for (String[] labels : indexer.labelsArray()) {
      Group list = columns.addGroup(0).addGroup(0);
      Arrays.stream(labels).forEach(label -> list.addGroup(0).add(0, label));
    }
    ArrayType lists = ArrayType.apply(ArrayType.apply(DataTypes.StringType));
    writeData(row, new StructType().add("labelsArray", lists), stage);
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
        """;
    Matrix matrix = model.coefficientMatrix();
    Group row = rowOf(fields.formatted(INTEGERS, DOUBLES));
    row.append("numClasses", model.numClasses()).append("numFeatures", model.numFeatures());
    row.append("isMultinomial", matrix.numRows() > 1);
    // A type is 0 for sparse, and 1 for dense.
    addList(row.addGroup("interceptVector").append("type", 1), model.interceptVector().toArray());
    Group stored = row.addGroup("coefficientMatrix");
    stored
        .append("type", matrix instanceof SparseMatrix ? 0 : 1)
        .append("numRows", matrix.numRows());
    stored.append("numCols", matrix.numCols()).append("isTransposed", matrix.isTransposed());
    if (matrix instanceof SparseMatrix sparse) {
      addList(stored, "colPtrs", sparse.colPtrs());
      addList(stored, "rowIndices", sparse.rowIndices());
      addList(stored, sparse.values());
    } else {
      addList(stored, ((DenseMatrix) matrix).values());
    }
    writeData(row, sparkSchema, stage);
  }

  private static void addList(Group parent, String name, int[] items) {
    Group list = parent.addGroup(name);
    Arrays.stream(items).forEach(item -> list.addGroup(0).add(0, item));
  }

  private static void addList(Group parent, double[] values) {
    Group list = parent.addGroup("values");
    Arrays.stream(values).forEach(value -> list.addGroup(0).add(0, value));
  }

  /** An empty one, of these Parquet fields. */
  private static Group rowOf(String fields) {
    return new SimpleGroup(
        MessageTypeParser.parseMessageType("message spark_schema {" + fields + "}"));
  }

  private static void writeData(Group row, StructType schema, Location stage) throws IOException {
    Configuration hadoop = new Configuration(stage.fileSystem().getConf());
    var file = HadoopOutputFile.fromPath(stage.child("data/part-00000.parquet").path(), hadoop);
    var builder = ExampleParquetWriter.builder(file).withType((MessageType) row.getType());
    builder.withDictionaryEncoding(false).withExtraMetaData(Map.of(SCHEMA_KEY, schema.json()));
    try (var writer = builder.withConf(hadoop).build()) {
      writer.write(row);
    }
    stage.child("data/_SUCCESS").write("");
  }
}
