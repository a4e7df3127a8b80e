package io.apbm.table.internal.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.apbm.ml.FitReport;
import io.apbm.ml.internal.quality.Evaluation;
import io.apbm.ml.internal.quality.Evaluation.Point;
import io.apbm.model.internal.message.Message;
import io.apbm.model.internal.message.Text;
import io.apbm.optim.Progress;
import io.apbm.table.internal.options.Spelling;
import io.apbm.table.internal.rules.ColumnReading;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.apache.commons.collections4.IterableUtils;
import org.apache.commons.io.IOUtils;

/** The content of report.html: one page with no script and nothing to fetch. */
final class ReportPage {
  private static final int MOST_ROWS = 1000;

  private final TrainingReport report;
  private final FitReport fit;
  private final List<String> classes;
  private final Spelling spelling;
  private final Html page;

  private ReportPage(TrainingReport report, Spelling spelling) {
    this.spelling = spelling;
    page = new Html(spelling);
    this.report = report;
    fit = report.fit();
    classes = report.data().schema().classes();
  }

  static String of(TrainingReport report, Spelling spelling) throws IOException {
    return new ReportPage(report, spelling).render();
  }

  private String render() throws IOException {
    String title = "Logistic regression for " + Text.quote(report.data().schema().label());
    page.markup("<!DOCTYPE html><html lang='en'><head><meta charset='utf-8'>");
    page.markup("<meta name='viewport' content='width=device-width, initial-scale=1'>");
    page.markup(
        "<meta http-equiv='Content-Security-Policy' content=\"default-src 'none'; style-src 'unsafe-inline'\">");
    page.element("title", title);
    page.markup(
        "<style>"
            + IOUtils.toString(ReportPage.class.getResource("report.css"), UTF_8)
            + "</style>");
    page.markup("</head><body><header>");
    page.element("h1", title);
    page.element("p", report.data().name() + ": " + Summary.data(report.data()));
    page.markup("</header><main>");
    verdict();
    convergence();
    quality();
    report
        .pathSection()
        .ifPresent(
            section -> {
              page.element("h2", "Regularisation path");
              section.describe().forEach(line -> page.element("p", line));
              new PathCharts(section.path(), section.measure(), report.data().schema())
                  .drawOn(page);
            });
    coefficients();
    columns();
    page.markup("</main></body></html>");
    return page.toString();
  }

  private void verdict() {
    boolean sound = fit.converged() && fit.warnings().isEmpty();
    page.markup("<div class='verdict " + (sound ? "good" : "bad") + "'>");
    page.element("strong", Summary.verdict(fit));
    page.element("p", "The solver stopped because " + fit.message() + ".");
    if (!fit.warnings().isEmpty()) {
      page.list(report.solution().outcome().warnings());
    }
    page.markup("</div>");
  }

  private void convergence() {
    page.element("h2", "Convergence");
    page.element(
        "p",
        "A pass is one read of the rows. regParam "
            + Text.number(report.penalty().strength(), 6)
            + ", elasticNetParam "
            + Text.number(report.penalty().l1Share(), 6)
            + (fit.plans().isEmpty()
                ? ", metric: " + fit.metric()
                : ". Plan: " + String.join("; ", fit.plans()))
            + ".");
    Chart.Axis passes = new Chart.Axis("pass", false);
    page.markup("<div class='charts'>");
    Chart objective = new Chart("Objective", passes, new Chart.Axis("objective", false));
    objective.line("best so far", byPass(Progress::value));
    objective.drawOn(page);
    Chart gap = new Chart("Gap to the optimum", passes, new Chart.Axis("relative gap", true));
    gap.line("proven bound", byPass(pass -> Summary.relativeGap(pass.value(), pass.gapBound())));
    gap.line("above the final objective", byPass(pass -> pass.value() / fit.objective() - 1));
    double tol = report.solution().problem().search().tol();
    gap.guide("tol", new Point(0, tol), new Point(fit.passes(), tol));
    gap.drawOn(page);
    page.markup("</div>");
  }

  private List<Point> byPass(ToDoubleFunction<Progress> figure) {
    return fit.history().stream()
        .map(pass -> new Point(pass.pass(), figure.applyAsDouble(pass)))
        .toList();
  }

  private void quality() {
    Evaluation heldOut = report.heldOut();
    Evaluation shown = heldOut != null ? heldOut : report.training();
    String rows = heldOut != null ? "held-out rows" : "training rows";
    page.element("h2", "Quality");
    String onTraining = Summary.quality(report.training(), "training row");
    page.element(
        "p",
        heldOut != null
            ? Summary.quality(heldOut, "held-out row") + " " + onTraining
            : spelling.of(
                "{} New rows usually score worse: --holdout 0.2 sets some aside to measure that.",
                onTraining));
    page.element(
        "p",
        Message.of("The rest is measured on the {}. {}", rows, Summary.retrieval(shown, classes)));
    page.markup("<div class='charts'>");
    Chart precision =
        new Chart(
            "Precision and recall on the " + rows,
            new Chart.Axis("recall", false),
            new Chart.Axis("precision", false));
    Chart roc =
        new Chart(
            "ROC on the " + rows,
            new Chart.Axis("false positive rate", false),
            new Chart.Axis("true positive rate", false));
    for (int curve = 0; curve < shown.roc().size(); curve++) {
      String name = Text.quote(classes.get(classes.size() == 2 ? 1 : curve));
      roc.line(name, Evaluation.thinned(shown.roc().get(curve)));
      precision.line(name, Evaluation.thinned(shown.precisionRecall().get(curve)));
    }
    roc.guide("chance", new Point(0, 0), new Point(1, 1));
    roc.drawOn(page);
    precision.drawOn(page);
    Chart calibration =
        new Chart(
            "Calibration on the " + rows,
            new Chart.Axis("predicted probability", false),
            new Chart.Axis("observed share", false));
    calibration.line(
        classes.size() == 2 ? Text.quote(classes.get(1)) : "the likeliest class",
        shown.calibration());
    calibration.guide("perfect", new Point(0, 0), new Point(1, 1));
    calibration.drawOn(page);
    page.markup("</div>");
    if (classes.size() <= Summary.MOST_CLASSES_SHOWN) {
      page.element("p", "Confusion matrix on the " + rows + ":");
      page.table(1, Summary.confusionCells(shown, classes));
    }
  }

  private void coefficients() {
    CoefficientTable coefficients = report.coefficients();
    page.element("h2", "Coefficients");
    page.element(
        "p",
        coefficients.meaning()
            + (coefficients.count() > MOST_ROWS
                ? " These are the largest; coefficients.csv has the rest."
                : ""));
    page.element("p", coefficients.verdict());
    CoefficientPrinter printer = new CoefficientPrinter(coefficients);
    page.table(printer.textColumns(), printer.cells(MOST_ROWS));
  }

  private void columns() {
    page.element("h2", "How the columns were read");
    if (!report.data().notes().all().isEmpty()) {
      page.list(report.data().notes().all());
    }
    if (report.data().columns().size() > MOST_ROWS) {
      page.element("p", "These are the first columns; report.json has the rest.");
    }
    List<List<String>> cells =
        new ArrayList<>(List.of(List.of("column", "read as", "detail", "missing")));
    for (ColumnReading column : IterableUtils.boundedIterable(report.data().columns(), MOST_ROWS)) {
      cells.add(
          List.of(
              column.name(),
              column.role(),
              spelling.of(column.detail()),
              Text.whole(column.missing())));
    }
    page.table(3, cells);
  }
}
