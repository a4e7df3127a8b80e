package io.apbm.table.internal.report;

import io.apbm.ml.FitReport;
import io.apbm.ml.internal.quality.Evaluation;
import io.apbm.ml.internal.quality.Evaluation.Point;
import io.apbm.model.internal.message.Message;
import io.apbm.model.internal.message.Text;
import io.apbm.optim.Progress;
import io.apbm.optim.internal.stop.PassRecord;
import io.apbm.table.internal.options.Spelling;
import io.apbm.table.internal.report.Chart.Axis;
import java.io.IOException;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/** The content of report.html: one page with no script and nothing to fetch. */
record ReportPage(TrainingReport report, FitReport fit, Html page, Spelling spelling) {
  private static final int MOST_ROWS = 1000;

  static String of(TrainingReport report, Spelling spelling) throws IOException {
    Html page = new Html(spelling);
    new ReportPage(report, report.fit(), page, spelling).render();
    return page.end(report.provenance());
  }

  private void render() {
    String title = "Logistic regression for " + Text.quote(report.data().schema().label());
    page.begin(title, report.data().name() + ": " + Summary.data(report.data()));
    // A fit that went wrong must be the first thing that is read.
    boolean isSound = fit.converged() && fit.warnings().isEmpty();
    if (!isSound) {
      verdict("bad");
    }
    quality();
    report.effects().drawOn(page);
    if (report.isLinear()) {
      coefficients();
    }
    report.tests().drawOn(page);
    columns();
    PathSection section = report.path();
    if (section != null && report.isLinear()) {
      page.element("h2", "Regularisation path");
      section.describe().forEach(line -> page.element("p", line));
      page.charts(new PathCharts(section.path(), section.measure(), report.data().schema()).all());
    }
    page.element("h2", "Convergence");
    if (isSound) {
      verdict("good");
    }
    convergence();
  }

  private void verdict(String style) {
    page.markup("<div class='verdict %s'>", style);
    page.element("strong", Summary.verdict(fit));
    page.element("p", "The solver stopped because " + fit.message() + ".");
    page.list(report.solution().outcome().warnings());
    page.markup("</div>\n");
  }

  private void convergence() {
    String penalty =
        !report.isLinear()
            ? "The objective changes with the strengths until the last fit, which alone has a bound"
            : "regParam %s, elasticNetParam %s"
                .formatted(
                    Text.number(report.penalty().strength(), 6),
                    Text.number(report.penalty().l1Share(), 6));
    page.markup(
        "<p>A pass is one read of the rows. %s%s.</p>\n",
        penalty,
        fit.plans().isEmpty()
            ? (report.isLinear() ? ", metric: " : ". Metric: ") + fit.metric()
            : ". Plan: " + String.join("; ", fit.plans()));
    double tol = report.solution().problem().search().tol();
    page.charts(
        new Chart("Objective", "pass", "objective").line("best so far", byPass(Progress::value)),
        new Chart("Gap to the optimum", new Axis("pass", false), new Axis("relative gap", true))
            .line("proven bound", byPass(at -> PassRecord.relativeGap(at.value(), at.gapBound())))
            .line("above the final objective", byPass(pass -> pass.value() / fit.objective() - 1))
            .guide("tol", new Point(0, tol), new Point(fit.passes(), tol)));
  }

  private List<Point> byPass(ToDoubleFunction<Progress> figure) {
    return fit.history().stream()
        .map(at -> new Point(at.pass(), figure.applyAsDouble(at)))
        .toList();
  }

  private void quality() {
    List<String> classes = report.data().schema().classes();
    Evaluation shown = report.judged();
    String rows = report.heldOut() != null ? "on the held-out rows" : "on the training rows";
    page.element("h2", "Quality");
    String onTraining = Summary.quality(report.training(), "training row");
    String advice =
        "{} New rows usually score worse: --holdout 0.2 sets some aside to measure that.";
    String both = Summary.quality(shown, "held-out row") + " " + onTraining;
    page.element("p", report.heldOut() != null ? both : Message.of(advice, onTraining));
    if (report.path() != null && !report.isLinear()) {
      report.path().describe().forEach(line -> page.element("p", line));
    }
    page.markup("<p>The rest is measured %s. %s</p>\n", rows, Summary.retrieval(shown, classes));

    new QualitySection(shown, classes).drawOn(page, rows);
  }

  private void coefficients() {
    CoefficientTable table = report.coefficients();
    String rest = " These are the largest; coefficients.csv has the rest.";
    page.element("h2", "Coefficients");
    page.element("p", table.meaning() + (table.count() > MOST_ROWS ? rest : ""));
    page.element("p", table.verdict());
    CoefficientPrinter printer = new CoefficientPrinter(table);
    page.table(printer.textColumns(), printer.cells(MOST_ROWS));
  }

  private void columns() {
    page.element("h2", "How the columns were read");
    page.list(report.data().notes().all());
    if (report.data().columns().size() > MOST_ROWS) {
      page.element("p", "These are the first columns; report.json has the rest.");
    }
    Stream<List<String>> rows =
        report.data().columns().stream()
            .limit(MOST_ROWS)
            .map(
                of ->
                    List.of(
                        of.name(), of.role(), spelling.of(of.detail()), Text.whole(of.missing())));
    List<String> header = List.of("column", "read as", "detail", "missing");
    page.table(3, Stream.concat(Stream.of(header), rows).toList());
  }
}
