package io.apbm.table.internal.review;

import io.apbm.ml.internal.additive.AdditiveSolution.Fitted;
import io.apbm.model.internal.Model;
import io.apbm.model.internal.effect.Effect;
import io.apbm.model.internal.message.Message;
import io.apbm.optim.internal.linalg.Vec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What drives a model.
 *
 * @param effects the largest first, without the offset
 * @param intercepts those that go with the centred effects
 * @param averages what centring took from each of the model's effects
 * @param hint what curves would add to a linear model; null if nothing clearly
 * @param smoothing null for a linear model
 */
public record Review(
    List<EffectView> effects,
    double[] intercepts,
    double[][] averages,
    @Nullable Message hint,
    @Nullable Smoothing smoothing) {
  /**
   * Chi-squared that chance gives less than once in a million, with up to 10 degrees of freedom and
   * with 1.
   */
  private static final double CURVED = 47;

  private static final double TELLING = 24;

  /** The gain in mean log loss below which it is not worth a word, however sure. */
  private static final double LEAST_GAIN = 2e-4;

  /** Of a model whose rows are not at hand. */
  public static Review of(Model model) {
    return of(model, new ReviewPlan(model.classifier(), 0, List.of(), 1, ""), null, null);
  }

  public static Review of(
      Model model, ReviewPlan plan, @Nullable ReviewTally measured, @Nullable Smoothing smoothing) {
    ReviewTally tally = plan.parts().isEmpty() ? null : measured;
    double[] intercepts = model.classifier().intercepts().clone();
    double[][] averages = model.averages().clone();
    List<EffectView> views = new ArrayList<>();
    List<Effect> effects = model.schema().effects();
    for (int at = 0, first = 0; at < effects.size(); first += effects.get(at++).size()) {
      if (!effects.get(at).name().equals(plan.offset())) {
        List<Fitted> results = smoothing == null ? List.of() : smoothing.results().get(at);
        EffectView view = new ViewBuilder(model, at, first, tally, results).build();
        views.add(view);
        averages[at] = view.averages();
        Vec.addTo(intercepts, 1, view.averages());
      }
    }
    views.sort(Comparator.comparingDouble(view -> -view.importance()));
    return new Review(
        views, intercepts, averages, tally == null ? null : hint(effects, tally), smoothing);
  }

  private static @Nullable Message hint(List<Effect> effects, ReviewTally tally) {
    List<String> curved = failing(effects, tally, LineTest::ofCurve, CURVED);
    List<String> telling = failing(effects, tally, LineTest::ofGaps, TELLING);
    Message ofCurves = Message.of(curved.isEmpty() ? "" : "Clearly curved: '{}'. ", curved);
    Message ofGaps =
        Message.of(telling.isEmpty() ? "" : "Being missing tells something in '{}'. ", telling);
    return curved.isEmpty() && telling.isEmpty()
        ? null
        : Message.of("{}{}--curves auto would model that.", ofCurves, ofGaps);
  }

  /** The clearest first. */
  private static List<String> failing(
      List<Effect> effects, ReviewTally tally, ToDoubleFunction<LineTest> test, double threshold) {
    double[] statistics =
        Arrays.stream(tally.tests)
            .mapToDouble(tests -> Arrays.stream(tests).mapToDouble(test).max().orElse(0))
            .toArray();
    return IntStream.range(0, statistics.length)
        .filter(at -> statistics[at] > Math.max(threshold, 2 * LEAST_GAIN * tally.sampledWeight()))
        .boxed()
        .sorted(Comparator.comparingDouble(at -> -statistics[at]))
        .map(at -> effects.get(at).name())
        .toList();
  }

  /**
   * By column, the largest first: its own effects, and an equal share of each that it has with
   * others.
   */
  public Map<String, Double> columns() {
    Map<String, Double> sums = new LinkedHashMap<>();
    effects.forEach(
        view ->
            view.effect()
                .inputs()
                .forEach(
                    input ->
                        sums.merge(
                            input.name(),
                            view.importance() / view.effect().inputs().size(),
                            Double::sum)));
    Map<String, Double> ranked = new LinkedHashMap<>();
    sums.entrySet().stream()
        .sorted(Comparator.comparingDouble(sum -> -sum.getValue()))
        .forEachOrdered(sum -> ranked.put(sum.getKey(), sum.getValue()));
    return ranked;
  }
}
