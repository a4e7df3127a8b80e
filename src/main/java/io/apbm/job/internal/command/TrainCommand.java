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
import io.apbm.table.internal.store.Output;
import io.apbm.table.internal.train.TableTraining;
import io.apbm.table.internal.train.TrainedModel;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;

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

  @Override
  protected int run() throws IOException {
    TableOptions options = TableFlags.read(flags);
    TableTraining training = new TableTraining(options, Spelling.FLAGS);
    Source source = new Source(session(), read);
    Output result = claim(output, source.roots());
    String checkpoints = options.text(TableOption.CHECKPOINT_DIR);
    if (!checkpoints.isEmpty() && locate(output.path()).contains(locate(checkpoints))) {
      throw new UsageException(
          "--checkpoint-dir must lie outside --output, which appears only at the end.");
    }
    TrainedModel trained;
    try (TrainingPrinter printer =
        new TrainingPrinter(training.tuning(), this::phase, this::say, this::note)) {
      trained = training.run(session(), source, Kind.installed(), printer);
    }
    write(
        "Writing the model and its reports", result, folder -> trained.writeTo(folder, session()));
    trained.reports().summary().forEach(this::say);
    say("Wrote model/, report.html, report.json and coefficients.csv to " + result + ".");
    return training.hasFailed(trained) ? Failures.NOT_CONVERGED : Failures.DONE;
  }
}
