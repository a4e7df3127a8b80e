package io.apbm.table.internal.report;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.apbm.ml.BlockTraining;
import io.apbm.ml.FitReport;
import io.apbm.ml.internal.path.FittedPath;
import io.apbm.ml.internal.path.FittedPath.Entry;
import io.apbm.model.internal.message.Message;
import io.apbm.model.internal.message.Text;
import io.apbm.table.internal.rules.Notes;
import io.apbm.table.internal.store.Json;
import java.util.List;
import org.apache.commons.collections4.ListUtils;

/** A regularisation path in each report. Folds without a fold column are stratified by class. */
public record PathSection(FittedPath path, String foldColumn, boolean isHoldoutGiven) {
  /** The name of what it chooses by. */
  String measure() {
    return path.choosesByAuc() ? "AUC" : "log loss";
  }

  /** One line for the choice, and then any warnings. */
  List<Message> describe() {
    List<Entry> tried = path.at(path.chosen().penalty().l1Share());
    int place = tried.size() > 1 ? tried.indexOf(path.chosen()) : -1;
    boolean isLast = place == tried.size() - 1 && !path.chosen().penalty().isNone();
    String end =
        " The chosen value is the " + (place == 0 ? "largest" : "smallest") + " that was tried.";
    long failed =
        path.points().stream().filter(row -> !row.fit().outcome().result().converged()).count();
    String remarks =
        (place == 0 || isLast ? end : "")
            + (failed == 0
                ? ""
                : " " + Text.count(failed, "fit") + " of the path did not converge.");
    String byHoldout =
        isHoldoutGiven
            ? "Chose {} from {}, by the log loss on the held-out rows, whose figures are therefore slightly optimistic."
            : "Chose {} from {}, by the log loss on a fifth of the training rows, and refitted on all of them.";
    String values = Text.count(path.points().size(), "value");
    Message choice =
        path.hasFolds() ? byFolds(values) : Message.of(byHoldout, flags(path.chosen()), values);
    return ListUtils.union(
        List.of(Message.of("{}{}", choice, remarks)), Notes.asWarnings(path.warnings()));
  }

  private Message byFolds(String values) {
    Entry chosen = path.chosen();
    String dealt =
        foldColumn.isEmpty() ? "stratified by class" : "grouped by " + Text.quote(foldColumn);
    String how = chosen.losses().length + " folds, " + dealt;
    if (path.points().size() == 1) {
      return Message.of("Over {}, the {} is {}.", how, measure(), score(chosen));
    }
    Message choice =
        Message.of(
            "Chose {} from {} by {}: {} {}.", flags(chosen), values, how, measure(), score(chosen));
    Entry best = FittedPath.best(path.points());
    Entry simplest = FittedPath.oneStandardError(path.points());
    String extreme = path.choosesByAuc() ? "highest" : "least";
    if (!chosen.equals(best)) {
      return Message.of("{} The {} is {}, at {}.", choice, extreme, score(best), flags(best));
    }
    return best.equals(simplest)
        ? choice
        : Message.of("{} --one-standard-error would take {}.", choice, flags(simplest));
  }

  private Message flags(Entry row) {
    String flags = "--reg-param {}" + (path.l1Shares().length > 1 ? " --elastic-net-param {}" : "");
    return Message.of(flags, row.penalty().strength(), row.penalty().l1Share());
  }

  private static Message score(Entry row) {
    return Message.of("{} (standard error {})", row.score(), Text.number(row.scoreError(), 2));
  }

  void addTo(ObjectNode json) {

    ArrayNode rows = json.putArray("path");
    for (Entry row : path.points()) {
      FitReport fit = BlockTraining.report(row.fit());
      ObjectNode fields = put(rows.addObject(), row).put("nonZeros", nonZeros(row));
      fields.put("objective", fit.objective()).put("passes", fit.passes());
      fields.put("termination", fit.termination().name());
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

  private ObjectNode put(ObjectNode json, Entry row) {
    json.put("regParam", row.penalty().strength());
    json.put("elasticNetParam", row.penalty().l1Share()).put("validationLoss", row.loss());
    if (path.choosesByAuc()) {
      json.put("validationAuc", row.score());
    }
    return path.hasFolds() ? json.put("standardError", row.lossError()) : json;
  }

  static int nonZeros(Entry row) {
    return row.fit().coefficients().matrix().numNonzeros();
  }
}
