package io.apbm.table.internal.train;

import io.apbm.ml.ApbmLogisticRegression;
import io.apbm.ml.BlockTraining;
import io.apbm.ml.FitReport;
import io.apbm.ml.Inference;
import io.apbm.ml.internal.input.TrainingInput;
import io.apbm.ml.internal.quality.Evaluation;
import io.apbm.table.internal.batch.Cells;
import io.apbm.table.internal.batch.TableSource;
import io.apbm.table.internal.frame.FrameSource;
import io.apbm.table.internal.frame.Session;
import io.apbm.table.internal.message.Text;
import io.apbm.table.internal.message.UsageException;
import io.apbm.table.internal.options.ObjectiveOptions;
import io.apbm.table.internal.options.Spelling;
import io.apbm.table.internal.options.TableOption;
import io.apbm.table.internal.options.TableOptions;
import io.apbm.table.internal.options.TableParams;
import io.apbm.table.internal.profile.Holdout;
import io.apbm.table.internal.report.StandardErrors;
import io.apbm.table.internal.report.Summary;
import io.apbm.table.internal.report.TableFacts;
import io.apbm.table.internal.report.TrainingReport;
import io.apbm.table.internal.result.TrainedModel;
import io.apbm.table.internal.schema.Levels;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.param.Params;
import org.apache.spark.sql.Dataset;

/**
 * One training, from a table to a model and its reports. The command line, the Estimator and Python
 * all run this.
 */
public final class TableTraining {
  private final TableOptions options;
  private final Spelling spelling;
  private final ApbmLogisticRegression estimator;
  private final Tuning tuning;
  private final Holdout holdout;
  private final boolean unpenalised;

  /** Refuses what can be refused before any row is read. */
  public TableTraining(TableOptions options, Spelling spelling) {
    this.options = options;
    this.spelling = spelling;
    estimator = FitOptions.estimator(options);
    tuning = TuningOptions.tuning(estimator, options);
    unpenalised =
        estimator.getRegParam() == 0
            && (tuning instanceof Tuning.None
                || Arrays.equals(new ObjectiveOptions(options).regParams(true), new double[] {0}));
    if (options.has(TableOption.REFERENCE_CLASS)
        && (!unpenalised
            || options.isOn(TableOption.NO_INFERENCE)
            || estimator.getBalanceClasses())) {
      throw new UsageException(
          "--reference-class goes with standard errors, so not with a penalty, --balance-classes or --no-inference.");
    }
    holdout =
        new Holdout(
            Objects.requireNonNullElse(options.number(TableOption.HOLDOUT), 0.0),
            estimator.getSeed(),
            tuning instanceof Tuning.ByFolds);
  }

  /**
   * For a caller in Spark: it trains on the DataFrame as the stage's params say, and throws where
   * {@code strict} asks for that.
   */
  public static TrainedModel of(Params stage, Dataset<?> rows, Spelling spelling, Watcher watcher) {
    return spelling.explaining(
        () -> {
          TableTraining training = new TableTraining(TableParams.optionsOf(stage), spelling);
          FrameSource source = new FrameSource(rows);
          TrainedModel trained = training.run(source.session(), source, watcher);
          if (training.hasFailed(trained)) {
            throw new IllegalStateException(String.join(" ", trained.reports().warnings()));
          }
          return trained;
        });
  }

  public Tuning tuning() {
    return tuning;
  }

  /** Whether the fit did not converge, and the options count that as a failure. */
  public boolean hasFailed(TrainedModel trained) {
    return options.isOn(TableOption.STRICT) && !FitReport.of(trained.saved().model()).converged();
  }

  /** Reads the table once, and frees its cache before it returns. Call it once. */
  public TrainedModel run(Session spark, TableSource source, Watcher watcher) throws IOException {
    watcher.onStep("Reading the input");
    try (TrainingData data = TrainingData.read(spark, source, options, holdout)) {
      if (unpenalised && data.terms().penaltyFactors().length > 0) {
        data.notes()
            .notice("--unpenalized and --penalty-factor change nothing while --reg-param is 0.");
      }
      TableFacts facts = data.facts(source.name());
      watcher.onRead(Summary.reading(facts).stream().map(spelling::of).toList());
      TrainingReport report = fit(data, facts, watcher);
      data.requireSameRead();
      return TrainedModel.of(report, spelling);
    }
  }

  private TrainingReport fit(TrainingData data, TableFacts facts, Watcher watcher) {
    new ShapedOptions(options).apply(estimator, data.schema(), data.terms());
    int reference = referenceLabel(data.schema().classes());
    if (data.weighted()) {
      estimator.setWeightCol("weight");
    }
    estimator.transformSchema(TrainingData.COLUMNS);
    estimator.addListener(watcher);
    watcher.onStep("Building the blocks");
    try (TrainingInput input = data.trainingBlocks(tuning.readOptions(estimator))) {
      Tuning.Choice choice = tuning.fit(estimator, input, data::training);
      LogisticRegressionModel model = choice.model();
      if (choice.path() != null) {
        estimator
            .setRegParam(choice.path().chosen().regParam())
            .setElasticNetParam(choice.path().chosen().elasticNetParam());
      }
      watcher.onStep("Measuring the model");
      return new TrainingReport(
          facts,
          estimator,
          model,
          StandardErrors.of(infer(model, input, reference)),
          choice.path(),
          Evaluation.of(model, input.tiles().blocks(), data.trainingRows()),
          data.heldOutRows() > 0
              ? Evaluation.of(
                  model, input.tiles().groupedAlike(data.heldOutBlocks()), data.heldOutRows())
              : null);
    }
  }

  private Inference infer(LogisticRegressionModel model, TrainingInput input, int reference) {
    FitReport fit = FitReport.of(model);
    if (options.isOn(TableOption.NO_INFERENCE)) {
      return BlockTraining.skipInference(model, input, spelling.of("--no-inference was given."));
    }
    return fit.converged() || fit.separable()
        ? BlockTraining.infer(model, input, reference)
        : BlockTraining.skipInference(model, input, "The fit has not converged.");
  }

  /** -1 for the default. */
  private int referenceLabel(List<String> classes) {
    String name = options.text(TableOption.REFERENCE_CLASS);
    if (name == null) {
      return -1;
    }
    if (classes.size() == 2 && !estimator.getFamily().equalsIgnoreCase("multinomial")) {
      throw new UsageException(
          "--reference-class is for a multinomial model. Of two classes, give the other in --positive-label.");
    }
    int label = new Levels(classes, false).indexOf(Cells.text(name), false);
    if (label == Levels.UNKNOWN) {
      throw new UsageException("--reference-class must be one of " + Text.list(classes) + ".");
    }
    return label;
  }
}
