package io.apbm.job.internal.command;

import io.apbm.job.internal.prepare.ScoringData;
import io.apbm.job.internal.score.Predictions;
import io.apbm.job.internal.score.SavedModel;
import io.apbm.job.internal.support.Failures;
import io.apbm.job.internal.support.Location;
import io.apbm.job.internal.support.Output;
import io.apbm.job.internal.support.Text;
import io.apbm.job.internal.support.UsageException;
import java.io.IOException;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "predict",
    description = "Write a file's rows with their predicted labels and probabilities.",
    footer = {
      "",
      "Examples:",
      "  apbm predict --model out/spam --input data/spambase.csv --output out/predictions.csv",
      "  apbm predict --model out/churn --input hdfs:///new --output hdfs:///scored --output-format parquet"
    })
final class PredictCommand extends ScoringCommand {

  @Option(
      names = "--output",
      required = true,
      paramLabel = "PATH",
      description =
          "One file if the name ends in .csv, .parquet, .orc, .json or .jsonl; otherwise a folder, written in parallel.")
  private String output = "";

  @Option(
      names = "--output-format",
      paramLabel = "FORMAT",
      description = "csv, parquet, orc or json, for a folder. Default: csv.")
  private Predictions.@Nullable Format outputFormat;

  @Option(names = "--overwrite", description = "Replace earlier predictions.")
  private boolean overwrite;

  @Override
  protected int run() throws IOException {
    Location target = locate(output);
    Predictions.Format named = formatInName(target);
    if (named != null && outputFormat != null && named != outputFormat) {
      throw new UsageException("--output-format does not match the name " + target + ".");
    }
    Sources sources = findSources();
    Output result =
        named != null
            ? Output.file(target, overwrite, sources.all())
            : Output.folder(target, "predict", overwrite, sources.all());

    SavedModel saved = SavedModel.load(sources.model(), spark());
    ScoringData.Unlabelled data =
        during(READING, () -> ScoringData.toPredict(sources.input(), saved.schema()));
    Predictions predictions = new Predictions(spark(), saved, data);
    Predictions.Format format = outputFormat == null ? Predictions.Format.CSV : outputFormat;
    write(
        "Writing the predictions",
        result,
        named != null
            ? file -> predictions.writeFile(file, named)
            : place -> predictions.writeFolder(place, format));
    data.notes().lines().forEach(this::say);
    say(
        "Wrote "
            + Text.count(data.rows(), "row")
            + " to "
            + result
            + ", with the new columns "
            + Text.list(predictions.addedColumns())
            + ".");
    return Failures.DONE;
  }

  private static Predictions.@Nullable Format formatInName(Location target) {
    for (Predictions.Format format : Predictions.Format.values()) {
      if (target
          .name()
          .toUpperCase(Locale.ROOT)
          .replaceFirst("\\.JSONL$", ".JSON")
          .endsWith("." + format)) {
        return format;
      }
    }
    return null;
  }
}
