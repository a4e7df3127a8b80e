package io.apbm.model.internal.effect;

import io.apbm.model.internal.cell.Input;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.ServiceLoader;
import java.util.stream.Stream;
import org.apache.commons.collections4.IterableUtils;
import org.apache.commons.lang3.Validate;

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

  /** That of its effects, within which it is declared. A {@code JsonTypeName} there names it. */
  default Class<?> type() {
    return getClass().getEnclosingClass();
  }

  /** Of the columns that it takes. */
  Stream<Effect> effectsOf(Offer offer);

  static List<Kind> installed() {
    var kinds = IterableUtils.toList(ServiceLoader.load(Kind.class, Kind.class.getClassLoader()));
    return Validate.notEmpty(kinds, "The jar lacks META-INF/services. Keep it when you repackage.");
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
    Stream<String> names = offer.inputs().stream().map(Input::name);
    return names.filter(owners::containsKey).map(owners::get).distinct().toList();
  }
}
