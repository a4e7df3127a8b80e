package io.apbm.table.internal.report;

import io.apbm.ml.FitReport;
import io.apbm.ml.internal.quality.Evaluation;
import io.apbm.model.internal.message.Message;
import io.apbm.model.internal.message.Text;
import io.apbm.optim.Progress;
import io.apbm.optim.internal.stop.PassRecord;
import io.apbm.table.internal.options.Spelling;
import io.apbm.table.internal.rules.Notes;
import io.apbm.table.internal.rules.TableFacts;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.collections4.ListUtils;
import org.jspecify.annotations.Nullable;

/** The results in plain words, for the terminal and the page. */
public final class Summary {
  /** A larger confusion matrix cannot be read on a screen. */
  static final int MOST_CLASSES_SHOWN = 30;

  private static final int MOST_TERMS_SHOWN = 40;

  public static final String PROGRESS_HEADER = " pass  step         objective  proven gap  seconds";

  private Summary() {}

  public static String progress(Progress pass) {
    double gap = PassRecord.relativeGap(pass.value(), pass.gapBound());
    String proven = Double.isFinite(gap) ? String.format(Locale.ROOT, "%.1e", gap) : "-";
    Object[] cells = {pass.pass(), pass.iteration(), pass.value(), proven, pass.seconds()};
    return String.format(Locale.ROOT, "%5d %5d %17.12f %11s %8.1f", cells);
  }

  /** How a table was read, and what was dropped or changed. */
  public static List<Message> reading(TableFacts data) {
    return ListUtils.union(List.of(Message.of("Read {}", data(data))), data.notes().lines());
  }

  static String data(TableFacts data) {
    List<String> classes = data.schema().classes();
    String heldOut =
        data.heldOutRows() > 0 ? " (and " + Text.whole(data.heldOutRows()) + " held out)" : "";
    String outcomes =
        classes.size() == 2
            ? Text.quote(classes.get(1)) + " (positive) against " + Text.quote(classes.get(0))
            : Text.count(classes.size(), "class") + ", " + Text.list(classes);
    String rows = Text.count(data.trainingRows(), "row") + heldOut;
    String terms = Text.count(data.schema().termCount(), "term");
    String label = Text.quote(data.schema().label());
    return "%s, %s, from %s. Label %s: %s.".formatted(rows, terms, data.layout(), label, outcomes);
  }

  static Message verdict(FitReport fit) {
    String cause =
        switch (fit.termination()) {
          case CONVERGED -> "";
          case MAX_ITERATIONS -> ": --max-iter was reached";
          case STALLED -> ": no step gains any more";
          case NO_MINIMUM -> ": there is no finite optimum";
          case FAILED -> ": the solver failed";
        };
    double gap =
        PassRecord.relativeGap(fit.objective(), fit.gapBound().orElse(Double.POSITIVE_INFINITY));
    return Message.of(
        "{} after {} and {} s" + cause + ". The objective is {}" + knownGap(fit, gap),
        fit.converged() ? "Converged" : "Not converged",
        Text.count(fit.passes(), "pass"),
        Text.number(fit.seconds(), 2),
        Text.number(fit.objective(), 12));
  }

  private static String knownGap(FitReport fit, double gap) {
    String estimated =
        fit.converged() && !fit.proven() ? ", estimated to be within --tol of the optimum" : "";
    if (!Double.isFinite(gap)) {
      return estimated + ", with no proven bound on the gap.";
    }
    String within = "proven within " + Text.number(gap, 2) + " (relative)";
    return estimated.isEmpty()
        ? ", " + within + " of the optimum."
        : estimated + " and " + within + ".";
  }

  /** The figures, on rows that are called such as "training row". */
  static String quality(Evaluation evaluation, String rows) {
    return String.format(
        Locale.ROOT,
        "On %s: log loss %.6f, accuracy %s, AUC %s.",
        Text.count(evaluation.rows(), rows),
        evaluation.logLoss(),
        share(evaluation.accuracy()),
        share(evaluation.auc()) + (evaluation.auc() == null ? ", as they hold one class" : ""));
  }

  static String share(@Nullable Double figure) {
    return figure == null ? "undefined" : String.format(Locale.ROOT, "%.4f", figure);
  }

