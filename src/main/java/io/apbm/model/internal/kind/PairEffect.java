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

/**
 * What two columns add together, on top of their own effects: a value for each two of their nodes.
 */
@JsonTypeName("pair")
public record PairEffect(Axis first, Axis second) implements Effect {
  @Override
  public List<Input> inputs() {
    return Stream.of(first.input(), second.input()).distinct().toList();
  }

  @Override
  public List<Axis> axes() {
    return List.of(first, second);
  }

  @Override
  public int size() {
    return first.nodes() * second.nodes();
  }

  @Override
  public String term(int at) {
    return name()
        + " at "
        + first.label(at / second.nodes())
        + " x "
        + second.label(at % second.nodes());
  }

  @Override
  public Terms encode(Readings rows) {
    double[] downs = first.positions(rows);
    double[] acrosses = second.positions(rows);
    int width = second.nodes();
    return (entries, row) -> {
      int down = (int) downs[row];
      double share = downs[row] - down;
      entries.addShared(down * width, acrosses[row], 1 - share);
      entries.addShared((down + 1) * width, acrosses[row], share);
    };
  }

  @Override
  public List<Expression> expressions() {
    return List.of(new Expression.Lookup(axes()));
  }

  /** Makes such effects. */
  public static final class Maker implements Kind {
    @Override
    public Stream<Effect> effectsOf(Offer offer) {
      return offer.grids(2).map(axes -> new PairEffect(axes.get(0), axes.get(1)));
    }
  }
}
