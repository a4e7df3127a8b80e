package io.apbm.table.internal.result;

import io.apbm.ml.BlockTraining;
import io.apbm.ml.internal.pipeline.FittedStages;
import io.apbm.table.internal.frame.FrameSource;
import io.apbm.table.internal.frame.Session;
import io.apbm.table.internal.options.Spelling;
import io.apbm.table.internal.options.TableOption;
import io.apbm.table.internal.options.TableOptions;
import io.apbm.table.internal.report.CoefficientTable;
import io.apbm.table.internal.report.CoefficientsCsv;
import io.apbm.table.internal.report.Reports;
import io.apbm.table.internal.report.StandardErrors;
import io.apbm.table.internal.report.TrainingReport;
import io.apbm.table.internal.schema.StockPipeline;
import io.apbm.table.internal.score.Assessment;
import io.apbm.table.internal.score.Predictions;
import io.apbm.table.internal.score.ScoringData;
import io.apbm.table.internal.store.Location;
import io.apbm.table.internal.store.Output;
import io.apbm.table.internal.store.SavedModel;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.Transformer;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.SparkSession;

/** What a training gives: the model, how it reads a table, and its reports. It holds no rows. */
public record TrainedModel(SavedModel saved, StandardErrors errors, Reports reports) {
  private static final String MODEL = "model";

  /** The command whose output folder this writes and reads. */
  private static final String COMMAND = "train";

  /** The model and its copies then lead back to it, through {@link #behind}. */
  public static TrainedModel of(TrainingReport report, Spelling spelling) throws IOException {
    TrainedModel trained =
        new TrainedModel(
            new SavedModel(report.data().schema(), report.model()),
            report.errors(),
            Reports.of(report, spelling));
    BlockTraining.attach(report.model(), TrainedModel.class, trained);
    return trained;
  }

  /** That of a pipeline's last logistic regression. */
  public static TrainedModel behind(Transformer model) {
    return BlockTraining.attached(FittedStages.of(model).model(), TrainedModel.class)
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "This model has no reports: it was loaded as a stock model, or not trained by TableLogisticRegression. Save and load the fit, and not only its model, to keep them."));
  }

  /** From the output folder of a training, or from its model folder alone. */
  public static TrainedModel load(String path, SparkSession spark) throws IOException {
    Location folder =
        SavedModel.locate(Location.of(path, spark.sparkContext().hadoopConfiguration()));
    SavedModel saved = SavedModel.load(folder, spark);
    Reports reports =
        folder.name().equals(MODEL)
            ? Reports.load(folder.parent(), saved.schema())
            : Reports.none(saved.schema());
    return new TrainedModel(saved, StandardErrors.of(reports.json(), saved), reports);
  }

  /** Spark's own stages. */
  public PipelineModel pipeline() {
    return StockPipeline.of(saved.schema(), saved.model());
  }

  public CoefficientTable coefficients() {
    return new CoefficientTable(saved.schema(), saved.model(), errors);
  }

  /** Into a folder that does not exist yet. */
  public void writeTo(Location folder, Session spark) throws IOException {
    saved.save(folder.child(MODEL), spark);
    reports.writeTo(folder);
    CoefficientsCsv.write(coefficients(), folder.child("coefficients.csv"));
  }

  /**
   * As the command line writes it: whole or not at all, and over nothing but an earlier training.
   */
  public Location save(String path, boolean overwrite, SparkSession spark) throws IOException {
    Location target = Location.of(path, spark.sparkContext().hadoopConfiguration());
    Output.folder(target, COMMAND, overwrite, List.of())
        .write(folder -> writeTo(folder, Session.of(spark)));
    return target;
  }

  public Assessment evaluate(Dataset<?> rows, Map<String, ?> options) throws IOException {
    return Assessment.of(
        saved,
        ScoringData.toEvaluate(
            new FrameSource(rows),
            saved.schema(),
            TableOptions.of(options, TableOption.EVALUATION)));
  }

  /** Checks the rows in one read, before it returns. */
  public Predictions predict(Dataset<?> rows, Map<String, ?> options) throws IOException {
    return new Predictions(
        rows.sparkSession(),
        saved,
        ScoringData.toPredict(
            new FrameSource(rows),
            saved.schema(),
            TableOptions.of(options, TableOption.PREDICTION)));
  }
}
