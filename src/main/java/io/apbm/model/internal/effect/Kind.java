package io.apbm.model.internal.effect;

import io.apbm.model.internal.cell.Input;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.stream.Stream;

/** A kind of effect, which {@link ServiceLoader} finds. */
public interface Kind {
  /**
   * The columns of a training table that have no effect yet.
   *
   * @param offset the name of the one that is added to the score as it is, or empty
   * @param grids the axes of each curve and pair that is wanted
   */
  record Offer(
      List<Input> inputs,
      Map<String, Baseline> baselines,
      String offset,
      int hashSize,
      List<List<Axis>> grids) {
    public Stream<List<Axis>> grids(int axes) {
      return grids.stream().filter(grid -> grid.size() == axes);
    }

    public Offer withGrids(List<List<Axis>> others) {
      return new Offer(inputs, baselines, offset, hashSize, others);
    }

    public <T extends Input> Stream<T> of(Class<T> type) {
      return inputs.stream().filter(type::isInstance).map(type::cast);
    }

    public Baseline.Amounts amounts(Input.Numbers input) {
      return Objects.requireNonNull(Objects.requireNonNull(baselines.get(input.name())).amounts());
    }
  }

  /** That of its effects, within which it is declared. A {@code JsonTypeName} there names it. */
  default Class<?> type() {
    return getClass().getEnclosingClass();
  }

  /** Of the columns that it takes. */
  Stream<Effect> effectsOf(Offer offer);

  static List<Kind> installed() {
    List<Kind> kinds =
        ServiceLoader.load(Kind.class, Kind.class.getClassLoader()).stream()
            .map(ServiceLoader.Provider::get)
            .toList();
    if (kinds.isEmpty()) {
      throw new IllegalStateException(
          "The jar lacks META-INF/services. Keep it when you repackage.");
    }
    return kinds;
  }

  /**
   * In the order of their columns, and then the pairs. Each kind is offered the columns that those
   * before it left.
   */
  static List<Effect> effects(List<Kind> kinds, Offer offer) {
    Map<String, Integer> places = new HashMap<>();
    offer.inputs().forEach(input -> places.put(input.name(), places.size()));
    Set<String> taken = new HashSet<>();
    List<Effect> effects = new ArrayList<>();
    for (Kind kind : kinds) {
      List<Input> left =
          offer.inputs().stream().filter(input -> !taken.contains(input.name())).toList();
      kind.effectsOf(
              new Offer(left, offer.baselines(), offer.offset(), offer.hashSize(), offer.grids()))
          .forEach(effects::add);
      effects.forEach(effect -> effect.inputs().forEach(input -> taken.add(input.name())));
    }
    effects.sort(
        Comparator.comparingInt(
            effect ->
                effect.axes().size() > 1
                    ? places.size()
                    : places.getOrDefault(effect.inputs().get(0).name(), 0)));
    return List.copyOf(effects);
  }
}
