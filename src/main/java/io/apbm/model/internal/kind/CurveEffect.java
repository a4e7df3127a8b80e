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

/** A value at each node of a number or a time, joined by straight lines or as steps. */
@JsonTypeName("curve")
public record CurveEffect(Axis axis) implements Effect {
  @Override
  public List<Input> inputs() {
    return List.of(axis.input());
  }

  @Override
  public List<Axis> axes() {
    return List.of(axis);
  }

  @Override
  public int size() {
    return axis.nodes();
  }

  @Override
  public String term(int at) {
    return axis.name() + " at " + axis.label(at);
  }

  @Override
  public Terms encode(Readings rows) {
    double[] positions = axis.positions(rows);
    return (entries, row) -> entries.addShared(0, positions[row], 1);
  }

  @Override
  public List<Expression> expressions() {
    return List.of(new Expression.Lookup(axes()));
  }

  /** Makes such effects. */
  public static final class Maker implements Kind {
    @Override
    public Stream<Effect> effectsOf(Offer offer) {
      return offer.grids(1).map(axes -> new CurveEffect(axes.get(0)));
    }
  }
}
