package io.apbm.table.internal.report;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import io.apbm.table.internal.message.Text;
import io.apbm.table.internal.message.UsageException;
import io.apbm.table.internal.options.Spelling;
import io.apbm.table.internal.schema.Schema;
import io.apbm.table.internal.store.Json;
import io.apbm.table.internal.store.Location;
import java.io.IOException;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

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
    PathTable.Folds folds = report.path() == null ? null : report.path().folds();
    Stream<String> ofFits =
        Stream.concat(
            folds == null ? Stream.empty() : folds.warnings().stream(),
            report.fit().warnings().stream());
    return new Reports(
        ReportJson.of(report),
        ReportPage.of(report, spelling),
        Summary.reading(report.data()).stream().map(spelling::of).toList(),
        Summary.of(report, spelling),
        Stream.concat(report.data().notes().warnings().stream(), ofFits.map(Summary::withFlags))
            .map(spelling::of)
            .toList());
  }

  /** Of a model that was stored alone. */
  public static Reports none(Schema schema) {
    return stored(JsonNodeFactory.instance.objectNode(), "", schema);
  }

  /** Those in the folder, if it has any. */
  public static Reports load(Location folder, Schema schema) throws IOException {
    if (!folder.child(JSON_FILE).exists()) {
      return none(schema);
    }
    JsonNode json = Json.read(folder.child(JSON_FILE), JsonNode.class);
    if (json.path("terms").asInt() != schema.termCount()
        || !json.path("label").asText().equals(schema.label())) {
      throw new UsageException(folder.child(JSON_FILE) + " belongs to another model.");
    }
    return stored(
        json, folder.child(HTML_FILE).exists() ? folder.child(HTML_FILE).read() : "", schema);
  }

  private static Reports stored(JsonNode json, String html, Schema schema) {
    String line =
        "A stored logistic regression for "
            + Text.quote(schema.label())
            + ", with "
            + Text.count(schema.termCount(), "term")
            + ".";
    return new Reports(json, html, List.of(), List.of(line), List.of());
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
    return Text.printable(
        Stream.concat(reading.stream(), summary.stream()).collect(Collectors.joining("\n")));
  }
}
