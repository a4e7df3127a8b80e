package io.apbm.job.internal.command;

import io.apbm.job.internal.read.InputOptions;
import io.apbm.job.internal.read.Source;
import io.apbm.job.internal.terminal.SparkCommand;
import io.apbm.table.internal.store.Location;
import io.apbm.table.internal.store.ModelFolder;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** A command that applies a saved model to a file. */
abstract class ScoringCommand extends SparkCommand {
  @Option(
      names = "--model",
      required = true,
      paramLabel = "FOLDER",
      description = "The output of train, the model folder in it, or a model's file.")
  private String model = "";

  @Mixin private InputOptions read = new InputOptions();

  /** The model and the input, found but not yet read. */
  record Sources(ModelFolder model, Source input) {
    /** What no output may replace. */
    List<Location> all() {
      List<Location> all = new ArrayList<>(input.roots());
      all.add(model.folder());
      return all;
    }
  }

  final Sources findSources() throws IOException {
    return new Sources(ModelFolder.locate(locate(model)), new Source(session(), read));
  }
}
