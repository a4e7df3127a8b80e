package io.apbm.model.internal.effect;

import io.apbm.model.internal.cell.Input;
import java.util.List;

/** One term or a run of them, as a short tree that each target prints in its own way. */
public sealed interface Expression {
  /** The number of its terms. */
  default int size() {
    return 1;
  }

  /** A column's number, which is null if it is missing. */
  record Value(Input.Numbers input) implements Expression {}

  record Literal(double value) implements Expression {}

  /** Arithmetic or a comparison: + - * / or {@code <}. It is null if an operand is. */
  record Operation(Expression left, char operator, Expression right) implements Expression {}

  record Case(Expression condition, Expression then, Expression otherwise) implements Expression {}

  /** The fallback where the value is null. */
  record OrElse(Expression value, Expression fallback) implements Expression {}

  /** A term for each level but the reference, which is 1 for the row's own. */
  record Indicators(Input.Categories input) implements Expression {
    @Override
    public int size() {
      return input.levels().size();
    }
  }

  /** So many terms. Each counts the columns whose position, '=' and word have its Murmur3 hash. */
  record Buckets(List<Input.Words> inputs, @Override int size) implements Expression {}

  /** A term for each element. */
  record Elements(Input.Vectors input) implements Expression {
    @Override
    public int size() {
      return input.size();
    }
  }

  /**
   * A time's seconds over the unit, plus the shift. With a period, it is in the one that begins at
   * the origin.
   */
  record Clock(Input.Times input, double unit, double shift, double period, double origin)
      implements Expression {}

  /**
   * A term for each node of one axis, or for each two nodes of two, which is the row's share in it.
   * They are too many for columns, so a target looks their coefficients up.
   */
  record Lookup(List<Axis> axes) implements Expression {
    @Override
    public int size() {
      return axes.stream().mapToInt(Axis::nodes).reduce(1, (a, b) -> a * b);
    }
  }
}
