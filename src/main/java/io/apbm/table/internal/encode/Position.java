package io.apbm.table.internal.encode;

import io.apbm.model.internal.cell.Input;
import io.apbm.model.internal.effect.Axis;
import io.apbm.model.internal.effect.Effect;
import io.apbm.model.internal.effect.Expression;
import io.apbm.model.internal.effect.Readings;
import java.util.List;

/**
 * A row's position on an axis as one term, counted from 1. It is how the solver gets its rows, and
 * is in no model.
 */
public record Position(Axis axis) implements Effect {
  @Override
  public List<Input> inputs() {
    return List.of(axis.input());
  }

  @Override
  public int size() {
    return 1;
  }

  @Override
  public String term(int at) {
    return axis.name();
  }

  @Override
  public Terms encode(Readings rows) {
    double[] positions = axis.positions(rows);
    return (entries, row) -> entries.add(0, 1 + positions[row]);
  }

  @Override
  public List<Expression> expressions() {
    return List.of();
  }
}
