package io.apbm.job.internal.command;

import io.apbm.job.internal.flags.ObjectiveOptions;
import io.apbm.job.internal.prepare.TrainingData;
import io.apbm.job.internal.profile.Holdout;
import io.apbm.job.internal.read.InputOptions;
import io.apbm.job.internal.read.Source;
import io.apbm.job.internal.report.StandardErrors;
import io.apbm.job.internal.report.Summary;
import io.apbm.job.internal.report.TrainingReport;
import io.apbm.job.internal.rules.ColumnOptions;
import io.apbm.job.internal.schema.Levels;
import io.apbm.job.internal.score.Evaluation;
import io.apbm.job.internal.score.SavedModel;
import io.apbm.job.internal.support.Failures;
import io.apbm.job.internal.support.FolderOptions;
import io.apbm.job.internal.support.Output;
import io.apbm.job.internal.support.Phase;
import io.apbm.job.internal.support.SparkCommand;
import io.apbm.job.internal.support.Text;
import io.apbm.job.internal.support.UsageException;
import io.apbm.job.internal.table.Cells;
import io.apbm.ml.ApbmLogisticRegression;
import io.apbm.ml.internal.input.TrainingInput;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "train",
    description =
        "Fit a model to a file, and write model/, report.html, report.json and coefficients.csv.",
    footer = {
      "",
      "Examples:",
      "  apbm train --input data/spambase.csv --label type --reg-param 1e-4 --output out/spam",
      "  apbm train --input churn.csv --label Churn --folds 5 --holdout 0.2 --output out/churn",
      "  apbm train --master yarn --input 'hdfs:///clicks/*.libsvm.gz' --reg-param 1e-6 --output hdfs:///model"
    })
final class TrainCommand extends SparkCommand {
  @Mixin private FolderOptions output = new FolderOptions();

  @Mixin private InputOptions read = new InputOptions();
  @Mixin private ColumnOptions columns = new ColumnOptions();

  @Option(
      names = "--holdout",
      paramLabel = "SHARE",
      description = "Set this share of the rows aside, and measure the model on them.")
  private double holdoutShare;

  @Option(names = "--strict", description = "Exit with code 3 if the fit did not converge.")
  private boolean strict;

  @Option(
      names = "--no-inference",
      description = "Skip the passes that give an unpenalised fit its standard errors.")
  private boolean noInference;

  @Option(
      names = "--reference-class",
      paramLabel = "VALUE",
      description =
          "The class against which a multinomial model's standard errors are given. Default: the first.")
  private @Nullable String referenceClass;

  @Mixin private ObjectiveOptions objective = new ObjectiveOptions();
  @Mixin private TuningOptions penalty = new TuningOptions();
  @Mixin private FitOptions fit = new FitOptions();
  @Mixin private ShapedOptions shaped = new ShapedOptions();

  @Override
  protected int run() throws IOException {
    ApbmLogisticRegression estimator = fit.estimator(objective);
    Tuning tuning = penalty.tuning(estimator, objective, columns.foldColumn());
    boolean unpenalised =
        estimator.getRegParam() == 0
            && (tuning instanceof Tuning.None
                || Arrays.equals(objective.regParams(true), new double[] {0}));
    if (referenceClass != null && (!unpenalised || noInference || estimator.getBalanceClasses())) {
      throw new UsageException(
          "--reference-class goes with standard errors, so not with a penalty, --balance-classes or --no-inference.");
    }
    Holdout holdout = new Holdout(holdoutShare, fit.seed(), tuning instanceof Tuning.ByFolds);
    Source source = new Source(session(), read);
    Output result = claim(output, source.roots());
    String checkpoints = estimator.getCheckpointDir();
    if (!checkpoints.isEmpty() && locate(output.path()).contains(locate(checkpoints))) {
      throw new UsageException(
          "--checkpoint-dir must lie outside --output, which appears only at the end.");
    }

    try (TrainingData data =
        during(READING, () -> TrainingData.read(session(), source, columns, holdout))) {
      say("Read " + Summary.data(data));
      data.notes().lines().forEach(this::say);
      if (unpenalised && data.terms().penaltyFactors().length > 0) {
        say("Note: --unpenalized and --penalty-factor change nothing while --reg-param is 0.");
      }
      TrainingReport report = train(estimator, tuning, data);
      data.requireSameRead();
      write(
          "Writing the model and its reports",
          result,
          folder -> {
            new SavedModel(data.schema(), report.model()).save(folder.child("model"), session());
            report.writeTo(folder);
          });
      Summary.of(report).forEach(this::say);
      say("Wrote model/, report.html, report.json and coefficients.csv to " + result + ".");
      return strict && !report.fit().converged() ? Failures.NOT_CONVERGED : Failures.DONE;
    }
  }

  private TrainingReport train(ApbmLogisticRegression estimator, Tuning tuning, TrainingData data)
      throws IOException {
    shaped.apply(estimator, data.schema(), data.terms());
    int reference = referenceLabel(data.schema().classes(), estimator);
    if (data.weighted()) {
      estimator.setWeightCol("weight");
    }
    estimator.transformSchema(TrainingData.COLUMNS);

    Phase building = phase("Building the blocks");
    if (tuning instanceof Tuning.ByFolds) {
      estimator.addListener(new FitCounter(building::close, this::note));
    } else {
      estimator.addListener(
          new PassPrinter(tuning instanceof Tuning.ByHoldout, building::close, this::note));
    }
    try (building;
        TrainingInput input = data.trainingBlocks(tuning.readOptions(estimator))) {
      Tuning.Choice choice = tuning.fit(estimator, input, data::training);
      LogisticRegressionModel model = choice.model();
      if (choice.path() != null) {
        estimator
            .setRegParam(choice.path().chosen().regParam())
            .setElasticNetParam(choice.path().chosen().elasticNetParam());
      }
      building.close();
      return during(
          "Measuring the model",
          () ->
              new TrainingReport(
                  read.name(),
                  data,
                  estimator,
                  model,
                  noInference
                      ? StandardErrors.none("--no-inference was given.")
                      : StandardErrors.of(model, input, reference),
                  choice.path(),
                  Evaluation.of(model, input.tiles().blocks(), data.trainingRows()),
                  data.heldOutRows() > 0
                      ? Evaluation.of(
                          model,
                          input.tiles().groupedAlike(data.heldOutBlocks()),
                          data.heldOutRows())
                      : null));
    }
  }

  /** -1 for the default. */
  private int referenceLabel(List<String> classes, ApbmLogisticRegression estimator) {
    if (referenceClass == null) {
      return -1;
    }
    if (classes.size() == 2 && !estimator.getFamily().equalsIgnoreCase("multinomial")) {
      throw new UsageException(
          "--reference-class is for a multinomial model. Of two classes, give the other in --positive-label.");
    }
    int label = new Levels(classes, false).indexOf(Cells.text(referenceClass), false);
    if (label == Levels.UNKNOWN) {
      throw new UsageException("--reference-class must be one of " + Text.list(classes) + ".");
    }
    return label;
  }
}
