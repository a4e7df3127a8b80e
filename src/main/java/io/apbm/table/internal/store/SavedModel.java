package io.apbm.table.internal.store;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.apbm.table.internal.frame.Session;
import io.apbm.table.internal.message.Text;
import io.apbm.table.internal.message.UsageException;
import io.apbm.table.internal.schema.Schema;
import io.apbm.table.internal.schema.StockPipeline;
import java.io.IOException;
import java.util.List;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.sql.SparkSession;

/** A model folder: a stock PipelineModel, and beside its files how the columns are read. */
public record SavedModel(Schema schema, LogisticRegressionModel model) {
  private static final String SCHEMA_FILE = "apbm-schema.json";
  private static final int SCHEMA_VERSION = 3;

  public void save(Location folder, Session spark) throws IOException {
    PipelineModel pipeline = StockPipeline.of(schema, model);
    if (model.coefficientMatrix().numActives() <= PipelineWriter.MOST_COEFFICIENTS) {
      PipelineWriter.write(pipeline, folder);
    } else {
      pipeline.write().session(spark.sql()).save(folder.uri());
    }
    ObjectNode document = Json.document(SCHEMA_VERSION);
    document.setAll((ObjectNode) Json.tree(schema));
    folder.child(SCHEMA_FILE).write(Json.text(document));
  }

  /** The model folder, given it or the output folder of {@code train}. */
  public static Location locate(Location given) throws IOException {
    for (Location folder : new Location[] {given, given.child("model")}) {
      if (folder.isFolder() && folder.child(SCHEMA_FILE).exists()) {
        if (Output.isUnfinished(folder.parent())) {
          throw new UsageException(
              "--model: the run that wrote "
                  + given
                  + " has not finished. Wait for it, or train again with --overwrite.");
        }
        return folder;
      }
    }
    throw new UsageException(
        "--model: "
            + given
            + (given.exists() ? " holds no model from 'apbm train'." : " does not exist."));
  }

  /** Loads just the stage with the coefficients, since rows are encoded by the schema. */
  public static SavedModel load(Location folder, SparkSession spark) throws IOException {
    Schema schema = Json.read(folder.child(SCHEMA_FILE), Schema.class, SCHEMA_VERSION);
    try {
      // Stage folders are numbered in order, and only the label names follow the coefficients.
      Location stages = folder.child("stages");
      List<String> names =
          stages.childNames().stream().filter(name -> name.matches("\\d+_.*")).toList();
      LogisticRegressionModel model =
          LogisticRegressionModel.read()
              .session(spark)
              .load(stages.child(names.get(names.size() - 2)).literalGlob());
      if (model.numFeatures() != schema.termCount()
          || model.numClasses() != schema.classes().size()) {
        throw new IOException(SCHEMA_FILE + " belongs to another model");
      }
      return new SavedModel(schema, model);
    } catch (Exception damaged) {
      throw new UsageException(
          "Cannot load the model " + folder + ": " + Text.firstLine(damaged), damaged);
    }
  }
}
