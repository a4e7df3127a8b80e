package io.apbm.job.internal.command;

import io.apbm.job.internal.read.InputOptions;
import io.apbm.job.internal.read.Source;
import io.apbm.job.internal.terminal.Failures;
import io.apbm.job.internal.terminal.FolderOptions;
import io.apbm.job.internal.terminal.SparkCommand;
import io.apbm.job.internal.terminal.TableFlags;
import io.apbm.model.internal.effect.Kind;
import io.apbm.model.internal.message.UsageException;
import io.apbm.table.internal.options.Spelling;
import io.apbm.table.internal.options.TableOption;
import io.apbm.table.internal.options.TableOptions;
import io.apbm.table.internal.score.Requirements;
import io.apbm.table.internal.store.Location;
import io.apbm.table.internal.store.Output;
import io.apbm.table.internal.train.TableTraining;
import io.apbm.table.internal.train.TrainedModel;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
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
      "  apbm train --input churn.csv --label Churn --curves auto --pairs auto --output out/curves",
      "  apbm train --master yarn --input 'hdfs:///clicks/*.libsvm.gz' --reg-param 1e-6 --output hdfs:///model"
    })
final class TrainCommand extends SparkCommand {
  @Mixin private FolderOptions output = new FolderOptions();

  @Mixin private InputOptions read = new InputOptions();
  @Mixin private CommandSpec flags = TableFlags.of(TableOption.TRAINING);

  @Option(
      names = "--require",
      paramLabel = "FIGURE",
      description =
          "Such as 'auc>=0.8' or proven, on the held-out rows or else the training rows. If it is not met, the result goes to FOLDER.rejected, with exit code 4. There may be several.")
  private List<String> required = new ArrayList<>();

  @Override
  protected int run() throws IOException {
    TableOptions options = TableFlags.read(flags);
    TableTraining training = new TableTraining(options, Spelling.FLAGS);
    Requirements requirements = new Requirements(required, Requirements.IN_TRAINING);
    Source source = new Source(session(), read);
    List<Location> inputs = new ArrayList<>(source.roots());
    if (options.has(TableOption.HOLDOUT_INPUT)) {
      inputs.addAll(
          UsageException.about(
              TableOption.HOLDOUT_INPUT.flag(),
              () -> source.beside(options.text(TableOption.HOLDOUT_INPUT)).roots()));
    }
    Output result = claim(output, inputs);
    Location folder = locate(output.path());

    String checkpoints = options.text(TableOption.CHECKPOINT_DIR);
    if (!checkpoints.isEmpty() && folder.contains(locate(checkpoints))) {
      throw new UsageException(
          "--checkpoint-dir must lie outside --output, which appears only at the end.");
    }
    TrainedModel trained;
    try (TrainingPrinter printer =
        new TrainingPrinter(training.tuning(), this::phase, this::say, this::note)) {
      trained = training.run(session(), source, Kind.installed(), printer);
    }
    Requirements.Verdict verdict = requirements.onTraining(trained.reports().json());
    String kept = "So " + result + " is left as it was.";
    Output written = result;
    if (!verdict.unmet().isEmpty()) {
      try {
        written =
            Output.folder(
                folder.parent().child(folder.name() + ".rejected"), "train", true, inputs);
      } catch (UsageException noPlace) {
        verdict.enforce(kept + " The new reports are lost: " + noPlace.getMessage());
      }
    }
    write("Writing the model and its reports", written, place -> trained.writeTo(place, session()));
    trained.reports().summary().forEach(this::say);
    say("Wrote model/, report.html, report.json and coefficients.csv to " + written + ".");
    verdict.enforce(kept);
    return training.hasFailed(trained) ? Failures.NOT_CONVERGED : Failures.DONE;
  }
}
