package io.apbm.table.internal.report;

import com.fasterxml.jackson.databind.JsonNode;
import io.apbm.ml.BlockTraining;
import io.apbm.ml.Inference;
import io.apbm.ml.Inference.Omission;
import io.apbm.ml.Inference.Reason;
import io.apbm.ml.Inference.Term;
import io.apbm.model.internal.Classifier;
import io.apbm.model.internal.Model;
import io.apbm.model.internal.Schema;
import io.apbm.model.internal.TermNames;
import io.apbm.model.internal.message.Message;
import io.apbm.model.internal.message.Text;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.collections4.IterableUtils;
import org.apache.commons.lang3.EnumUtils;
import org.jspecify.annotations.Nullable;

/**
 * A fit's inference as the reports show it, and as report.json stores it.
 *
 * @param whyNone null if there are figures
 * @param referenceClass -1 if there are none
 */
public record StandardErrors(
    @Nullable Message whyNone,
    int referenceClass,
    double deviance,
    double aic,
    Map<Place, Term> terms,
    Map<Place, Omission> omitted) {
  /** A class's label, and an index in the feature vector or -1 for the intercept. */
  record Place(int label, int index) {}

  private static StandardErrors none(Message why) {
    return new StandardErrors(why, -1, Double.NaN, Double.NaN, Map.of(), Map.of());
  }

  private static StandardErrors empty(int referenceClass, double deviance, double aic) {
    return new StandardErrors(
        null, referenceClass, deviance, aic, new HashMap<>(), new LinkedHashMap<>());
  }

  public static StandardErrors of(Inference inference) {
    StandardErrors errors =
        empty(inference.referenceClass(), inference.deviance(), inference.aic());
    for (int label : inference.classes()) {
      inference.terms(label).forEach(at -> errors.terms.put(new Place(label, at.index()), at));
    }
    inference.omissions().forEach(errors::omit);
    return BlockTraining.whyInvalid(inference).map(StandardErrors::none).orElse(errors);
  }

  /**
   * From the model's report.json. Older ones lack the keys reasonInFlags, index and coefficient,
   * and before those referenceClass.
   */
  public static StandardErrors of(JsonNode report, Model model) {
    JsonNode json = report.path("inference");
    if (!json.path("valid").asBoolean()) {
      String reason = json.path("reason").asText("The model was stored without its report.");
      return none(Message.of(json.path("reasonInFlags").asText("{}"), reason));
    }
    Schema schema = model.schema();
    List<String> classes = schema.classes();
    int reference = classes.indexOf(json.path("referenceClass").asText(classes.get(0)));
    StandardErrors errors =
        empty(reference, json.path("deviance").asDouble(), json.path("aic").asDouble());
    List<String> names =
        IntStream.range(0, schema.termCount()).mapToObj(new TermNames(schema)::at).toList();
    Classifier numbers = model.classifier();
    for (JsonNode row : IterableUtils.chainedIterable(json.path("terms"), json.path("omissions"))) {
      String name = row.path("term").asText();
      int label = classes.indexOf(row.path("class").asText(classes.get(1)));
      int index = row.has("index") ? row.path("index").asInt() : names.lastIndexOf(name);
      if (row.has("reason")) {
        Reason reason = EnumUtils.getEnumIgnoreCase(Reason.class, row.path("reason").asText());
        double base = numbers.rows() == 1 ? 0 : numbers.coefficient(reference, index);
        double own = numbers.coefficient(numbers.rows() == 1 ? 0 : label, index) - base;
        double coefficient = row.path("coefficient").asDouble(reason == Reason.ALIASED ? 0 : own);
        errors.omit(new Omission(label, index, name, reason, coefficient));
      } else {
        double error = row.path("standardError").asDouble(Double.NaN);
        Term term = new Term(index, name, row.path("estimate").asDouble(), error);
        errors.terms.put(new Place(label, index), term);
      }
    }
    return errors;
  }

  private void omit(Omission term) {
    omitted.put(new Place(term.label(), term.index()), term);
  }

  boolean valid() {
    return whyNone == null;
  }

  String listed(Reason reason, String introduction) {
    Stream<Omission> alike = omitted.values().stream().filter(term -> term.reason() == reason);
    List<String> names = alike.map(Omission::name).distinct().toList();
    return names.isEmpty() ? "" : introduction + Text.list(names) + ".";
  }
}
