package io.apbm.job.internal.command;

import static io.apbm.model.internal.message.UsageException.refuseIf;

import io.apbm.job.internal.terminal.Failures;
import io.apbm.job.internal.terminal.TableFlags;
import io.apbm.table.internal.options.Spelling;
import io.apbm.table.internal.options.TableOption;
import io.apbm.table.internal.options.TableOptions;
import io.apbm.table.internal.report.AssessmentReport;
import io.apbm.table.internal.score.Assessment;
import io.apbm.table.internal.score.Requirements;
import io.apbm.table.internal.store.Json;
import io.apbm.table.internal.store.Location;
import io.apbm.table.internal.store.ModelFolder;
import io.apbm.table.internal.store.Output;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.collections4.ListUtils;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;

@Command(
    name = "evaluate",
    description =
        "Measure a model on labelled rows: log loss, AUC, KS, lift and more, and how far the rows are from training.",
    footer = {
      "",
      "Examples:",
      "  apbm evaluate --model out/spam --input data/spambase.csv",
      "  apbm evaluate --model out/churn --input test.csv --by region --page out/evaluation.html",
      "  apbm evaluate --model out/tonight --against out/yesterday --input test.csv --require notWorse"
    })
final class EvaluateCommand extends ScoringCommand {

  @Mixin private CommandSpec flags = TableFlags.of(TableOption.EVALUATION);

  @Option(
      names = "--output",
      paramLabel = "FILE",
      description = "Also write the figures to this file, as JSON.")
  private @Nullable String output;

  @Option(
      names = "--page",
      paramLabel = "FILE",
      description = "Also write them as a page of HTML, with charts.")
  private @Nullable String page;

  @Option(names = "--overwrite", description = "Replace those files.")
  private boolean overwrite;

  @Option(
      names = "--require",
      paramLabel = "FIGURE",
      description =
          "Such as 'auc>=0.8', 'stability<=0.25', stable, or with --against better or notWorse. If it is not met, the exit code is 4. There may be several.")
  private List<String> required = new ArrayList<>();

  @Override
  protected int run() throws IOException {
    TableOptions options = TableFlags.read(flags);
    Requirements requirements = new Requirements(required, Requirements.IN_EVALUATION);
    refuseIf(
        requirements.compares() && !options.has(TableOption.AGAINST),
        "--require better and notWorse need --against.");
    Sources sources = findSources();
    ModelFolder other =
        options.has(TableOption.AGAINST)
            ? ModelFolder.locate(
                locate(options.text(TableOption.AGAINST)), TableOption.AGAINST.flag())
            : null;
    List<Location> inputs =
        ListUtils.union(sources.all(), other == null ? List.of() : List.of(other.folder()));
    Output result = output == null ? null : Output.file(locate(output), overwrite, inputs);
    Output shown = page == null ? null : Output.file(locate(page), overwrite, inputs);
    refuseIf(
        page != null && output != null && locate(page).contains(locate(output)),
        "--page and --output must be two files.");
    var saved = Assessment.Subject.in(sources.model(), session());
    var against = other == null ? null : Assessment.Subject.in(other, session());
    Assessment assessment =
        during(
            "Reading the input and measuring the model",
            () -> Assessment.of(saved, against, sources.input(), options));
    if (result != null) {
      result.write(file -> file.write(Json.text(assessment.toJson())));
    }
    AssessmentReport report = new AssessmentReport(assessment, Spelling.FLAGS);
    if (shown != null) {
      shown.write(file -> file.write(report.html()));
    }
    assessment.notes().lines().forEach(line -> say(line.toString()));
    report.lines().forEach(this::say);
    requirements.on(assessment).enforce("");
    return Failures.DONE;
  }
}
