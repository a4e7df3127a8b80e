package io.apbm.table.internal.report;

import io.apbm.ml.FitReport;
import io.apbm.ml.internal.quality.Evaluation;
import io.apbm.optim.Progress;
import io.apbm.table.internal.message.Text;
import io.apbm.table.internal.options.Spelling;
import io.apbm.table.internal.schema.Schema;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The results in plain words, for the terminal and the page. */
public final class Summary {
  /** A larger confusion matrix cannot be read on a screen. */
  static final int MOST_CLASSES_SHOWN = 30;

  private static final int MOST_TERMS_SHOWN = 40;

  public static final String PROGRESS_HEADER = " pass  step         objective  proven gap  seconds";

  private Summary() {}

  public static String progress(Progress pass) {
    double gap = relativeGap(pass.value(), pass.gapBound());
    return String.format(
        Locale.ROOT,
        "%5d %5d %17.12f %11s %8.1f",
        pass.pass(),
        pass.iteration(),
        pass.value(),
        Double.isFinite(gap) ? String.format(Locale.ROOT, "%.1e", gap) : "-",
        pass.seconds());
  }

  /** The estimator's advice, with options in place of its params. */
  static String withFlags(String advice) {
    return advice.replace("regParam", "--reg-param").replace("maxIter", "--max-iter");
  }

  /** A bound on value / optimum - 1, from the bound on their difference. */
  static double relativeGap(double value, double gapBound) {
    return gapBound < value ? gapBound / (value - gapBound) : Double.POSITIVE_INFINITY;
  }

  /** How a table was read, and what was dropped or changed. */
  public static List<String> reading(TableFacts data) {
    return Stream.concat(Stream.of("Read " + data(data)), data.notes().lines().stream()).toList();
  }

  static String data(TableFacts data) {
    Schema schema = data.schema();
    List<String> classes = schema.classes();
    return Text.count(data.trainingRows(), "row")
        + (data.heldOutRows() > 0 ? " (and " + Text.whole(data.heldOutRows()) + " held out)" : "")
        + ", "
        + Text.count(schema.termCount(), "term")
        + ", from "
        + data.layout()
        + ". Label "
        + Text.quote(schema.label())
        + ": "
        + (classes.size() == 2
            ? Text.quote(classes.get(1)) + " (positive) against " + Text.quote(classes.get(0))
            : Text.count(classes.size(), "class") + ", " + Text.list(classes))
        + ".";
  }

  public static String verdict(FitReport fit) {
    String cause =
        switch (fit.termination()) {
          case CONVERGED -> "";
          case MAX_ITERATIONS -> ": --max-iter was reached";
          case STALLED -> ": no step gains any more";
          case NO_MINIMUM -> ": there is no finite optimum";
          case FAILED -> ": the solver failed";
        };
    double gap = relativeGap(fit.objective(), fit.gapBound().orElse(Double.POSITIVE_INFINITY));
    return (fit.converged() ? "Converged" : "Not converged")
        + " after "
        + Text.count(fit.passes(), "pass")
        + " and "
        + Text.number(fit.seconds(), 2)
        + " s"
        + cause
        + ". The objective is "
        + Text.number(fit.objective(), 12)
        + knownGap(fit, gap);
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
    Double auc = evaluation.auc();
    return String.format(
        Locale.ROOT,
        "On %s: log loss %.6f, accuracy %.4f, AUC %s.",
        Text.count(evaluation.rows(), rows),
        evaluation.logLoss(),
        evaluation.accuracy(),
        auc == null
            ? "undefined, as they hold one class"
            : String.format(Locale.ROOT, "%.4f", auc));
  }

