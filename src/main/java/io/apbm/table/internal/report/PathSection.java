package io.apbm.table.internal.report;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.apbm.ml.BlockTraining;
import io.apbm.ml.FitReport;
import io.apbm.ml.internal.path.FittedPath;
import io.apbm.model.internal.message.Message;
import io.apbm.model.internal.message.Text;
import io.apbm.table.internal.rules.Notes;
import io.apbm.table.internal.store.Json;
import java.util.List;
import org.apache.commons.collections4.ListUtils;

/**
 * A regularisation path in each of the reports. Without a fold column, any folds are stratified by
 * class.
 */
record PathSection(FittedPath path, String foldColumn) {
  /** The name of what it chooses by. */
  String measure() {
    return path.choosesByAuc() ? "AUC" : "log loss";
  }

  /** One line for the choice, and then any warnings. */
  List<Message> describe() {
    List<FittedPath.Entry> tried = path.at(path.chosen().penalty().l1Share());
    int place = tried.size() > 1 ? tried.indexOf(path.chosen()) : -1;
    String end =
        place == 0
            ? "largest"
            : place == tried.size() - 1 && !path.chosen().penalty().isNone() ? "smallest" : "";
    long unconverged =
        path.points().stream().filter(row -> !row.fit().outcome().result().converged()).count();
    Message choice =
        path.hasFolds()
            ? byFolds()
            : Message.of(
                "Chose {} from {}, by the log loss on a fifth of the training rows, and refitted on all of them.",
                flags(path.chosen()),
                Text.count(tried.size(), "value"));
    Message words =
        Message.of(
            "{}{}{}",
            choice,
            end.isEmpty() ? "" : " The chosen value is the " + end + " that was tried.",
            unconverged == 0
                ? ""
                : " " + Text.count(unconverged, "fit") + " of the path did not converge.");
    return ListUtils.union(List.of(words), new Notes(List.of(), path.warnings()).lines());
  }

  private Message byFolds() {
    FittedPath.Entry chosen = path.chosen();
    String how =
        chosen.losses().length
            + " folds, "
            + (foldColumn.isEmpty()
                ? "stratified by class"
                : "grouped by " + Text.quote(foldColumn));
    if (path.points().size() == 1) {
      return Message.of("Over {}, the {} is {}.", how, measure(), score(chosen));
    }
    FittedPath.Entry best = FittedPath.best(path.points());
    FittedPath.Entry simplest = FittedPath.oneStandardError(path.points());
    Message other =
        best.equals(simplest)
            ? Message.of("")
            : chosen.equals(best)
                ? Message.of(" --one-standard-error would take {}.", flags(simplest))
                : Message.of(
                    " The {} is {}, at {}.",
                    path.choosesByAuc() ? "highest" : "least",
                    score(best),
                    flags(best));
    return Message.of(
        "Chose {} from {} by {}: {} {}.{}",
        flags(chosen),
        Text.count(path.points().size(), "value"),
        how,
        measure(),
        score(chosen),
        other);
  }

  private Message flags(FittedPath.Entry row) {
    return Message.of(
        "--reg-param {}" + (path.l1Shares().length > 1 ? " --elastic-net-param {}" : ""),
        Text.number(row.penalty().strength(), 6),
        Text.number(row.penalty().l1Share(), 6));
  }

  private static String score(FittedPath.Entry row) {
    return Text.number(row.score(), 6)
        + " (standard error "
        + Text.number(row.scoreError(), 2)
        + ")";
  }

  void addTo(ObjectNode json) {

    ArrayNode rows = json.putArray("path");
    for (FittedPath.Entry row : path.points()) {
      FitReport fit = BlockTraining.report(row.fit());
      ObjectNode fields =
          put(rows.addObject(), row)
              .put("nonZeros", nonZeros(row))
              .put("objective", fit.objective())
              .put("passes", fit.passes())
              .put("termination", fit.termination().name());
      if (path.hasFolds()) {
        fields.set("foldLosses", Json.tree(row.losses()));
      }
      if (path.choosesByAuc()) {
        fields.set("foldAucs", Json.tree(row.aucs()));
      }
    }
    if (path.hasFolds()) {
      ObjectNode fields =
          json.putObject("crossValidation").put("folds", path.chosen().losses().length);
      fields.put("foldColumn", foldColumn.isEmpty() ? null : foldColumn);
      fields.put("measure", path.choosesByAuc() ? "auc" : "logLoss");
      put(fields.putObject("best"), FittedPath.best(path.points()));
      put(fields.putObject("oneStandardError"), FittedPath.oneStandardError(path.points()));
      fields.set("warnings", Json.tree(path.warnings().stream().map(Message::inParams).toList()));
    }
  }

  private ObjectNode put(ObjectNode json, FittedPath.Entry row) {
    json.put("regParam", row.penalty().strength())
        .put("elasticNetParam", row.penalty().l1Share())
        .put("validationLoss", row.loss());
    if (path.choosesByAuc()) {
      json.put("validationAuc", row.score());
    }
    return path.hasFolds() ? json.put("standardError", row.lossError()) : json;
  }

  static int nonZeros(FittedPath.Entry row) {
    return row.fit().coefficients().matrix().numNonzeros();
  }
}
