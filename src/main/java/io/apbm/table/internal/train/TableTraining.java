package io.apbm.table.internal.train;

import io.apbm.ml.BlockTraining;
import io.apbm.ml.Inference;
import io.apbm.ml.internal.fit.LogisticProblem;
import io.apbm.ml.internal.fit.Solution;
import io.apbm.ml.internal.input.TrainingInput;
import io.apbm.ml.internal.path.FittedPath;
import io.apbm.ml.internal.path.Tuning;
import io.apbm.ml.internal.quality.Evaluation;
import io.apbm.model.internal.Model;
import io.apbm.model.internal.effect.Kind;
import io.apbm.model.internal.message.Message;
import io.apbm.table.internal.batch.TableSource;
import io.apbm.table.internal.frame.FrameSource;
import io.apbm.table.internal.frame.Session;
import io.apbm.table.internal.options.Spelling;
import io.apbm.table.internal.options.TableOption;
import io.apbm.table.internal.options.TableOptions;
import io.apbm.table.internal.options.TableParams;
import io.apbm.table.internal.report.CoefficientTable;
import io.apbm.table.internal.report.Reports;
import io.apbm.table.internal.report.StandardErrors;
import io.apbm.table.internal.report.Summary;
import io.apbm.table.internal.report.TableFacts;
import io.apbm.table.internal.report.TrainingReport;
import io.apbm.table.internal.result.TrainedModel;
import io.apbm.table.internal.rules.TermRules;
import java.io.IOException;
import java.util.List;
import org.apache.spark.ml.param.Params;
import org.apache.spark.sql.Dataset;
import org.jspecify.annotations.Nullable;

/**
 * One training, from a table to a model and its reports. The command line, the Estimator and Python
 * all run this.
 */
public final class TableTraining {
  private final TableOptions options;
  private final ProblemOptions posed;
  private final Spelling spelling;

  /** Refuses what can be refused before any row is read. */
  public TableTraining(TableOptions options, Spelling spelling) {
    this.options = options;
    this.spelling = spelling;
    posed = new ProblemOptions(options);
  }

  /**
   * For a caller in Spark: it trains on the DataFrame as the stage's params say, and throws where
   * {@code strict} asks for that.
   */
  public static TrainedModel of(Params stage, Dataset<?> rows, Spelling spelling, Watcher watcher) {
    return spelling.explaining(
        () -> {
          TableTraining training = new TableTraining(TableParams.optionsOf(stage), spelling);
          try (Session spark = Session.of(rows.sparkSession())) {
            TrainedModel trained =
                training.run(spark, new FrameSource(rows), Kind.installed(), watcher);
            if (training.hasFailed(trained)) {
              throw new IllegalStateException(String.join(" ", trained.reports().warnings()));
            }
            return trained;
          }
        });
  }

  public @Nullable Tuning tuning() {
    return posed.tuning();
  }

  /** Whether the fit did not converge, and the options count that as a failure. */
  public boolean hasFailed(TrainedModel trained) {
    return options.isOn(TableOption.STRICT)
        && !trained.reports().json().path("converged").asBoolean();
  }

  /**
   * Reads the table once, and frees its cache before it returns. Its columns get effects of these
   * kinds.
   */
  public TrainedModel run(Session spark, TableSource source, List<Kind> kinds, Watcher watcher)
      throws IOException {
    watcher.onStep("Reading the input");
    try (TrainingData data = TrainingData.read(spark, source, options, posed.holdout(), kinds)) {
      TermRules terms = data.findings().terms();
      LogisticProblem problem = posed.problem(terms);
      if (posed.isUnpenalised() && terms.penaltyFactors().length > 0) {
        data.facts()
            .notes()
            .notice("--unpenalized and --penalty-factor change nothing while --reg-param is 0.");
      }
      watcher.onRead(spelling.of(Summary.reading(data.facts())));
      return fit(data, problem, watcher);
    }
  }

  private TrainedModel fit(TrainingData data, LogisticProblem problem, Watcher watcher)
      throws IOException {
    TableFacts facts = data.facts();
    int reference = posed.referenceLabel(facts.schema().classes());
    Tuning tuning = posed.tuning();
    watcher.onStep("Building the blocks");
    try (TrainingInput input = data.trainingBlocks(posed.readOptions())) {
      FittedPath path = tuning == null ? null : tuning.fit(problem, input, watcher);
      Solution fit = path == null ? Solution.of(problem, input, null, watcher) : path.kept();
      watcher.onStep("Measuring the model");
      Message skipped =
          options.isOn(TableOption.NO_INFERENCE)
              ? Message.of("--no-inference was given.")
              : fit.outcome().result().converged() || fit.outcome().separable()
                  ? null
                  : Message.of("The fit has not converged.");
      Inference inference = BlockTraining.infer(fit, input, reference, skipped);
      Params params =
          BlockTraining.paramsOf(
              fit.problem(),
              posed.readOptions(),
              options.number(TableOption.THRESHOLD).doubleValue(),
              data.weighted());
      Model model = BlockTraining.modelOf(facts.schema(), params, fit);
      Evaluation training =
          Evaluation.of(model.classifier(), input.tiles().blocks(), facts.trainingRows());
      Evaluation heldOut =
          facts.heldOutRows() == 0
              ? null
              : Evaluation.of(
                  model.classifier(),
                  input.tiles().groupedAlike(data.heldOutBlocks()),
                  facts.heldOutRows());
      CoefficientTable coefficients = new CoefficientTable(model, StandardErrors.of(inference));
      TrainingReport report =
          new TrainingReport(
              facts,
              fit,
              params,
              coefficients,
              path,
              options.text(TableOption.FOLD_COLUMN),
              training,
              heldOut);
      return new TrainedModel(
          coefficients,
          Reports.of(report, spelling),
          new TrainedModel.Origin(fit, inference, data::training));
    }
  }
}