  /** Precision, recall and their kin. */
  static String retrieval(Evaluation evaluation, List<String> classes) {
    Double area = evaluation.averagePrecision();
    Evaluation.Threshold best = evaluation.bestF1();
    return String.format(
            Locale.ROOT,
            "%s: precision %.4f, recall %.4f, F1 %.4f, area under the precision-recall curve %s.",
            classes.size() == 2 ? "For " + Text.quote(classes.get(1)) : "Mean over the classes",
            evaluation.precision(),
            evaluation.recall(),
            evaluation.f1(),
            area == null ? "undefined" : String.format(Locale.ROOT, "%.4f", area))
        + (best == null
            ? classes.size() == 2 && area != null
                ? " No threshold finds a positive row: their probabilities all round to 0."
                : ""
            : String.format(
                Locale.ROOT,
                " The best F1 is %.4f, with --threshold %s.",
                best.f1(),
                BigDecimal.valueOf(best.threshold()).stripTrailingZeros()));
  }

  /** A header, then a row for each true class. */
  static List<List<String>> confusionCells(Evaluation evaluation, List<String> classes) {
    List<List<String>> rows = new ArrayList<>();
    rows.add(new ArrayList<>(List.of("true \\ predicted")));
    rows.get(0).addAll(classes);
    for (int actual = 0; actual < classes.size(); actual++) {
      List<String> row = new ArrayList<>(List.of(classes.get(actual)));
      for (double weight : evaluation.confusion()[actual]) {
        row.add(weight == Math.rint(weight) ? Text.whole((long) weight) : Text.number(weight, 6));
      }
      rows.add(row);
    }
    return rows;
  }

  private static List<String> confusion(Evaluation evaluation, List<String> classes) {
    if (classes.size() > MOST_CLASSES_SHOWN) {
      return List.of("The confusion matrix is too large to show. The JSON of the figures has it.");
    }
    return aligned(confusionCells(evaluation, classes));
  }

  /** The first column to the left and the others to the right. */
  private static List<String> aligned(List<List<String>> rows) {
    int[] widths =
        IntStream.range(0, rows.get(0).size())
            .map(column -> rows.stream().mapToInt(row -> row.get(column).length()).max().orElse(0))
            .toArray();
    List<String> lines = new ArrayList<>();
    for (List<String> row : rows) {
      StringBuilder line = new StringBuilder();
      for (int column = 0; column < widths.length; column++) {
        String cell = row.get(column).replace('\n', ' ');
        String padding = " ".repeat(widths[column] - cell.length());
        line.append("  ").append(column == 0 ? cell + padding : padding + cell);
      }
      lines.add(line.toString().stripTrailing());
    }
    return lines;
  }

  /** The figures of an evaluation, and its confusion matrix. */
  public static List<String> of(Evaluation evaluation, List<String> classes) {
    return Stream.concat(
            Stream.of(quality(evaluation, "row"), retrieval(evaluation, classes)),
            confusion(evaluation, classes).stream())
        .toList();
  }

  /** The result of a training. */
  static List<String> of(TrainingReport report, Spelling spelling) {
    List<String> lines = new ArrayList<>();
    if (report.path() != null) {
      lines.addAll(new PathSection(report.path()).describe());
    }
    List<String> classes = report.data().schema().classes();
    if (report.errors().valid() && report.coefficients().count() <= MOST_TERMS_SHOWN) {
      lines.add(report.coefficients().meaning());
      lines.addAll(aligned(report.coefficients().table(MOST_TERMS_SHOWN)));
    }
    // Whoever asks for a penalty does not expect standard errors.
    if (report.estimator().getRegParam() == 0) {
      lines.add(report.errors().describe(classes, !report.coefficients().isBinomial()));
    }
    lines.add(verdict(report.fit()));
    report.fit().warnings().forEach(warning -> lines.add("Warning: " + withFlags(warning)));
    lines.add(quality(report.training(), "training row"));
    if (report.heldOut() != null) {
      lines.add(quality(report.heldOut(), "held-out row"));
    }
    lines.add(retrieval(Objects.requireNonNullElse(report.heldOut(), report.training()), classes));
    return lines.stream().map(spelling::of).toList();
  }
}
