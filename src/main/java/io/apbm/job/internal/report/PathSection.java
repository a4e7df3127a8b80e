package io.apbm.job.internal.report;

import com.fasterxml.jackson.databind.node.ArrayNode;
import io.apbm.job.internal.score.Evaluation.Point;
import io.apbm.job.internal.support.Text;
import io.apbm.ml.RegularizationPath;
import java.util.List;
import java.util.function.ToDoubleFunction;

/** A regularisation path in each of the reports. */
record PathSection(RegularizationPath.Result path) {

  String describe() {
    List<RegularizationPath.Point> points = path.points();
    double best = path.bestRegParam();
    long unconverged = points.stream().filter(point -> !point.report().converged()).count();
    String words =
        "Chose --reg-param "
            + Text.number(best, 6)
            + " from "
            + Text.count(points.size(), "value")
            + ", by the log loss on a fifth of the training rows, and refitted on all of them.";
    if (points.size() > 1 && best > 0 && best == points.get(points.size() - 1).regParam()) {
      words += " It is the smallest that was tried.";
    } else if (points.size() > 1 && best == points.get(0).regParam()) {
      words += " It is the largest that was tried.";
    }
    return unconverged == 0
        ? words
        : words + " " + Text.count(unconverged, "fit") + " of the path did not converge.";
  }

  void addTo(ArrayNode json) {
    for (RegularizationPath.Point point : path.points()) {
      json.addObject()
          .put("regParam", point.regParam())
          .put("validationLoss", point.heldOutLoss())
          .put("nonZeros", nonZeros(point))
          .put("objective", point.report().objective())
          .put("passes", point.report().passes())
          .put("termination", point.report().termination().name());
    }
  }

  void addTo(Html page) {
    page.element("h2", "Regularisation path");
    page.element("p", describe());
    page.markup("<div class='charts'>");
    draw(
        page, "Log loss on the validation rows", "log loss", RegularizationPath.Point::heldOutLoss);
    draw(page, "Coefficients that are not zero", "count", PathSection::nonZeros);
    page.markup("</div>");
  }

  private void draw(
      Html page, String title, String unit, ToDoubleFunction<RegularizationPath.Point> figure) {
    List<Point> points =
        path.points().stream()
            .map(point -> new Point(point.regParam(), figure.applyAsDouble(point)))
            .toList();
    var range = points.stream().mapToDouble(Point::y).summaryStatistics();
    Chart chart = new Chart(title, new Chart.Axis("regParam", true), new Chart.Axis(unit, false));
    chart.line(unit, points);
    chart.guide(
        "chosen",
        new Point(path.bestRegParam(), range.getMin()),
        new Point(path.bestRegParam(), range.getMax()));
    chart.drawOn(page);
  }

  private static int nonZeros(RegularizationPath.Point point) {
    return point.model().coefficientMatrix().numNonzeros();
  }
}
