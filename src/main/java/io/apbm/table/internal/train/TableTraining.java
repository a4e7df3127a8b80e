package io.apbm.table.internal.train;

import io.apbm.ml.BlockTraining;
import io.apbm.ml.Inference;
import io.apbm.ml.internal.fit.LogisticProblem;
import io.apbm.ml.internal.fit.Outcome;
import io.apbm.ml.internal.fit.RareLevels;
import io.apbm.ml.internal.fit.Solution;
import io.apbm.ml.internal.inference.Inquiry;
import io.apbm.ml.internal.input.TrainingInput;
import io.apbm.ml.internal.path.ByHoldout;
import io.apbm.ml.internal.path.FittedPath;
import io.apbm.ml.internal.path.Tuning;
import io.apbm.ml.internal.problem.Coefficients;
import io.apbm.ml.internal.quality.Evaluation;
import io.apbm.model.internal.Model;
import io.apbm.model.internal.TermNames;
import io.apbm.model.internal.cell.DecimalMark;
import io.apbm.model.internal.effect.Kind;
import io.apbm.model.internal.message.Concern;
import io.apbm.model.internal.message.Message;
import io.apbm.rdd.internal.data.Subset;
import io.apbm.rdd.internal.logistic.LogisticOracle;
import io.apbm.table.internal.batch.TableSource;
import io.apbm.table.internal.frame.FrameSource;
import io.apbm.table.internal.frame.Session;
import io.apbm.table.internal.options.Spelling;
import io.apbm.table.internal.options.TableOption;
import io.apbm.table.internal.options.TableOptions;
import io.apbm.table.internal.options.TableParams;
import io.apbm.table.internal.report.CoefficientTable;
import io.apbm.table.internal.report.ModelTests;
import io.apbm.table.internal.report.PathSection;
import io.apbm.table.internal.report.Reports;
import io.apbm.table.internal.report.StandardErrors;
import io.apbm.table.internal.report.Summary;
import io.apbm.table.internal.report.TrainingReport;
import io.apbm.table.internal.review.Review;
import io.apbm.table.internal.review.ReviewPlan;
import io.apbm.table.internal.review.ReviewTally;
import io.apbm.table.internal.rules.EffectPlan;
import io.apbm.table.internal.rules.TableFacts;
import io.apbm.table.internal.rules.TermRules;
import io.apbm.table.internal.screen.Binning;
import io.apbm.table.internal.store.Provenance;
import java.io.IOException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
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

  /** Trains on a DataFrame as the stage's params say. */
  public static TrainedModel of(Params stage, Dataset<?> rows, Watcher watcher) {
    return Spelling.PARAMS.explaining(
        () -> of(TableParams.optionsOf(stage), rows, Spelling.PARAMS, watcher));
  }

  /** Trains on a DataFrame, and throws if {@code strict} asks. */
  public static TrainedModel of(
      TableOptions options, Dataset<?> rows, Spelling spelling, Watcher watcher)
      throws IOException {
    return new TableTraining(options, spelling).on(rows, watcher);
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
    WarmStart warm = WarmStart.of(options, spark, kinds);
    watcher.onStep("Reading the input");
    try (TrainingData data =
        TrainingData.read(spark, source, options, posed.holdout(), kinds, warm.references())) {
      TermRules terms = data.findings().terms();
      LogisticProblem problem = posed.problem(terms);
      if (posed.isUnpenalised() && terms.penaltyFactors().length > 0) {
        var notes = data.facts().notes();
        notes.notice("--unpenalized and --penalty-factor change nothing while --reg-param is 0.");
      }
      int rows = posed.coefficientRows(terms.schema().classes().size());
      Coefficients start =
          warm.pointFor(terms.schema(), rows, tuning() != null, data.facts().notes());
      if (spelling == Spelling.PARAMS) {
        warnOfEvaluators(data.facts());
      }
      watcher.onRead(spelling.of(Summary.reading(data.facts())));
      return fit(source, data, problem, start, watcher);
    }
  }

  /** A stage of a pipeline may be tuned, and MLlib's evaluators take any label that is a number. */
  private static void warnOfEvaluators(TableFacts facts) {
    List<String> classes = facts.schema().classes();
    double[] labels = classes.stream().mapToDouble(DecimalMark.POINT::parsePlain).toArray();
    if (Arrays.stream(labels).noneMatch(Double::isNaN)
        && IntStream.range(0, labels.length).anyMatch(at -> labels[at] != at)) {
      facts
          .notes()
          .warn(
              Concern.Kind.LABEL_CODING.in(facts.schema().label()),
              "'prediction' numbers the classes '{}' from 0, and MLlib's evaluators compare that with the label. A tuner would then choose wrongly. Code the label as 0, 1 and so on in that order, or tune with --folds.",
              classes);
    }
  }

  private TrainedModel fit(
      TableSource source,
      TrainingData data,
      LogisticProblem problem,
      @Nullable Coefficients start,
      Watcher watcher)
      throws IOException {
    int reference = posed.referenceLabel(data.facts().schema().classes());
    EffectPlan plan = data.findings().plan();
    watcher.onStep("Building the blocks");
    try (TrainingInput input =
        (plan == null ? data : data.with(plan.columns())).trainingBlocks(posed.readOptions())) {
      Fitting fitting =
          plan == null
              ? linear(data, problem, input, start, watcher)
              : EffectTraining.fit(data, plan, posed, problem, input, watcher);
      watcher.onStep("Measuring the model");
      return measured(source, fitting, input, reference);
    }
  }

  private Fitting linear(
      TrainingData data,
      LogisticProblem problem,
      TrainingInput input,
      @Nullable Coefficients start,
      Watcher watcher) {
    Tuning tuning = posed.tuning();
    FittedPath path =
        tuning instanceof ByHoldout choice && data.given() != null
            ? choice.validatedOn(data.heldOutBlocks(), problem, input, watcher)
            : tuning == null ? null : tuning.fit(problem, input, watcher);
    Solution fit =
        path != null
            ? path.kept()
            : start == null
                ? Solution.of(problem, input, null, watcher)
                : warmFit(problem, input, start, watcher);
    return new Fitting(data, fit, path, input.tiles().blocks(), null);
  }

  private static Solution warmFit(
      LogisticProblem problem, TrainingInput input, Coefficients start, Watcher watcher) {
    LogisticOracle.Data all = problem.measure(input, Subset.ALL);
    return Solution.of(
        problem, input, all, RareLevels.refitted(start, all, problem.penalty()), watcher);
  }

  private @Nullable Message whyNoInference(Fitting fitting) {
    Outcome outcome = fitting.solution().outcome();
    if (fitting.smoothing() != null) {
      return Message.of("The effects are shrunk, and have bands in their place.");
    }
    if (options.isOn(TableOption.NO_INFERENCE)) {
      return Message.of("--no-inference was given.");
    }
    return outcome.result().converged() || outcome.separable()
        ? null
        : Message.of("The fit has not converged.");
  }

  private Inquiry inquiry(TrainingData data) {
    Map<String, int[]> columns = new LinkedHashMap<>();
    new TermNames(data.facts().schema())
        .effects()
        .forEach(
            (first, effect) ->
                columns.put(effect.name(), new int[] {first, first + effect.size()}));
    boolean clustered = options.has(TableOption.CLUSTER);
    return new Inquiry(
        columns,
        clustered || options.isOn(TableOption.ROBUST)
            ? data.findings().encoder().examples(data.batches(), data.findings().clusters())
            : null,
        clustered);
  }

  private TrainedModel measured(
      TableSource source, Fitting fitting, TrainingInput input, int reference) throws IOException {
    TrainingData data = fitting.data();
    TableFacts facts = data.facts();
    Solution fit = fitting.solution();
    Inference inference =
        BlockTraining.infer(
            fit,
            input.named(new TermNames(facts.schema())::at),
            reference,
            whyNoInference(fitting),
            inquiry(data));
    double threshold = options.real(TableOption.THRESHOLD);
    Params params =
        BlockTraining.paramsOf(fit.problem(), posed.readOptions(), threshold, data.weighted());
    Model model = BlockTraining.modelOf(facts.schema(), params, fit);
    ReviewPlan review =
        ReviewPlan.of(
            model, facts.trainingRows(), fitting.smoothing() == null, data.nameOf("offset"));
    Evaluation.With<ReviewTally> training =
        Evaluation.with(
            model.classifier(), fitting.blocks(), facts.trainingRows(), review.tallies());
    Evaluation heldOut = null;
    if (facts.heldOutRows() > 0) {
      var blocks =
          data.given() != null
              ? data.heldOutBlocks()
              : input.tiles().groupedAlike(data.heldOutBlocks());
      heldOut = Evaluation.of(model.classifier(), blocks, facts.heldOutRows());
    }

    PathSection section =
        fitting.path() == null
            ? null
            : new PathSection(
                fitting.path(), options.text(TableOption.FOLD_COLUMN), data.given() != null);
    Review effects = Review.of(model, review, training.other(), fitting.smoothing());
    UnmetShapes.warn(
        effects, data.findings().terms().asked(), facts.schema().classes(), facts.notes());
    Model whole =
        model.measured(
            effects.averages(), Binning.ofScores(training.scores(), facts.trainingRows()));
    CoefficientTable table = new CoefficientTable(whole, StandardErrors.of(inference));
    ModelTests tests =
        fitting.smoothing() == null
            ? ModelTests.of(inference, options.has(TableOption.CLUSTER))
            : ModelTests.of(effects, training.figures());
    tests.warn(facts.notes());
    var report =
        new TrainingReport(
            facts,
            fit,
            params,
            table,
            section,
            training.figures(),
            heldOut,
            effects,
            tests,
            Provenance.of(source, options, Provenance.ModelId.of(whole, null)));
    var origin = new TrainedModel.Origin(fit, inference, data::training);
    return new TrainedModel(table, Reports.of(report, spelling), origin);
  }
}
