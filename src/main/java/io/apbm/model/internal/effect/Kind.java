package io.apbm.model.internal.effect;

import com.fasterxml.jackson.databind.jsontype.NamedType;
import io.apbm.model.internal.cell.Input;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.ServiceLoader;
import java.util.stream.Stream;

/** A kind of effect, which {@link ServiceLoader} finds. */
public interface Kind {
  /**
   * The columns of a training table that have no effect yet.
   *
   * @param offset the name of the one that is added to the score as it is, or empty
   */
  record Offer(List<Input> inputs, Map<String, Baseline> baselines, String offset, int hashSize) {
    public <T extends Input> Stream<T> of(Class<T> type) {
      return inputs.stream().filter(type::isInstance).map(type::cast);
    }

    public Baseline.Amounts amounts(Input.Numbers input) {
      return Objects.requireNonNull(Objects.requireNonNull(baselines.get(input.name())).amounts());
    }
  }

  /** Its name in a model's file, and its class. */
  NamedType type();

  /** Of the columns that it takes. */
  Stream<Effect> effectsOf(Offer offer);

  static List<Kind> installed() {
    List<Kind> kinds =
        ServiceLoader.load(Kind.class, Kind.class.getClassLoader()).stream()
            .map(ServiceLoader.Provider::get)
            .toList();
    if (kinds.isEmpty()) {
      throw new IllegalStateException(
          "The jar lacks its META-INF/services. Keep that folder when you repackage it.");
    }
    return kinds;
  }

  /** In the order of their columns. Each kind is offered what those before it left. */
  static List<Effect> effects(List<Kind> kinds, Offer offer) {
    Map<String, Effect> owners = new HashMap<>();
    for (Kind kind : kinds) {
      List<Input> left =
          offer.inputs().stream().filter(input -> !owners.containsKey(input.name())).toList();
      kind.effectsOf(new Offer(left, offer.baselines(), offer.offset(), offer.hashSize()))
          .forEach(effect -> effect.inputs().forEach(input -> owners.put(input.name(), effect)));
    }
    return offer.inputs().stream()
        .map(input -> owners.get(input.name()))
        .filter(Objects::nonNull)
        .distinct()
        .toList();
  }
}
