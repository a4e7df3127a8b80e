package io.apbm.table.internal.report;

import com.fasterxml.jackson.databind.JsonNode;
import io.apbm.ml.Inference;
import io.apbm.table.internal.message.Text;
import io.apbm.table.internal.schema.TermNames;
import io.apbm.table.internal.store.SavedModel;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.jspecify.annotations.Nullable;

/** A fit's inference as the reports show it, and as report.json stores it. */
public final class StandardErrors {
  static final double LEVEL = 0.95;

  /** A figure of a term, under its key in the files. */
  record Figure(String key, ToDoubleFunction<Inference.Term> value) {}

  static final List<Figure> FIGURES =
      List.of(
          new Figure("standardError", Inference.Term::standardError),
          new Figure("z", Inference.Term::z),
          new Figure("pValue", Inference.Term::pValue),
          new Figure("lower95", term -> term.lower(LEVEL)),
          new Figure("upper95", term -> term.upper(LEVEL)),
          new Figure("oddsRatio", Inference.Term::oddsRatio));

  /** Apart from the others, since coefficients.csv has them after its remark. */
  static final List<Figure> ODDS_INTERVAL =
      List.of(
          new Figure("oddsRatioLower95", term -> term.oddsRatioLower(LEVEL)),
          new Figure("oddsRatioUpper95", term -> term.oddsRatioUpper(LEVEL)));

  /** A class's label, and an index in the feature vector or -1 for the intercept. */
  private record Place(int label, int index) {}

  private final Map<Place, Inference.Term> terms = new HashMap<>();
  private final Map<Place, Inference.Omission> omitted = new LinkedHashMap<>();
  private final @Nullable String whyNone;
  private final int referenceClass;
  private final double deviance;
  private final double aic;

  private StandardErrors(
      @Nullable String whyNone, int referenceClass, double deviance, double aic) {
    this.whyNone = whyNone;
    this.referenceClass = referenceClass;
    this.deviance = deviance;
    this.aic = aic;
  }

  private static StandardErrors none(String why) {
    return new StandardErrors(why, -1, Double.NaN, Double.NaN);
  }

  public static StandardErrors of(Inference inference) {
    if (inference.whyInvalid().isPresent()) {
      return none(inference.whyInvalid().get());
    }
    StandardErrors errors =
        new StandardErrors(null, inference.referenceClass(), inference.deviance(), inference.aic());
    for (int label : inference.classes()) {
      inference
          .terms(label)
          .forEach(term -> errors.terms.put(new Place(label, term.index()), term));
    }
    inference
        .omissions()
        .forEach(term -> errors.omitted.put(new Place(term.label(), term.index()), term));
    return errors;
  }

  /**
   * From the model's report.json. Older ones lack the keys index and coefficient, and before those
   * referenceClass.
   */
  public static StandardErrors of(JsonNode report, SavedModel saved) {
    JsonNode json = report.path("inference");
    if (!json.path("valid").asBoolean()) {
      return none(json.path("reason").asText("The model was stored without its report."));
    }
    List<String> classes = saved.schema().classes();
    StandardErrors errors =
        new StandardErrors(
            null,
            classes.indexOf(json.path("referenceClass").asText(classes.get(0))),
            json.path("deviance").asDouble(),
            json.path("aic").asDouble());
    TermNames names = new TermNames(saved.schema());
    Map<String, Integer> indices = new HashMap<>();
    IntStream.range(0, saved.schema().termCount())
        .forEach(index -> indices.put(names.at(index), index));
    Function<JsonNode, Place> placeOf =
        row ->
            new Place(
                classes.indexOf(row.path("class").asText(classes.get(1))),
                row.path("index").asInt(indices.getOrDefault(row.path("term").asText(), -1)));
    for (JsonNode row : json.path("terms")) {
      Place place = placeOf.apply(row);
      errors.terms.put(
          place,
          new Inference.Term(
              place.index(),
              row.path("term").asText(),
              row.path("estimate").asDouble(),
              row.path("standardError").asDouble(Double.NaN)));
    }
    for (JsonNode row : json.path("omissions")) {
      Place place = placeOf.apply(row);
      Inference.Reason reason =
          Inference.Reason.valueOf(row.path("reason").asText().toUpperCase(Locale.ROOT));
      double coefficient =
          row.path("coefficient")
              .asDouble(
                  reason == Inference.Reason.ALIASED
                      ? 0
                      : inModel(saved.model(), place, errors.referenceClass));
      errors.omitted.put(
          place,
          new Inference.Omission(
              place.label(), place.index(), row.path("term").asText(), reason, coefficient));
    }
    return errors;
  }

  private static double inModel(LogisticRegressionModel model, Place place, int referenceClass) {
    IntToDoubleFunction inRow =
        row ->
            place.index() < 0
                ? model.interceptVector().apply(row)
                : model.coefficientMatrix().apply(row, place.index());
    return model.coefficientMatrix().numRows() == 1
        ? inRow.applyAsDouble(0)
        : inRow.applyAsDouble(place.label()) - inRow.applyAsDouble(referenceClass);
  }

  boolean valid() {
    return whyNone == null;
  }

  @Nullable String whyNone() {
    return whyNone;
  }

  /** -1 if there are no figures. */
  int referenceClass() {
    return referenceClass;
  }

  double deviance() {
    return deviance;
  }

  double aic() {
    return aic;
  }

  boolean hasOmissions() {
    return !omitted.isEmpty();
  }

  Inference.@Nullable Term term(int label, int index) {
    return terms.get(new Place(label, index));
  }

  Inference.@Nullable Omission omission(int label, int index) {
    return omitted.get(new Place(label, index));
  }

  /** The deviance and what was set aside, or else why there are no figures. */
  String describe(List<String> classes, boolean multinomial) {
    if (whyNone != null) {
      return "No standard errors. " + Summary.withFlags(whyNone);
    }
    return "Deviance "
        + Text.number(deviance, 8)
        + ", AIC "
        + Text.number(aic, 8)
        + "."
        + (multinomial
            ? " The terms are log-odds against the class "
                + Text.quote(classes.get(referenceClass))
                + "."
            : "")
        + listed(Inference.Reason.ALIASED, " Aliased, since the terms before them imply them: ")
        + listed(
            Inference.Reason.SEPARATES,
            " Without a finite estimate, since they separate the classes: ");
  }

  private String listed(Inference.Reason reason, String introduction) {
    List<String> names =
        omitted.values().stream()
            .filter(term -> term.reason() == reason)
            .map(Inference.Omission::name)
            .distinct()
            .toList();
    return names.isEmpty() ? "" : introduction + Text.list(names) + ".";
  }
}
