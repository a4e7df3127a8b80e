package io.apbm.job.internal.command;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.apbm.job.internal.prepare.EvaluationOptions;
import io.apbm.job.internal.prepare.ScoringData;
import io.apbm.job.internal.report.Summary;
import io.apbm.job.internal.score.Evaluation;
import io.apbm.job.internal.score.SavedModel;
import io.apbm.job.internal.support.Failures;
import io.apbm.job.internal.support.Json;
import io.apbm.job.internal.support.Output;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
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

  @Mixin private EvaluationOptions labels = new EvaluationOptions();

  @Option(
      names = "--output",
      paramLabel = "FILE",
      description = "Also write the figures to this file, as JSON.")
  private @Nullable String output;

  @Option(names = "--overwrite", description = "Replace that file.")
  private boolean overwrite;

  @Override
  protected int run() throws IOException {
    Sources sources = findSources();
    Output result = output == null ? null : Output.file(locate(output), overwrite, sources.all());

    SavedModel saved = SavedModel.load(sources.model(), spark());
    ScoringData.Labelled data =
        during(READING, () -> ScoringData.toEvaluate(sources.input(), saved.schema(), labels));
    Evaluation evaluation;
    try (data) {
      evaluation =
          during(
              "Measuring the model",
              () -> Evaluation.of(saved.model(), data.blocks(), data.rows()));
    }
    List<String> classes = saved.schema().classes();
    if (result != null) {
      ObjectNode document = Json.document();
      document.set("classes", Json.tree(classes));
      document.set("notices", Json.tree(data.notes().all()));
      document.setAll((ObjectNode) Json.tree(evaluation));
      result.write(file -> file.write(Json.text(document)));
    }
    data.notes().lines().forEach(this::say);
    say(Summary.quality(evaluation, "row"));
    say(Summary.retrieval(evaluation, classes));
    Summary.confusion(evaluation, classes).forEach(this::say);
    return Failures.DONE;
  }
}