  /** How well the score parts the classes. */
  static String separation(Evaluation evaluation) {
    Evaluation.Interval interval = evaluation.aucInterval();
    return "Gini %s, KS %s.%s"
        .formatted(
            share(evaluation.gini()),
            share(evaluation.ks()),
            interval == null
                ? ""
                : " At 95% the AUC is from "
                    + share(interval.lower())
                    + " to "
                    + share(interval.upper())
                    + ".");
  }

  /** Precision, recall and their kin. */
  static Message retrieval(Evaluation evaluation, List<String> classes) {
    Double area = evaluation.averagePrecision();
    Evaluation.Threshold best = evaluation.bestF1();
    String none = " No threshold finds a positive row: their probabilities all round to 0.";
    Message advice = Message.of(classes.size() == 2 && area != null ? none : "");
    if (best != null) {
      BigDecimal threshold = BigDecimal.valueOf(best.threshold()).stripTrailingZeros();
      advice = Message.of(" The best F1 is {}, with --threshold {}.", share(best.f1()), threshold);
    }
    return Message.of(
        "{}: precision {}, recall {}, F1 {}, area under the precision-recall curve {}.{}",
        classes.size() == 2 ? "For " + Text.quote(classes.get(1)) : "Mean over the classes",
        share(evaluation.precision()),
        share(evaluation.recall()),
        share(evaluation.f1()),
        share(area),
        advice);
  }

  /** A header, then a row for each true class. */
  static List<List<String>> confusionCells(Evaluation evaluation, List<String> classes) {
    List<List<String>> rows = new ArrayList<>();
    rows.add(ListUtils.union(List.of("true \\ predicted"), classes));
    for (int actual = 0; actual < classes.size(); actual++) {
      List<String> row = new ArrayList<>(List.of(classes.get(actual)));
      for (double weight : evaluation.confusion()[actual]) {
        row.add(weight == Math.rint(weight) ? Text.whole((long) weight) : Text.number(weight, 6));
      }
      rows.add(row);
    }
    return rows;
  }

  /** The first column to the left and the others to the right. */
  static List<String> aligned(List<List<String>> rows) {
    StringBuilder format = new StringBuilder();
    for (int column : IntStream.range(0, rows.get(0).size()).toArray()) {
      int width = rows.stream().mapToInt(row -> row.get(column).length()).reduce(1, Math::max);
      format.append("  %").append(column == 0 ? -width : width).append('s');
    }
    String line = format.toString();
    return rows.stream()
        .map(row -> line.formatted(row.toArray()).replace('\n', ' ').stripTrailing())
        .toList();
  }

  /** The figures of an evaluation, and its confusion matrix. */
  static List<String> of(Evaluation evaluation, List<String> classes, Spelling spelling) {
    return ListUtils.union(
        List.of(
            quality(evaluation, "row"),
            spelling.of(retrieval(evaluation, classes)),
            separation(evaluation)),
        classes.size() > MOST_CLASSES_SHOWN
            ? List.of("The confusion matrix is too large to show. The JSON of the figures has it.")
            : aligned(confusionCells(evaluation, classes)));
  }

  /** The result of a training. */
  static List<String> of(TrainingReport report, Spelling spelling) {
    List<String> lines = new ArrayList<>();
    lines.addAll(spelling.of(report.path() == null ? List.of() : report.path().describe()));
    CoefficientTable table = report.coefficients();
    if (table.errors().valid() && table.count() <= MOST_TERMS_SHOWN) {
      lines.add(table.meaning());
      lines.addAll(aligned(new CoefficientPrinter(table).cells(MOST_TERMS_SHOWN)));
    }
    if (!report.isLinear()) {
      lines.addAll(aligned(report.effects().cells()));
    } else if (report.penalty().isNone()) {
      // Whoever asks for a penalty does not expect standard errors.

      lines.add(spelling.of(table.verdict()));
    }
    lines.addAll(report.tests().lines());
    lines.add(spelling.of(verdict(report.fit())));
    lines.addAll(spelling.of(Notes.asWarnings(report.solution().outcome().warnings())));
    lines.add(quality(report.training(), "training row"));
    if (report.heldOut() != null) {
      lines.add(quality(report.heldOut(), "held-out row"));
    }
    lines.add(spelling.of(retrieval(report.judged(), report.data().schema().classes())));
    Optional.ofNullable(report.review().hint()).map(spelling::of).ifPresent(lines::add);
    return lines;
  }
}
