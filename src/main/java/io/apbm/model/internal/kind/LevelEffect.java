package io.apbm.model.internal.kind;

import com.fasterxml.jackson.annotation.JsonTypeName;
import io.apbm.model.internal.cell.Input;
import io.apbm.model.internal.effect.Axis;
import io.apbm.model.internal.effect.Effect;
import io.apbm.model.internal.effect.Expression;
import io.apbm.model.internal.effect.Kind;
import io.apbm.model.internal.effect.Readings;
import java.util.List;
import java.util.stream.Stream;

/** A term for each level of a category but the reference. */
@JsonTypeName("category")
public record LevelEffect(Input.Categories input) implements Effect {
  @Override
  public List<Input> inputs() {
    return List.of(input);
  }

  @Override
  public int size() {
    return input.levels().size();
  }

  @Override
  public String term(int at) {
    return input.name() + " = " + input.levels().get(at);
  }

  @Override
  public String reference() {
    return input.reference();
  }

  @Override
  public List<Axis> axes() {
    return List.of(new Axis.OfLevels(input, input.levels()));
  }

  @Override
  public Terms encode(Readings rows) {
    int[] places = rows.places(input);
    int reference = size();
    return (entries, row) -> entries.add(places[row], places[row] == reference ? 0 : 1);
  }

  @Override
  public List<Expression> expressions() {
    return List.of(new Expression.Indicators(input));
  }

  /** Makes such effects. */
  public static final class Maker implements Kind {

    @Override
    public Stream<Effect> effectsOf(Offer offer) {
      return offer.of(Input.Categories.class).map(LevelEffect::new);
    }
  }
}
