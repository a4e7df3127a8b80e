package io.apbm.table.internal.rules;

import static io.apbm.model.internal.message.UsageException.refuseIf;

import io.apbm.ml.internal.additive.AdditiveSolution;
import io.apbm.ml.internal.additive.AdditiveSolution.Fitted;
import io.apbm.ml.internal.additive.Predictor;
import io.apbm.ml.internal.additive.Predictor.Role;
import io.apbm.model.internal.TermNames;
import io.apbm.model.internal.effect.Axis;
import io.apbm.model.internal.effect.Effect;
import io.apbm.model.internal.effect.Kind;
import io.apbm.model.internal.message.Text;
import io.apbm.table.internal.encode.Position;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A model of curves and pairs as the solver gets it, and the way back.
 *
 * @param columns whose terms are the columns of the solver's rows
 * @param predictors what each of those is for
 * @param pairs that the user named, by those columns
 * @param firstColumns of each effect of the schema without pairs
 */
public record EffectPlan(
    List<Effect> columns,
    List<Predictor> predictors,
    List<int[]> pairs,
    Map<Effect, Integer> firstColumns,
    Kind.Offer offer,
    List<Kind> kinds) {
  /** The rows are dense, so more would soon fill the executors. */
  private static final int MOST_COLUMNS = 5000;

  static EffectPlan of(TermRules terms, AxisRules axes, Kind.Offer offer, List<Kind> kinds) {
    EffectPlan plan =
        new EffectPlan(
            new ArrayList<>(), new ArrayList<>(), new ArrayList<>(), new HashMap<>(), offer, kinds);
    List<Effect> effects = terms.schema().effects();
    long width =
        effects.stream().mapToLong(effect -> effect.axes().isEmpty() ? effect.size() : 1).sum();
    refuseIf(
        width > MOST_COLUMNS,
        "--curves and --pairs take up to {} columns and elements of vectors, and the table has {}. Choose some with --features.",
        Text.whole(MOST_COLUMNS),
        Text.whole(width));
    double[] factors = terms.penaltyFactors();
    int offset = terms.offset();
    Map<String, Double> byColumn = new HashMap<>();
    new TermNames(terms.schema())
        .effects()
        .forEach(
            (first, effect) -> {
              plan.firstColumns.put(effect, plan.predictors.size());
              String name = effect.inputs().get(0).name();
              double[] own =
                  IntStream.range(first, first + effect.size())
                      .mapToDouble(at -> factors.length == 0 ? 1 : factors[at])
                      .toArray();
              if (effect.axes().isEmpty()) {
                plan.columns.add(effect);
                for (int at = 0; at < own.length; at++) {
                  plan.predictors.add(
                      new Predictor(
                          first + at == offset ? Role.OFFSET : Role.LINE,
                          null,
                          terms.asked().direction(name),
                          own[at],
                          false,
                          0));
                }
                axes.axes().stream()
                    .filter(axis -> effect.inputs().contains(axis.input()))
                    .forEach(axis -> plan.add(Role.PAIRS_ONLY, axis, own[0], terms.asked(), axes));
              } else {
                refuseIf(
                    Arrays.stream(own).distinct().count() > 1,
                    "With --curves or --pairs, a penalty factor is for the whole column '{}' and not for one of its terms.",
                    name);
                // The options find only the first effect of a time.
                plan.add(
                    Role.TABLE,
                    effect.axes().get(0),
                    byColumn.computeIfAbsent(name, unused -> own[0]),
                    terms.asked(),
                    axes);
              }
            });
    for (List<String> pair : terms.asked().pairs()) {
      plan.axesOf(pair.get(0))
          .forEach(
              first ->
                  plan.axesOf(pair.get(1))
                      .forEach(second -> plan.pairs.add(new int[] {first, second})));
    }
    return plan;
  }

  private void add(Role role, Axis axis, double factor, EffectOptions asked, AxisRules axes) {
    String name = axis.input().name();
    columns.add(new Position(axis));
    predictors.add(
        new Predictor(
            role,
            axis,
            asked.direction(name),
            factor,
            asked.isSearched(name),
            axes.spikes().getOrDefault(axis, 0)));
  }

  private IntStream axesOf(String column) {
    return IntStream.range(0, predictors.size())
        .filter(
            at ->
                predictors.get(at).axis() != null
                    && predictors.get(at).requiredAxis().input().name().equals(column));
  }

  /** The model's effects, with the pairs that the fit has. */
  public List<Effect> effectsOf(AdditiveSolution solution) {
    Stream<List<Axis>> found =
        solution.effects().stream().map(Fitted::axes).filter(axes -> axes.size() > 1);
    return Kind.effects(
        kinds, offer.withGrids(Stream.concat(offer.grids().stream(), found).toList()));
  }

  /**
   * What the fit has for one of those: one result, or one for each term of an effect without axes.
   */
  public List<Fitted> resultsOf(Effect effect, AdditiveSolution solution) {
    int first = firstColumns.getOrDefault(effect, -1);
    int end = first + (effect.axes().isEmpty() ? effect.size() : 1);
    return solution.effects().stream()
        .filter(
            of ->
                effect.axes().size() > 1
                    ? of.axes().equals(effect.axes())
                    : of.columns().length == 1 && of.columns()[0] >= first && of.columns()[0] < end)
        .toList();
  }
}
