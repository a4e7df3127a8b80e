package io.apbm.model.internal;

import static io.apbm.model.internal.message.UsageException.refuseIf;

import io.apbm.model.internal.effect.Bins;
import io.apbm.model.internal.effect.Effect;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A trained model of a table: score = intercept + the sum of its effects. Every route of scoring,
 * and every report, derives from this.
 *
 * @param params of the training, as MLlib's model shows and encodes them
 * @param averages of each effect over the training rows, for each row of coefficients
 * @param scores of the training rows, as {@link Scorer#binnedScore} gives them; null if not known
 * @param isEdited whether its file was changed after it was written
 */
public record Model(
    Schema schema,
    Classifier classifier,
    Map<String, String> params,
    double[][] averages,
    @Nullable Bins scores,
    boolean isEdited) {
  /** Without the training rows, the average row has each number's mean and each reference level. */
  public static Model of(Schema schema, Classifier classifier, Map<String, String> params) {
    List<double[]> averages = new ArrayList<>();
    new TermNames(schema)
        .effects()
        .forEach(
            (first, effect) -> {
              double fill = Double.isNaN(effect.fill()) ? 0 : effect.fill();
              IntStream rows = IntStream.range(0, classifier.rows());
              averages.add(
                  rows.mapToDouble(row -> fill * classifier.coefficient(row, first)).toArray());
            });
    return new Model(schema, classifier, params, averages.toArray(double[][]::new), null, false);
  }

  /** With what its training rows showed. */
  public Model measured(double[][] ofEffects, Bins ofScores) {
    return new Model(schema, classifier, params, ofEffects, ofScores, isEdited);
  }

  public boolean hasIntercept() {
    return !"false".equals(params.get("fitIntercept"));
  }

  /**
   * The average of each effect that is dropped joins the intercept, so the mean score stays. The
   * name of a column stands for all effects that read it.
   */
  public Model without(List<String> dropped) {
    List<Effect> effects = schema.effects();
    List<String> names = effects.stream().map(Effect::name).toList();
    for (String name : dropped) {
      refuseIf(
          effects.stream().noneMatch(effect -> goesWith(name, effect)),
          "The model has no effect '{}'. Its effects are '{}'.",
          name,
          names);
    }
    Predicate<Effect> goes = effect -> dropped.stream().anyMatch(name -> goesWith(name, effect));
    refuseIf(effects.stream().allMatch(goes), "A model needs at least one effect.");
    List<Integer> kept = new ArrayList<>();
    List<Classifier.Slice> slices = new ArrayList<>();
    double[] intercepts = classifier.intercepts().clone();
    for (int at = 0, first = 0; at < names.size(); first += effects.get(at++).size()) {
      double[] average = averages[at];
      if (goes.test(effects.get(at))) {
        Arrays.setAll(intercepts, row -> intercepts[row] + average[row]);
      } else {
        kept.add(at);
        slices.add(classifier.slice(first, effects.get(at).size()));
      }
    }
    Schema smaller = schema.with(kept.stream().map(effects::get).toList());
    Map<String, String> stillTrue = new TreeMap<>(params);
    stillTrue.keySet().removeIf(name -> name.contains("Bounds") || name.equals("fitIntercept"));
    return new Model(
        smaller,
        Classifier.of(smaller.effects(), slices, intercepts, classifier.thresholds()),
        stillTrue,
        kept.stream().map(at -> averages[at]).toArray(double[][]::new),
        null,
        false);
  }

  private static boolean goesWith(String name, Effect effect) {
    return effect.name().equals(name)
        || effect.axes().stream().anyMatch(axis -> axis.input().name().equals(name));
  }
}
