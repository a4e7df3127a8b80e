package io.apbm.table.internal.screen;

import io.apbm.model.internal.Classifier;
import io.apbm.model.internal.Model;
import io.apbm.model.internal.Schema;
import io.apbm.model.internal.Scorer;
import io.apbm.model.internal.cell.Input;
import io.apbm.model.internal.cell.Levels;
import io.apbm.model.internal.effect.Baseline;
import io.apbm.model.internal.effect.Bins;
import io.apbm.model.internal.effect.Entries;
import io.apbm.model.internal.effect.Readings;
import io.apbm.table.internal.batch.Batch;
import io.apbm.table.internal.profile.Counter;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Counts the rows to be scored in the bins of each input, and last in those of the score. One
 * without bins gets no counts.
 */
public record BinCounter(
    Schema schema, Classifier classifier, @Nullable Bins scores, Readings readings)
    implements Counter {
  public static Counter of(Model model, Readings readings) {
    boolean hasBins =
        model.schema().baselines().values().stream().anyMatch(baseline -> baseline.bins() != null);
    return hasBins || model.scores() != null
        ? new BinCounter(model.schema(), model.classifier(), model.scores(), readings)
        : Counter.NONE;
  }

  @Override
  public double[][] of(Batch batch, double[] weights) {
    if (!batch.remarks().fault.isEmpty()) {
      return new double[0][];
    }
    readings.of(batch.columns());
    Stream<double[]> columns = schema.inputs().stream().map(input -> count(input, weights));
    return Stream.concat(columns, Stream.of(countScores(weights))).toArray(double[][]::new);
  }

  private double[] count(Input input, double[] weights) {
    Baseline baseline = schema.baselines().get(input.name());
    Bins bins = baseline == null ? null : baseline.bins();
    return baseline == null || bins == null
        ? new double[0]
        : sum(bins, binsOfRows(input, baseline, bins), weights);
  }

  private int[] binsOfRows(Input input, Baseline baseline, Bins bins) {
    if (input instanceof Input.Categories categories) {
      return readings.levels(
          categories,
          (found, isMissing) -> {
            int own =
                found == Levels.UNKNOWN ? -1 : bins.levels().indexOf(categories.levelAt(found));
            return isMissing
                ? bins.missing()
                : found == Levels.UNKNOWN ? bins.unseen() : own < 0 ? bins.others() : own;
          });
    }
    if (input instanceof Input.Words words) {
      return readings.words(
          words,
          word ->
              word.equals(Input.MISSING_LEVEL)
                  ? bins.missing()
                  : baseline.isCommon(word) ? bins.others() : bins.unseen());
    }
    double[] values =
        input instanceof Input.Times times
            ? readings.seconds(times)
            : readings.numbers((Input.Numbers) input);
    int[] rows = new int[values.length];
    for (int row = 0; row < rows.length; row++) {
      rows[row] = bins.binOf(values[row]);
    }
    return rows;
  }

  private double[] countScores(double[] weights) {
    Bins bins = scores;
    if (bins == null) {
      return new double[0];
    }
    Scorer scorer = new Scorer(classifier);
    IntFunction<Entries> terms = new Entries().rowsOf(schema.effects(), readings);
    int[] rows = new int[weights.length];
    for (int row = 0; row < rows.length; row++) {
      if (weights[row] > 0) {
        scorer.logProbabilities(terms.apply(row));
        rows[row] = bins.binOf(scorer.binnedScore());
      }
    }
    return sum(bins, rows, weights);
  }

  private static double[] sum(Bins bins, int[] binOfRow, double[] weights) {
    double[] sums = new double[bins.shares().length];
    for (int row = 0; row < weights.length; row++) {
      if (weights[row] > 0) {
        sums[binOfRow[row]] += weights[row];
      }
    }
    return sums;
  }
}
