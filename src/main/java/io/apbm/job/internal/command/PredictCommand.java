package io.apbm.job.internal.command;

import static io.apbm.model.internal.message.UsageException.refuseIf;

import io.apbm.job.internal.terminal.Failures;
import io.apbm.job.internal.terminal.TableFlags;
import io.apbm.model.internal.Model;
import io.apbm.model.internal.effect.Kind;
import io.apbm.model.internal.message.Text;
import io.apbm.model.internal.message.UsageException;
import io.apbm.table.internal.options.TableOption;
import io.apbm.table.internal.options.TableOptions;
import io.apbm.table.internal.score.Predictions;
import io.apbm.table.internal.score.Requirements;
import io.apbm.table.internal.store.Growth;
import io.apbm.table.internal.store.Location;
import io.apbm.table.internal.store.Output;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.apache.commons.lang3.ObjectUtils;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;

@Command(
    name = "predict",
    description = "Write a file's rows with their predicted labels and probabilities.",
    footer = {
      "",
      "Examples:",
      "  apbm predict --model out/spam --input data/spambase.csv --output out/predictions.csv",
      "  apbm predict --model out/churn --input hdfs:///new --output hdfs:///scored --output-format parquet",
      "  apbm predict --model out/churn --input today.csv --keep id --partition-by day --replace-partitions --output out/scores"
    })
final class PredictCommand extends ScoringCommand {
  @Mixin private CommandSpec flags = TableFlags.of(TableOption.PREDICTION_TO_FILES);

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
  private PredictionFiles.@Nullable Format outputFormat;

  @Option(names = "--overwrite", description = "Replace earlier predictions.")
  private boolean overwrite;

  @Option(names = "--append", description = "Add to the earlier predictions in the folder.")
  private boolean append;

  @Option(
      names = "--replace-partitions",
      description =
          "With --partition-by: replace just the partitions that these rows have, so that a second run adds nothing.")
  private boolean replacePartitions;

  @Option(
      names = "--require",
      paramLabel = "FIGURE",
      description =
          "Such as stable, 'stability<=0.25' or 'rows>=1000'. If it is not met, nothing is written, and the exit code is 4. There may be several.")
  private List<String> required = new ArrayList<>();

  @Override
  protected int run() throws IOException {
    TableOptions options = TableFlags.read(flags);
    Requirements requirements = new Requirements(required, Requirements.IN_PREDICTION);
    Location target = locate(output);
    PredictionFiles.Format named = formatInName(target);
    if (named != null && outputFormat != null && named != outputFormat) {
      throw new UsageException("--output-format does not match the name " + target + ".");
    }
    boolean isPartitioned = options.has(TableOption.PARTITION_BY);
    refuseIf(
        Stream.of(overwrite, append, replacePartitions).filter(on -> on).count() > 1,
        "Give one of --overwrite, --append and --replace-partitions.");
    refuseIf(replacePartitions && !isPartitioned, "--replace-partitions needs --partition-by.");
    refuseIf(
        named != null && (append || isPartitioned),
        "--append and --partition-by need a folder, and {} names one file.",
        target);
    Sources sources = findSources();
    Output result =
        named != null
            ? Output.file(target, overwrite, sources.all())
            : append || replacePartitions
                ? Output.growing(
                    target,
                    "predict",
                    append ? Growth.APPEND : Growth.REPLACE_PARTITIONS,
                    sources.all())
                : Output.folder(target, "predict", overwrite, sources.all());

    Model saved = sources.model().load(Kind.installed(), session());
    PredictionFiles.Format format =
        ObjectUtils.firstNonNull(named, outputFormat, PredictionFiles.Format.CSV);
    List<Predictions> written = new ArrayList<>();
    write(
        "Reading the input and writing the predictions",
        result,
        place -> {
          PredictionFiles files = new PredictionFiles(place, format, named != null);
          Predictions found =
              Predictions.written(session(), saved, sources.input(), options, files);
          found.notes().lines().forEach(line -> say(line.toString()));
          requirements.on(found).enforce("So " + result + " is left as it was.");
          written.add(found);
        });
    Predictions predictions = written.get(0);

    say(
        "Wrote "
            + Text.count(predictions.count() + predictions.setAside(), "row")
            + " to "
            + result
            + ", with the new columns "
            + Text.list(predictions.scored().columns().added().names())
            + ".");
    return Failures.DONE;
  }

  private static PredictionFiles.@Nullable Format formatInName(Location target) {
    for (PredictionFiles.Format format : PredictionFiles.Format.values()) {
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
