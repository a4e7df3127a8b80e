package io.apbm.job.internal.score;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.apbm.job.internal.prepare.Schema;
import io.apbm.job.internal.prepare.StockPipeline;
import io.apbm.job.internal.support.Failures;
import io.apbm.job.internal.support.Json;
import io.apbm.job.internal.support.Location;
import io.apbm.job.internal.support.UsageException;
import java.io.IOException;
import java.util.List;
import org.apache.spark.ml.classification.LogisticRegressionModel;

/** A model folder: a stock PipelineModel, and beside its files how the job reads the columns. */
public record SavedModel(Schema schema, LogisticRegressionModel model) {
  private static final String SCHEMA_FILE = "apbm-schema.json";

  public void save(Location folder) throws IOException {
    StockPipeline.of(schema, model).write().save(folder.uri());
    ObjectNode document = Json.document();
    document.setAll((ObjectNode) Json.tree(schema));
    folder.child(SCHEMA_FILE).write(Json.text(document));
  }

  /** The model folder, given it or the output folder of {@code train}. */
  public static Location locate(Location given) throws IOException {
    for (Location folder : new Location[] {given, given.child("model")}) {
      if (folder.isFolder() && folder.child(SCHEMA_FILE).exists()) {
        return folder;
      }
    }
    throw new UsageException(
        "--model: "
            + given
            + (given.exists() ? " holds no model from 'apbm train'." : " does not exist."));
  }

  /** Loads just the stage with the coefficients, since the job encodes rows by the schema. */
  public static SavedModel load(Location folder) throws IOException {
    Schema schema = Json.read(folder.child(SCHEMA_FILE), Schema.class);
    try {
      // Stage folders are numbered in order, and only the label names follow the coefficients.
      Location stages = folder.child("stages");
      List<String> names =
          stages.childNames().stream().filter(name -> name.matches("\\d+_.*")).toList();
      LogisticRegressionModel model =
          LogisticRegressionModel.load(stages.child(names.get(names.size() - 2)).literalGlob());
      if (model.numFeatures() != schema.termCount()
          || model.numClasses() != schema.classes().size()) {
        throw new IOException(SCHEMA_FILE + " belongs to another model");
      }
      return new SavedModel(schema, model);
    } catch (Exception damaged) {
      throw new UsageException(
          "Cannot load the model " + folder + ": " + Failures.firstLine(damaged), damaged);
    }
  }
}
