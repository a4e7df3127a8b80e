package io.apbm.job.internal.prepare;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say which rows and labels a model is judged by. */
public final class EvaluationOptions {
  @Option(
      names = "--label",
      paramLabel = "COLUMN",
      description = "The true labels: a name or a position. Default: as in training.")
  @Nullable String label;

  @Option(
      names = "--map-label",
      arity = "2",
      paramLabel = "VALUE CLASS",
      hideParamSyntax = true,
      description = "Read this label as one of the model's classes. May be repeated.")
  List<String> mapped = new ArrayList<>();

  @Option(
      names = "--drop-unknown-labels",
      description = "Leave out the rows whose label is none of the model's classes.")
  boolean dropUnknown;

  @Option(
      names = "--weight",
      paramLabel = "COLUMN",
      description = "A column of row weights. Default: none.")
  @Nullable String weight;

  @Option(
      names = "--trials",
      paramLabel = "COLUMN",
      description =
          "The number of trials in each row, of which the label is the share that succeeded. Default: as in training.")
  @Nullable String trials;
}
