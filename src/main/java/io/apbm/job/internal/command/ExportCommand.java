package io.apbm.job.internal.command;

import static io.apbm.model.internal.message.UsageException.refuseIf;

import io.apbm.job.internal.terminal.Failures;
import io.apbm.job.internal.terminal.SparkCommand;
import io.apbm.model.internal.Model;
import io.apbm.model.internal.ModelFile;
import io.apbm.model.internal.effect.Kind;
import io.apbm.model.internal.message.UsageException;
import io.apbm.table.internal.export.OnnxGraph;
import io.apbm.table.internal.export.Scorecard;
import io.apbm.table.internal.export.SqlDialect;
import io.apbm.table.internal.export.SqlQuery;
import io.apbm.table.internal.store.Location;
import io.apbm.table.internal.store.ModelFolder;
import io.apbm.table.internal.store.Output;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "export",
    description =
        "Write a model as a query, an ONNX graph, a scorecard, or the file that the small jar scores.",
    footer = {
      "",
      "Examples:",
      "  apbm export --model out/churn --output churn.sql --table customers --dialect duckdb",
      "  apbm export --model out/churn --output churn.onnx",
      "  apbm export --model out/churn --output scorecard.csv --base-score 600 --base-odds 50 --doubling 20"
    })
final class ExportCommand extends SparkCommand {
  /** What is written, with the ending of its name. */
  enum Format {
    SQL(".sql"),
    ONNX(".onnx"),
    SCORECARD(".csv"),
    JSON(".json"),
    PIPELINE("/");

    private final String ending;

    Format(String ending) {
      this.ending = ending;
    }
  }

  @Option(
      names = "--model",
      required = true,
      paramLabel = "FOLDER",
      description = "The output of train, the model folder in it, or a model's file.")
  private String model = "";

  @Option(
      names = "--output",
      required = true,
      paramLabel = "PATH",
      description = "The file to write.")
  private String output = "";

  @Option(
      names = "--format",
      paramLabel = "NAME",
      description =
          "sql, onnx, scorecard, json, or pipeline for a model folder. Default: by the ending .sql, .onnx, .csv or .json.")
  private @Nullable Format format;

  @Option(
      names = "--table",
      paramLabel = "NAME",
      description = "For sql: the table or view to score, such as sales.customers.")
  private @Nullable String table;

  @Option(
      names = "--dialect",
      paramLabel = "NAME",
      description = "For sql: spark, postgresql or duckdb. Default: spark.")
  private @Nullable String dialect;

  @Option(
      names = "--base-score",
      paramLabel = "X",
      description = "For a scorecard: the points at the base odds. Default: 600.")
  private @Nullable Double baseScore;

  @Option(names = "--base-odds", paramLabel = "X", description = "Those odds, to 1. Default: 50.")
  private @Nullable Double baseOdds;

  @Option(
      names = "--doubling",
      paramLabel = "X",
      description = "The points that double the odds. Default: 20.")
  private @Nullable Double doubling;

  @Option(
      names = "--odds-of",
      paramLabel = "CLASS",
      description =
          "The class whose odds rise with the points. Default: the one that is not positive.")
  private @Nullable String oddsOf;

  @Option(
      names = "--without",
      paramLabel = "EFFECT",
      description =
          "Drop this effect, or all that read this column, and add the average to the intercept. There may be several.")
  private List<String> without = new ArrayList<>();

  @Option(names = "--overwrite", description = "Replace that file.")
  private boolean overwrite;

  @Override
  protected int run() throws IOException {
    Format chosen =
        format != null
            ? format
            : Stream.of(Format.values())
                .filter(one -> output.toLowerCase(Locale.ROOT).endsWith(one.ending))
                .findFirst()
                .orElseThrow(
                    () ->
                        UsageException.of(
                            "The name '{}' does not tell what to write. Give --format sql, onnx, scorecard, json or pipeline.",
                            output));
    refuseIf(chosen == Format.SQL && table == null, "A query needs the --table that it scores.");
    refuseIf(
        chosen != Format.SQL && (table != null || dialect != null),
        "--table and --dialect go with --format sql.");
    refuseIf(
        chosen != Format.SCORECARD
            && Stream.of(baseScore, baseOdds, doubling, oddsOf).anyMatch(Objects::nonNull),
        "--base-score, --base-odds, --doubling and --odds-of go with --format scorecard.");
    SqlDialect database = SqlDialect.named(Objects.requireNonNullElse(dialect, "spark"));
    ModelFolder folder = ModelFolder.locate(locate(model));
    List<Location> inputs = List.of(folder.folder());
    Output result =
        chosen == Format.PIPELINE
            ? Output.folder(locate(output), "export", overwrite, inputs)
            : Output.file(locate(output), overwrite, inputs);
    Model whole = folder.load(Kind.installed(), session());
    Model saved = without.isEmpty() ? whole : whole.without(without);
    write(
        result,
        place -> {
          switch (chosen) {
            case SQL -> place.write(SqlQuery.of(saved, Objects.requireNonNull(table), database));
            case ONNX -> place.write(OnnxGraph.of(saved));
            case JSON -> place.write(new ModelFile(Kind.installed()).write(saved, Map.of()));
            case PIPELINE -> new ModelFolder(place).save(saved, Kind.installed(), session());
            case SCORECARD ->
                new Scorecard(
                        saved,
                        Objects.requireNonNullElse(baseScore, Scorecard.USUAL_SCORE),
                        Objects.requireNonNullElse(baseOdds, Scorecard.USUAL_ODDS),
                        Objects.requireNonNullElse(doubling, Scorecard.USUAL_DOUBLING),
                        oddsOf)
                    .writeCsv(place);
          }
        });
    say("Wrote " + result + ".");
    return Failures.DONE;
  }
}
