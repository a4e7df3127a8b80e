package io.apbm.table.internal.score;

import static io.apbm.model.internal.message.UsageException.refuseIf;

import io.apbm.model.internal.Explainer;
import io.apbm.model.internal.Model;
import io.apbm.model.internal.Scorer;
import io.apbm.model.internal.cell.Levels;
import io.apbm.model.internal.effect.Entries;
import io.apbm.model.internal.message.FreeNames;
import io.apbm.model.internal.message.Text;
import io.apbm.table.internal.batch.Batch;
import io.apbm.table.internal.encode.RowEncoder;
import io.apbm.table.internal.options.TableOption;
import io.apbm.table.internal.options.TableOptions;
import io.apbm.table.internal.profile.BadCells;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** The columns that predictions add to a row: its label, its probabilities, and on request why. */
public final class AddedColumns implements Serializable {
  /** Rows times columns must stay within what a batch can hold. */
  private static final int MOST_CONTRIBUTIONS = 10_000;

  /** A column of numbers, or if it has words, of places among those. NaN is null. */
  public record Added(String name, List<String> words) implements Serializable {}

  private final List<Added> columns = new ArrayList<>();
  private final @Nullable Explainer explainer;
  private final boolean hasContributions;
  private final int reasons;
  private final int towards;

  /** Their names clash with none of those that are taken. */
  public AddedColumns(Model model, TableOptions options, FreeNames names) {
    List<String> classes = model.schema().classes();
    // The classes choose first, or probability_2 might be that of another class than 2.
    List<String> ofClasses =
        classes.stream().map(name -> names.take("probability_" + name)).toList();
    columns.add(new Added(names.take("prediction"), classes));
    columns.add(new Added(names.take("probability"), List.of()));
    ofClasses.forEach(name -> columns.add(new Added(name, List.of())));
    hasContributions = options.isOn(TableOption.CONTRIBUTIONS);
    int wanted = options.whole(TableOption.REASONS);
    towards = classOfReasons(options, classes);
    explainer = hasContributions || wanted > 0 ? new Explainer(model) : null;
    List<String> parts = hasContributions ? Explainer.parts(model.schema()) : List.of();
    int rows = model.classifier().rows();
    refuseIf(
        (long) rows * parts.size() > MOST_CONTRIBUTIONS,
        "--contributions is over the limit of {} columns. Use --reasons.",
        Text.whole(MOST_CONTRIBUTIONS));
    for (int row = 0; row < rows; row++) {
      String prefix = "contribution_" + (rows == 1 ? "" : classes.get(row) + "_");
      parts.forEach(part -> columns.add(new Added(names.take(prefix + part), List.of())));
    }
    reasons = wanted;
    for (int rank = 1; explainer != null && rank <= reasons; rank++) {
      columns.add(new Added(names.take("reason_" + rank), explainer.columns()));
      columns.add(new Added(names.take("reason_" + rank + "_log_odds"), List.of()));
    }
    if (options.has(TableOption.MAX_BAD_SHARE)) {
      columns.add(
          new Added(
              names.take("problem"),
              model.schema().inputs().stream().map(BadCells::reasonOf).toList()));
    }
  }

  private static int classOfReasons(TableOptions options, List<String> classes) {
    if (!options.has(TableOption.REASONS_FOR)) {
      return -1;
    }
    refuseIf(
        options.whole(TableOption.REASONS) == 0,
        "--reasons-for needs their number, such as --reasons 3.");
    int label = Levels.classOf(options.text(TableOption.REASONS_FOR), classes);
    refuseIf(label == Levels.UNKNOWN, "--reasons-for must be one of '{}'.", classes);
    return label;
  }

  public List<Added> all() {
    return columns;
  }

  public List<String> names() {
    return columns.stream().map(Added::name).toList();
  }

  /** A cell for each, for the rows of a batch. Those that are bad get only their reason. */
  IntFunction<double[]> of(Batch batch, RowEncoder encoder, BadCells bad, Scorer scorer) {
    IntFunction<Entries> terms = encoder.of(batch);
    int[] faults = bad.of(batch);
    return row -> {
      double[] cells = new double[columns.size()];
      Arrays.fill(cells, Double.NaN);
      if (faults[row] == BadCells.SOUND) {
        fill(cells, terms.apply(row), scorer);
      } else {
        cells[cells.length - 1] = faults[row];
      }
      return cells;
    };
  }

  private void fill(double[] cells, Entries terms, Scorer scorer) {
    double[] logs = scorer.logProbabilities(terms);
    int predicted = scorer.prediction();
    int at = 2;
    for (double log : logs) {
      cells[at++] = Math.exp(log);
    }
    cells[0] = predicted;
    cells[1] = cells[2 + predicted];
    if (explainer != null) {
      double[][] parts = explainer.contributions(terms);
      for (int row = 0; hasContributions && row < parts.length; at += parts[row++].length) {
        System.arraycopy(parts[row], 0, cells, at, parts[row].length);
      }
      for (Explainer.Reason reason :
          reasons == 0
              ? List.<Explainer.Reason>of()
              : explainer.reasons(parts, predicted, towards, reasons)) {
        cells[at++] = reason.column();
        cells[at++] = reason.amount();
      }
    }
  }
}
