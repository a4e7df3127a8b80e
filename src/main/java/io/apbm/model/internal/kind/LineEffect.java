package io.apbm.model.internal.kind;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonTypeName;
import io.apbm.model.internal.cell.Input;
import io.apbm.model.internal.effect.Effect;
import io.apbm.model.internal.effect.Expression;
import io.apbm.model.internal.effect.Kind;
import io.apbm.model.internal.effect.Readings;
import java.util.List;
import java.util.stream.Stream;

/** A straight line in a number: one term. */
@JsonTypeName("number")
public record LineEffect(Input.Numbers input, @JsonProperty double fill) implements Effect {
  @Override
  public List<Input> inputs() {
    return List.of(input);
  }

  @Override
  public int size() {
    return 1;
  }

  @Override
  public String term(int at) {
    return input.name();
  }

  @Override
  public Terms encode(Readings rows) {
    double[] numbers = rows.numbers(input);
    return (entries, row) -> entries.add(0, Double.isNaN(numbers[row]) ? fill : numbers[row]);
  }

  @Override
  public List<Expression> expressions() {
    return List.of(
        new Expression.OrElse(new Expression.Value(input), new Expression.Literal(fill)));
  }

  /** Makes such effects. */
  public static final class Maker implements Kind {

    @Override
    public Stream<Effect> effectsOf(Offer offer) {
      // A row that is scored without an offset has none.
      return offer
          .of(Input.Numbers.class)
          .map(
              of ->
                  new LineEffect(
                      of, of.name().equals(offer.offset()) ? 0 : offer.amounts(of).mean()));
    }
  }
}
