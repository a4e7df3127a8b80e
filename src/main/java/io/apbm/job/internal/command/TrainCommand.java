package io.apbm.job.internal.command;

import io.apbm.job.internal.prepare.ColumnOptions;
import io.apbm.job.internal.prepare.Holdout;
import io.apbm.job.internal.prepare.TrainingData;
import io.apbm.job.internal.read.InputFiles;
import io.apbm.job.internal.read.ReadOptions;
import io.apbm.job.internal.report.StandardErrors;
import io.apbm.job.internal.report.Summary;
import io.apbm.job.internal.report.TrainingReport;
import io.apbm.job.internal.score.Evaluation;
import io.apbm.job.internal.score.SavedModel;
import io.apbm.job.internal.support.Failures;
import io.apbm.job.internal.support.Output;
import io.apbm.job.internal.support.SparkCommand;
import io.apbm.job.internal.support.UsageException;
import io.apbm.ml.ApbmLogisticRegression;
import io.apbm.ml.RegularizationPath;
import java.io.IOException;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "train",
    description = "Fit a model to a file, and write it with its reports.",
    footer = {
      "",
      "Examples:",
      "  apbm train --input data/spambase.csv --label type --reg-param 1e-4 --output out/spam",
      "  apbm train --input churn.csv --label Churn --reg-param auto --holdout 0.2 --output out/churn",
      "  apbm train --master yarn --input 'hdfs:///clicks/*.libsvm.gz' --reg-param 1e-6 --output hdfs:///model"
    })
final class TrainCommand extends SparkCommand {
  @Option(
      names = "--output",
      required = true,
      paramLabel = "FOLDER",
      description = "Gets model/, report.html, report.json and coefficients.csv.")
  private String output = "";

  @Option(names = "--overwrite", description = "Replace what an earlier train wrote there.")
  private boolean overwrite;

  @Mixin private ReadOptions read = new ReadOptions();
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

  @Mixin private PenaltyOptions penalty = new PenaltyOptions();
  @Mixin private FitOptions fit = new FitOptions();
  @Mixin private ShapedOptions shaped = new ShapedOptions();

  @Override
  protected int run() throws IOException {
    ApbmLogisticRegression estimator = fit.estimator();
    penalty.apply(estimator);
    Holdout holdout = new Holdout(holdoutShare, fit.seed());
    InputFiles files = InputFiles.find(read.input(), hadoop());
    Output result = Output.folder(locate(output), "train", overwrite, files.roots());
    String checkpoints = estimator.getCheckpointDir();
    if (!checkpoints.isEmpty() && locate(output).contains(locate(checkpoints))) {
      throw new UsageException(
          "--checkpoint-dir must lie outside --output, which appears only at the end.");
    }

    try (TrainingData data = TrainingData.read(spark(), files, read, columns, holdout)) {
      say("Read " + Summary.data(data));
      data.notices().forEach(notice -> say("Note: " + notice));
      TrainingReport report = train(estimator, data);
      result.write(
          folder -> {
            new SavedModel(data.schema(), report.model()).save(folder.child("model"));
            report.writeTo(folder);
          });
      Summary.of(report).forEach(this::say);
      say("Wrote model/, report.html, report.json and coefficients.csv to " + result + ".");
      return strict && !report.fit().converged() ? Failures.NOT_CONVERGED : Failures.DONE;
    }
  }

  private TrainingReport train(ApbmLogisticRegression estimator, TrainingData data) {
    shaped.apply(estimator, data.schema());
    if (data.weighted()) {
      estimator.setWeightCol("weight");
    }
    RegularizationPath.Result path = penalty.isPath() ? fitPath(estimator, data) : null;
    LogisticRegressionModel model = path != null ? path.bestModel() : fitOne(estimator, data);
    return new TrainingReport(
        read.input(),
        data,
        estimator.setRegParam(model.getRegParam()),
        model,
        noInference
            ? StandardErrors.none("--no-inference was given.")
            : StandardErrors.of(model, data),
        path,
        Evaluation.of(model, data.examples(false)),
        data.heldOutRows() > 0 ? Evaluation.of(model, data.examples(true)) : null);
  }

  private LogisticRegressionModel fitOne(ApbmLogisticRegression estimator, TrainingData data) {
    note(Summary.PROGRESS_HEADER);
    return estimator.addListener(pass -> note(Summary.progress(pass))).fit(data.training());
  }

  private RegularizationPath.Result fitPath(ApbmLogisticRegression estimator, TrainingData data) {
    note("  fit" + Summary.PROGRESS_HEADER);
    AtomicInteger fits = new AtomicInteger();
    estimator.addListener(
        pass ->
            note(
                String.format(Locale.ROOT, "%5d", fits.addAndGet(pass.pass() == 1 ? 1 : 0))
                    + Summary.progress(pass)));
    return penalty.path(estimator).fit(data.training());
  }
}
