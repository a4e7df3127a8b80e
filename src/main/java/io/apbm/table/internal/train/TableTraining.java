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
import io.apbm.table.internal.report.PathSection;
import io.apbm.table.internal.report.Reports;
import io.apbm.table.internal.report.StandardErrors;
import io.apbm.table.internal.report.Summary;
import io.apbm.table.internal.report.TrainingReport;
import io.apbm.table.internal.rules.TableFacts;
import io.apbm.table.internal.rules.TermRules;
import java.io.IOException;
import java.util.List;
import org.apache.spark.ml.param.Params;
import org.apache.spark.sql.Dataset;
import org.jspecify.annotations.Nullable;

/** One training, from a table to a model and its reports, for every caller. */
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

  /** Trains on a DataFrame as the stage's params say, and throws if {@code strict} asks. */
  public static TrainedModel of(Params stage, Dataset<?> rows, Spelling spelling, Watcher watcher) {
    return spelling.explaining(
        () -> new TableTraining(TableParams.optionsOf(stage), spelling).on(rows, watcher));
  }

  private TrainedModel on(Dataset<?> rows, Watcher watcher) throws IOException {
    try (Session spark = Session.of(rows.sparkSession())) {
      TrainedModel trained = run(spark, new FrameSource(rows), Kind.installed(), watcher);
      if (hasFailed(trained)) {
        throw new IllegalStateException(String.join(" ", trained.reports().warnings()));
      }
      return trained;
    }
  }

  public @Nullable Tuning tuning() {
    return posed.tuning();
  }

  /** Whether the fit did not converge, and the options count that as a failure. */
  public boolean hasFailed(TrainedModel trained) {
    return options.isOn(TableOption.STRICT)
        && !trained.reports().json().path("converged").asBoolean();
  }

  /** Reads the table once, into effects of these kinds, and frees its cache before it returns. */
  public TrainedModel run(Session spark, TableSource source, List<Kind> kinds, Watcher watcher)
      throws IOException {
    watcher.onStep("Reading the input");
    try (TrainingData data = TrainingData.read(spark, source, options, posed.holdout(), kinds)) {
      TermRules terms = data.findings().terms();
      LogisticProblem problem = posed.problem(terms);
      if (posed.isUnpenalised() && terms.penaltyFactors().length > 0) {
        var notes = data.facts().notes();
        notes.notice("--unpenalized and --penalty-factor change nothing while --reg-param is 0.");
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
      boolean isOptimum = fit.outcome().result().converged() || fit.outcome().separable();
      Message skipped =
          options.isOn(TableOption.NO_INFERENCE)
              ? Message.of("--no-inference was given.")
              : isOptimum ? null : Message.of("The fit has not converged.");
      Inference inference = BlockTraining.infer(fit, input, reference, skipped);
      double threshold = options.real(TableOption.THRESHOLD);
      Params params =
          BlockTraining.paramsOf(fit.problem(), posed.readOptions(), threshold, data.weighted());
      Model model = BlockTraining.modelOf(facts.schema(), params, fit);
      Evaluation training =
          Evaluation.of(model.classifier(), input.tiles().blocks(), facts.trainingRows());
      Evaluation heldOut = null;
      if (facts.heldOutRows() > 0) {
        var blocks = input.tiles().groupedAlike(data.heldOutBlocks());
        heldOut = Evaluation.of(model.classifier(), blocks, facts.heldOutRows());
      }
      CoefficientTable table = new CoefficientTable(model, StandardErrors.of(inference));
      PathSection section =
          path == null ? null : new PathSection(path, options.text(TableOption.FOLD_COLUMN));
      var report = new TrainingReport(facts, fit, params, table, section, training, heldOut);
      var origin = new TrainedModel.Origin(fit, inference, data::training);
      return new TrainedModel(table, Reports.of(report, spelling), origin);
    }
  }
}
