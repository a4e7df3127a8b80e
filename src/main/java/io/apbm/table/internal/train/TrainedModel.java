package io.apbm.table.internal.train;

import io.apbm.ml.BlockTraining;
import io.apbm.ml.Inference;
import io.apbm.ml.internal.fit.Solution;
import io.apbm.ml.internal.input.FittedStages;
import io.apbm.model.internal.Model;
import io.apbm.model.internal.effect.Kind;
import io.apbm.model.internal.message.Message;
import io.apbm.table.internal.frame.FrameSource;
import io.apbm.table.internal.frame.Session;
import io.apbm.table.internal.options.Spelling;
import io.apbm.table.internal.options.TableOption;
import io.apbm.table.internal.options.TableOptions;
import io.apbm.table.internal.report.CoefficientPrinter;
import io.apbm.table.internal.report.CoefficientTable;
import io.apbm.table.internal.report.EffectTable;
import io.apbm.table.internal.report.Reports;
import io.apbm.table.internal.report.StandardErrors;
import io.apbm.table.internal.score.Assessment;
import io.apbm.table.internal.score.FramePredictions;
import io.apbm.table.internal.stock.StockFeatures;
import io.apbm.table.internal.stock.StockPipeline;
import io.apbm.table.internal.store.Location;
import io.apbm.table.internal.store.ModelFolder;
import io.apbm.table.internal.store.Output;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.Transformer;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/**
 * What a training gives: the model and its reports. It holds no rows.
 *
 * @param origin null unless it was trained in this JVM
 */
public record TrainedModel(CoefficientTable coefficients, Reports reports, @Nullable Origin origin)
    implements BlockTraining.Owner {
  private static final String MODEL = "model";

  /** The command whose output folder this writes and reads. */
  private static final String COMMAND = "train";

  /** What the stock model's summary gives. */
  public record Origin(
      Solution fit, Inference inference, Function<StockFeatures, Dataset<?>> rows) {}

  public static TrainedModel stored(Model model, Reports reports) {
    StandardErrors errors = StandardErrors.of(reports.json(), model);
    return new TrainedModel(new CoefficientTable(model, errors), reports, null);
  }

  /** That of a pipeline's last logistic regression. */
  public static TrainedModel behind(Transformer model) {
    String lost =
        "This model has no reports: it was loaded as a stock model, or not trained by TableLogisticRegression. Save and load the fit, and not only its model, to keep them.";
    var owner = BlockTraining.ownerOf(FittedStages.of(model).model());
    return (TrainedModel) owner.orElseThrow(() -> new IllegalArgumentException(lost));
  }

  /** From the output folder of a training, or from its model folder alone. */
  public static TrainedModel load(String path, SparkSession session) throws IOException {
    try (Session spark = Session.of(session)) {
      ModelFolder found = ModelFolder.locate(Location.of(path, spark.hadoop()));
      Model model = found.load(Kind.installed(), spark);
      Location output = found.folder().name().equals(MODEL) ? found.folder().parent() : null;
      return stored(model, Reports.load(model.isEdited() ? null : output, model));
    }
  }

  /** The reports, with the proof and the bands, were of the whole model and stay behind. */
  public TrainedModel without(List<String> effects) throws IOException {
    Model smaller = model().without(effects);
    return stored(smaller, Reports.load(null, smaller));
  }

  public Model model() {
    return coefficients.model();
  }

  public List<Row> rowsOf(EffectTable table) {
    return table.rows(reports.json(), model());
  }

  @Override
  public Inference inference() {
    return Objects.requireNonNull(origin).inference();
  }

  /** Spark's own stages. If it was trained here, they lead back through {@link #behind}. */
  public PipelineModel pipeline() {
    LogisticRegressionModel stock = StockPipeline.stockModelOf(model());
    if (origin != null) {
      BlockTraining.addSummary(
          stock, origin.fit(), () -> origin.rows().apply(StockFeatures.of(model())), this);
    }
    boolean isSpark3 = org.apache.spark.package$.MODULE$.SPARK_VERSION().startsWith("3.");
    return StockPipeline.of(model(), stock, isSpark3);
  }

  /** Into a folder that does not exist yet. */
  public void writeTo(Location folder, Session spark) throws IOException {
    new ModelFolder(folder.child(MODEL)).save(model(), Kind.installed(), spark);
    reports.writeTo(folder);
    new CoefficientPrinter(coefficients).writeCsv(folder.child("coefficients.csv"));
  }

  /**
   * As the command writes it: whole or not at all, and over nothing but an earlier training. Gives
   * the warnings.
   */
  public List<Message> save(String path, boolean overwrite, SparkSession session)
      throws IOException {
    try (Session spark = Session.of(session)) {
      Location target = Location.of(path, spark.hadoop());
      return Output.folder(target, COMMAND, overwrite, List.of())
          .write(folder -> writeTo(folder, spark));
    }
  }

  /** The option "against" may be a trained model in place of a path. */
  public Assessment evaluate(Dataset<?> rows, Map<String, ?> options) throws IOException {
    Map<String, ?> plain = new LinkedHashMap<>(options);
    Assessment.Subject against = null;
    if (options.get(TableOption.AGAINST.keyword()) instanceof TrainedModel other) {
      against = new Assessment.Subject(other.model(), null);
      plain.remove(TableOption.AGAINST.keyword());
    }
    TableOptions given = TableOptions.of(plain, TableOption.EVALUATION);
    try (Session spark = Session.of(rows.sparkSession())) {
      if (given.has(TableOption.AGAINST)) {
        Location folder = Location.of(given.text(TableOption.AGAINST), spark.hadoop());
        against =
            Assessment.Subject.in(ModelFolder.locate(folder, TableOption.AGAINST.flag()), spark);
      }
      return Assessment.of(
          new Assessment.Subject(model(), null), against, new FrameSource(rows), given);
    }
  }

  /** Checks static rows in one read, before it returns. */
  public FramePredictions predict(Dataset<?> rows, Map<String, ?> options, Spelling spelling)
      throws IOException {
    return FramePredictions.of(
        model(), rows, TableOptions.of(options, TableOption.PREDICTION), spelling);
  }
}
