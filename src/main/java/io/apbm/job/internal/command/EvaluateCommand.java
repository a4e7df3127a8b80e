package io.apbm.job.internal.command;

import io.apbm.job.internal.terminal.Failures;
import io.apbm.job.internal.terminal.TableFlags;
import io.apbm.model.internal.Model;
import io.apbm.model.internal.effect.Kind;
import io.apbm.table.internal.options.Spelling;
import io.apbm.table.internal.options.TableOption;
import io.apbm.table.internal.options.TableOptions;
import io.apbm.table.internal.report.Summary;
import io.apbm.table.internal.score.Assessment;
import io.apbm.table.internal.store.Json;
import io.apbm.table.internal.store.Output;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;

@Command(
    name = "evaluate",
    description =
        "Measure a model on labelled rows: log loss, accuracy, AUC, precision, recall and the confusion matrix.",
    footer = {
      "",
      "Examples:",
      "  apbm evaluate --model out/spam --input data/spambase.csv",
      "  apbm evaluate --model out/churn --input test.csv --output out/metrics.json"
    })
final class EvaluateCommand extends ScoringCommand {

  @Mixin private CommandSpec flags = TableFlags.of(TableOption.EVALUATION);

  @Option(
      names = "--output",
      paramLabel = "FILE",
      description = "Also write the figures to this file, as JSON.")
  private @Nullable String output;

  @Option(names = "--overwrite", description = "Replace that file.")
  private boolean overwrite;

  @Override
  protected int run() throws IOException {
    TableOptions options = TableFlags.read(flags);
    Sources sources = findSources();
    Output result = output == null ? null : Output.file(locate(output), overwrite, sources.all());

    Model saved = sources.model().load(Kind.installed(), session());
    Assessment assessment =
        during(
            "Reading the input and measuring the model",
            () -> Assessment.of(saved, sources.input(), options));
    if (result != null) {
      result.write(file -> file.write(Json.text(assessment.toJson())));
    }
    assessment.notes().lines().forEach(line -> say(line.toString()));
    Summary.of(assessment.figures(), assessment.classes(), Spelling.FLAGS).forEach(this::say);
    return Failures.DONE;
  }
}
