package io.apbm.table.internal.report;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.apbm.table.internal.message.Text;
import io.apbm.table.internal.store.Json;
import java.util.List;
import java.util.stream.Stream;

/** A regularisation path in each of the reports. */
record PathSection(PathTable path) {
  /** One line for the choice, and then any warnings. */
  List<String> describe() {
    PathTable.Folds folds = path.folds();
    List<PathTable.Entry> tried = path.at(path.chosen().elasticNetParam());
    double chosen = path.chosen().regParam();
    String words =
        folds == null
            ? "Chose "
                + flags(path.chosen())
                + " from "
                + Text.count(tried.size(), "value")
                + ", by the log loss on a fifth of the training rows, and refitted on all of them."
            : describe(folds);
    if (tried.size() > 1 && chosen > 0 && chosen == tried.get(tried.size() - 1).regParam()) {
      words += " The chosen value is the smallest that was tried.";
    } else if (tried.size() > 1 && chosen == tried.get(0).regParam()) {
      words += " The chosen value is the largest that was tried.";
    }
    long unconverged = path.rows().stream().filter(row -> !row.report().converged()).count();
    words +=
        unconverged == 0
            ? ""
            : " " + Text.count(unconverged, "fit") + " of the path did not converge.";
    Stream<String> warnings =
        folds == null
            ? Stream.empty()
            : folds.warnings().stream().map(warning -> "Warning: " + Summary.withFlags(warning));
    return Stream.concat(Stream.of(words), warnings).toList();
  }

  private String describe(PathTable.Folds folds) {
    String how =
        path.chosen().foldLosses().size()
            + " folds, "
            + (folds.column().isEmpty()
                ? "stratified by class"
                : "grouped by " + Text.quote(folds.column()));
    if (path.rows().size() == 1) {
      return "Over " + how + ", the " + path.measure() + " is " + score(path.chosen()) + ".";
    }
    String choice =
        "Chose "
            + flags(path.chosen())
            + " from "
            + Text.count(path.rows().size(), "value")
            + " by "
            + how
            + ": "
            + path.measure()
            + " "
            + score(path.chosen())
            + ".";
    if (folds.best().equals(folds.oneStandardError())) {
      return choice;
    }
    return path.chosen().equals(folds.best())
        ? choice + " --one-standard-error would take " + flags(folds.oneStandardError()) + "."
        : choice
            + (path.choosesByAuc() ? " The highest is " : " The least is ")
            + score(folds.best())
            + ", at "
            + flags(folds.best())
            + ".";
  }

  private String flags(PathTable.Entry row) {
    return "--reg-param "
        + Text.number(row.regParam(), 6)
        + (path.l1Shares().length > 1
            ? " --elastic-net-param " + Text.number(row.elasticNetParam(), 6)
            : "");
  }

  private static String score(PathTable.Entry row) {
    return Text.number(row.score(), 6)
        + " (standard error "
        + Text.number(row.scoreError(), 2)
        + ")";
  }

  void addTo(ObjectNode json) {
    PathTable.Folds folds = path.folds();
    ArrayNode rows = json.putArray("path");
    for (PathTable.Entry row : path.rows()) {
      ObjectNode fields =
          put(rows.addObject(), row)
              .put("nonZeros", nonZeros(row))
              .put("objective", row.report().objective())
              .put("passes", row.report().passes())
              .put("termination", row.report().termination().name());
      if (folds != null) {
        fields.set("foldLosses", Json.tree(row.foldLosses()));
      }
      if (path.choosesByAuc()) {
        fields.set("foldAucs", Json.tree(row.foldAucs()));
      }
    }
    if (folds != null) {
      ObjectNode fields =
          json.putObject("crossValidation").put("folds", path.chosen().foldLosses().size());
      fields.put("foldColumn", folds.column().isEmpty() ? null : folds.column());
      fields.put("measure", path.choosesByAuc() ? "auc" : "logLoss");
      put(fields.putObject("best"), folds.best());
      put(fields.putObject("oneStandardError"), folds.oneStandardError());
      fields.set("warnings", Json.tree(folds.warnings()));
    }
  }

  private ObjectNode put(ObjectNode json, PathTable.Entry row) {
    json.put("regParam", row.regParam())
        .put("elasticNetParam", row.elasticNetParam())
        .put("validationLoss", row.loss());
    if (path.choosesByAuc()) {
      json.put("validationAuc", row.score());
    }
    return path.folds() == null ? json : json.put("standardError", row.standardError());
  }

  static int nonZeros(PathTable.Entry row) {
    return row.model().coefficientMatrix().numNonzeros();
  }
}
