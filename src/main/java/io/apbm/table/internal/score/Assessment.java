package io.apbm.table.internal.score;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.apbm.ml.internal.quality.Evaluation;
import io.apbm.model.internal.Model;
import io.apbm.table.internal.rules.Notes;
import io.apbm.table.internal.store.Json;
import java.util.List;

/** How well a trained model does on a labelled table, and what was noticed in reading that. */
public record Assessment(List<String> classes, Evaluation figures, Notes notes) {
  /** Closes the data. */
  public static Assessment of(Model model, ScoringData.Labelled data) {
    try (data) {
      return new Assessment(
          model.schema().classes(),
          Evaluation.of(model.classifier(), data.blocks(), data.rows()),
          data.notes());
    }
  }

  public JsonNode toJson() {
    ObjectNode document = Json.document();
    document.set("classes", Json.tree(classes));
    document.set("notices", Json.tree(notes.all()));
    return document.setAll((ObjectNode) Json.tree(figures));
  }
}
