package io.apbm.table.internal.report;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import io.apbm.model.internal.Classifier;
import io.apbm.model.internal.Model;
import io.apbm.model.internal.Schema;
import io.apbm.model.internal.message.Text;
import io.apbm.model.internal.message.UsageException;
import io.apbm.table.internal.options.Spelling;
import io.apbm.table.internal.store.Json;
import io.apbm.table.internal.store.Location;
import io.apbm.table.internal.store.Provenance;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.apache.commons.collections4.ListUtils;
import org.jspecify.annotations.Nullable;

/**
 * A training's reports, ready to show or write.
 *
 * @param json the content of report.json; an empty object if a model was loaded without it
 * @param html the content of report.html, or empty likewise
 * @param reading lines on how the table was read
 * @param summary lines on the result
 * @param warnings of the reading, the folds and the fit
 */
public record Reports(
    JsonNode json, String html, List<String> reading, List<String> summary, List<String> warnings) {
  private static final String JSON_FILE = "report.json";
  private static final String HTML_FILE = "report.html";

  public static Reports of(TrainingReport report, Spelling spelling) throws IOException {

    return new Reports(
        ReportJson.of(report),
        ReportPage.of(report, spelling),
        spelling.of(Summary.reading(report.data())),
        Summary.of(report, spelling),
        spelling.of(report.warnings()));
  }

  /** Those in the folder, if there is one and it has any. */
  public static Reports load(@Nullable Location folder, Model model) throws IOException {
    Schema schema = model.schema();
    String terms = Text.count(schema.termCount(), "term");
    List<String> summary =
        List.of(
            "A stored logistic regression for "
                + Text.quote(schema.label())
                + ", with "
                + terms
                + "."
                + (model.isEdited()
                    ? " Its file was edited, so it has no proof, standard errors or bands."
                    : ""));
    if (folder == null || !folder.child(JSON_FILE).exists()) {
      return new Reports(JsonNodeFactory.instance.objectNode(), "", List.of(), summary, List.of());
    }
    JsonNode json = Json.read(folder.child(JSON_FILE), JsonNode.class);
    String id = Provenance.ModelId.of(model, null).id();
    // One from an earlier release has no id, but lists at least the largest coefficients.
    DoubleStream listed =
        json.path("coefficients").findValues("estimate").stream().mapToDouble(JsonNode::asDouble);
    Classifier own = model.classifier();
    if (largest(listed)
            != largest(Stream.of(own.weights(), own.intercepts()).flatMapToDouble(Arrays::stream))
        || !json.at("/provenance/model/id").asText(id).equals(id)
        || json.path("terms").asInt() != schema.termCount()
        || !json.path("label").asText().equals(schema.label())) {
      throw new UsageException(folder.child(JSON_FILE) + " belongs to another model.");
    }
    String html = folder.child(HTML_FILE).exists() ? folder.child(HTML_FILE).read() : "";
    return new Reports(json, html, List.of(), summary, List.of());
  }

  private static double largest(DoubleStream values) {
    return values.map(Math::abs).max().orElse(0);
  }

  public void writeTo(Location folder) throws IOException {
    if (!json.isEmpty()) {
      folder.child(JSON_FILE).write(Json.text(json));
    }
    if (!html.isEmpty()) {
      folder.child(HTML_FILE).write(html);
    }
  }

  /** The reading and the summary. */
  public String text() {
    return Text.printable(String.join("\n", ListUtils.union(reading, summary)));
  }
}
