package io.apbm.table.internal.report;

import io.apbm.ml.internal.quality.Evaluation;
import io.apbm.ml.internal.quality.Evaluation.Point;
import io.apbm.model.internal.message.Text;
import java.util.List;

/** How well a model does on some rows, for the pages of a training and of an evaluation. */
record QualitySection(Evaluation shown, List<String> classes) {
  /** The rows are called such as "on the training rows". */
  void drawOn(Html page, String rows) {
    Chart precision = new Chart("Precision " + rows, "recall", "precision");
    Chart roc = new Chart("ROC " + rows, "false positive rate", "true positive rate");
    for (int curve = 0; curve < shown.roc().size(); curve++) {
      String name = Text.quote(classes.get(classes.size() == 2 ? 1 : curve));
      roc.line(name, Evaluation.thinned(shown.roc().get(curve)));
      precision.line(name, Evaluation.thinned(shown.precisionRecall().get(curve)));
    }
    String event = classes.size() == 2 ? Text.quote(classes.get(1)) : "the likeliest class";
    page.element("p", Summary.separation(shown));
    page.smallCharts(
        roc.guide("chance", new Point(0, 0), new Point(1, 1)),
        precision,
        new Chart("Calibration " + rows, "predicted probability", "observed share")
            .line(event, shown.calibration())
            .guide("perfect", new Point(0, 0), new Point(1, 1)));
    if (classes.size() <= Summary.MOST_CLASSES_SHOWN) {
      page.element("p", "Confusion matrix " + rows + ":");
      page.table(1, Summary.confusionCells(shown, classes));
    }
  }
}
