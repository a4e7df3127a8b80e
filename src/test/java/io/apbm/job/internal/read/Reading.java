package io.apbm.job.internal.read;

import io.apbm.LocalSpark;
import io.apbm.job.internal.terminal.TableFlags;
import io.apbm.model.internal.Schema;
import io.apbm.model.internal.cell.Input;
import io.apbm.model.internal.effect.Kind;
import io.apbm.table.internal.frame.Session;
import io.apbm.table.internal.options.Spelling;
import io.apbm.table.internal.options.TableOption;
import io.apbm.table.internal.profile.Holdout;
import io.apbm.table.internal.train.TrainingData;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Row;
import picocli.CommandLine;

/** What a file reads as: each row as its label and then its terms. */
record Reading(Schema schema, List<List<Double>> rows, String notices, int partitions) {

  static Reading of(Path input, String... flags) throws IOException {
    return of(input, Holdout.NONE, flags);
  }

  static Reading of(Path input, Holdout holdout, String... flags) throws IOException {
    List<String> args = new ArrayList<>(List.of("--input", input.toString()));
    args.addAll(List.of(flags));
    return of(args, holdout);
  }

  static Reading of(List<String> args, Holdout holdout) throws IOException {
    InputOptions read = new InputOptions();
    CommandLine.Model.CommandSpec columns = TableFlags.of(TableOption.TRAINING);
    new CommandLine(CommandLine.Model.CommandSpec.create())
        .addMixin("read", read)
        .addMixin("columns", columns)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .parseArgs(args.toArray(String[]::new));
    try (Session spark = Session.of(LocalSpark.session());
        TrainingData data =
            TrainingData.read(
                spark,
                new Source(spark, read),
                TableFlags.read(columns),
                holdout,
                Kind.installed())) {
      return new Reading(
          data.facts().schema(),
          data.training().collectAsList().stream().map(Reading::numbers).toList(),
          String.join("\n", Spelling.FLAGS.of(data.facts().notes().all())),
          data.heldOutBlocks().getNumPartitions());
    }
  }

  private static List<Double> numbers(Row row) {
    List<Double> numbers = new ArrayList<>(List.of(row.getDouble(0)));
    Arrays.stream(row.<Vector>getAs(1).toArray()).forEach(numbers::add);
    return numbers;
  }

  List<String> featureNames() {
    return schema.inputs().stream().map(Input::name).toList();
  }

  List<Double> term(int index) {
    return rows.stream().map(row -> row.get(index + 1)).toList();
  }
}
