package io.apbm.python.internal;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.apbm.ml.FitReport;
import io.apbm.ml.Inference;
import io.apbm.model.internal.message.Text;
import io.apbm.table.internal.report.AssessmentReport;
import io.apbm.table.internal.rules.Notes;
import io.apbm.table.internal.score.Assessment;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructType;

/**
 * Results as JSON whose keys are the fields of the Python classes. Asking for each number through
 * Py4J would take longer than many fits. The text is never stored, and so has no version.
 */
public final class ResultJson {
  /** Python reads a bare NaN or Infinity as a float. */
  private static final ObjectMapper MAPPER =
      JsonMapper.builder()
          .disable(JsonWriteFeature.WRITE_NAN_AS_STRINGS)
          .propertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
          .build();

  private ResultJson() {}

  public static String report(FitReport report) throws JsonProcessingException {
    ObjectNode fields =
        MAPPER
            .createObjectNode()
            .put("termination", report.termination().name())
            .put("converged", report.converged())
            .put("proven", report.proven())
            .put("message", report.message())
            .put("objective", report.objective())
            .putNull("gap_bound")
            .put("passes", report.passes())
            .put("iterations", report.iterations())
            .put("rows", report.rows())
            .put("seconds", report.seconds())
            .put("metric", report.metric())
            .putPOJO("plans", report.plans())
            .putPOJO("pass_summaries", report.passSummaries())
            .put("separable", report.separable())
            .putPOJO("warnings", report.warnings())
            .putPOJO("history", report.history())
            .put("text", report.toString());
    report.gapBound().ifPresent(bound -> fields.put("gap_bound", bound));
    return MAPPER.writeValueAsString(fields);
  }

  /** With confidence intervals at a level such as 0.95. */
  public static String inference(Inference inference, double level) throws JsonProcessingException {
    ObjectNode fields =
        MAPPER
            .createObjectNode()
            .put("why_invalid", inference.whyInvalid().orElse(null))
            .put("deviance", inference.deviance())
            .put("aic", inference.aic())
            .put("null_deviance", inference.nullDeviance())
            .put("bic", inference.bic())
            .put("level", level)
            .put("reference_class", inference.referenceClass())
            .put("text", inference.toString());
    ArrayNode terms = fields.putArray("terms");
    inference
        .classes()
        .forEach(
            label ->
                inference.terms(label).forEach(term -> put(terms.addObject(), term, label, level)));
    ArrayNode coefficients = fields.putArray("coefficients");
    Map<Integer, List<Inference.Term>> own = inference.coefficients();
    own.forEach(
        (label, ofClass) ->
            ofClass.forEach(
                term -> {
                  ObjectNode row = put(coefficients.addObject(), term, label, level);
                  // A multinomial model's own coefficients are against no class.
                  row.put("odds_ratio", own.size() == 1 ? term.oddsRatio() : Double.NaN);
                }));
    fields.putPOJO("omissions", inference.omissions());
    return MAPPER.writeValueAsString(fields);
  }

  private static ObjectNode put(ObjectNode row, Inference.Term term, int label, double level) {
    return row.put("index", term.index())
        .put("name", term.name())
        .put("estimate", term.estimate())
        .put("standard_error", term.standardError())
        .put("z", term.z())
        .put("p_value", term.pValue())
        .put("lower", term.lower(level))
        .put("upper", term.upper(level))
        .put("odds_ratio", term.oddsRatio())
        .put("label", label)
        .put("odds_ratio_lower", term.oddsRatioLower(level))
        .put("odds_ratio_upper", term.oddsRatioUpper(level));
  }

  static String evaluation(AssessmentReport report) throws IOException {
    Assessment assessment = report.assessment();
    ObjectNode fields = MAPPER.valueToTree(assessment.figures());
    fields
        .putPOJO("classes", assessment.classes())
        .putPOJO("segments", assessment.segments())
        .putPOJO("stability", assessment.stability())
        .putPOJO("comparison", assessment.comparison())
        .putPOJO("provenance", assessment.provenance())
        .putPOJO("warnings", Notes.asRecords(assessment.notes().warnings()));
    return MAPPER.writeValueAsString(
        fields
            .put("text", Text.printable(String.join("\n", report.lines())))
            .put("html", report.html()));
  }

  static String table(StructType columns, List<Row> rows) throws JsonProcessingException {
    ObjectNode fields = MAPPER.createObjectNode();
    ObjectNode types = fields.putObject("types");
    Arrays.stream(columns.fields())
        .forEach(column -> types.put(column.name(), column.dataType().typeName()));
    return MAPPER.writeValueAsString(
        fields.putPOJO(
            "rows",
            rows.stream()
                .map(row -> IntStream.range(0, row.size()).mapToObj(row::get).toArray())
                .toList()));
  }
}
