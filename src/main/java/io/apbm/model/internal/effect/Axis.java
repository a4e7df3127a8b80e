package io.apbm.model.internal.effect;

import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import io.apbm.model.internal.cell.Input;
import io.apbm.model.internal.message.Text;
import java.io.Serializable;
import java.time.DayOfWeek;
import java.time.format.TextStyle;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Places each row of one column among some nodes. An effect is a table of values at the nodes of
 * its axes, and is linear between neighbouring knots.
 */
@JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "of")
@JsonSubTypes({
  @JsonSubTypes.Type(value = Axis.OfNumber.class, name = "number"),
  @JsonSubTypes.Type(value = Axis.OfTime.class, name = "time"),
  @JsonSubTypes.Type(value = Axis.OfLevels.class, name = "category")
})
public sealed interface Axis extends Serializable {
  Input input();

  default String name() {
    return input().name();
  }

  int nodes();

  String label(int node);

  /** Of each row: a node, plus the share of the way to the next. */
  double[] positions(Readings rows);

  /** Whether a row may lie between two nodes. */
  default boolean interpolates() {
    return false;
  }

  /** An axis whose rows have a number. */
  sealed interface Scale extends Axis {
    Knots knots();

    Scale with(Knots others);

    /** NaN where it is missing. */
    double[] values(Readings rows);

    /** The same, for a target that cannot run this code. */
    Expression value();

    /** Whether it ends where it began: its last knot is the first one, a period later. */
    default boolean wraps() {
      return false;
    }

    /** A knot as people know it: on a cycle, within the first period. */
    default double shown(double value) {
      return value;
    }

    /** Whether neighbouring nodes should have similar values. */
    default boolean hasOrder() {
      return true;
    }

    @Override
    default int nodes() {
      return knots().missing() + 1;
    }

    @Override
    default double[] positions(Readings rows) {
      return Arrays.stream(values(rows)).map(knots()::position).toArray();
    }

    @Override
    default boolean interpolates() {
      return !knots().steps();
    }
  }

  /** A column's number. */
  record OfNumber(Input.Numbers input, Knots knots) implements Scale {
    @Override
    public Scale with(Knots others) {
      return new OfNumber(input, others);
    }

    @Override
    public double[] values(Readings rows) {
      return rows.numbers(input);
    }

    @Override
    public Expression value() {
      return new Expression.Value(input);
    }

    @Override
    public String label(int node) {
      return knots.label(node, Text::exact);
    }
  }

  /** One part of a column's date or time. */
  record OfTime(Input.Times input, TimePart part, Knots knots) implements Scale {
    @Override
    public String name() {
      return input.name() + " (" + part.title + ")";
    }

    @Override
    public Scale with(Knots others) {
      return new OfTime(input, part, others);
    }

    @Override
    public boolean wraps() {
      return part.period > 0 && !knots.steps();
    }

    @Override
    public boolean hasOrder() {
      return part != TimePart.WEEKDAY;
    }

    @Override
    public double shown(double value) {
      return wraps() ? value % part.period : value;
    }

    private double origin() {
      return wraps() ? knots.at()[0] : 0;
    }

    @Override
    public double[] values(Readings rows) {
      double origin = origin();
      return Arrays.stream(rows.seconds(input)).map(seconds -> part.of(seconds, origin)).toArray();
    }

    @Override
    public Expression value() {
      return new Expression.Clock(input, part.unit, part.shift, part.period, origin());
    }

    @Override
    public String label(int node) {
      return hasOrder() || node >= DayOfWeek.values().length
          ? knots.label(node, value -> Text.number(shown(value), part == TimePart.TREND ? 8 : 5))
          : DayOfWeek.of(node + 1).getDisplayName(TextStyle.FULL, Locale.ENGLISH);
    }
  }

  /**
   * A node for each kept level, one for the other levels if there are any, and last the reference.
   */
  record OfLevels(Input.Categories input, List<String> kept) implements Axis {
    @Override
    public int nodes() {
      return Math.min(kept.size() + 1, input.levels().size()) + 1;
    }

    @Override
    public String label(int node) {
      return node < kept.size()
          ? kept.get(node)
          : node == nodes() - 1 ? input.reference() : "(other)";
    }

    /** The node of each place among the input's levels. */
    public int[] nodesOfPlaces() {
      Map<String, Integer> nodes = new HashMap<>();
      kept.forEach(level -> nodes.put(level, nodes.size()));
      IntStream ofLevels =
          input.levels().stream().mapToInt(level -> nodes.getOrDefault(level, kept.size()));
      return IntStream.concat(ofLevels, IntStream.of(nodes() - 1)).toArray();
    }

    @Override
    public double[] positions(Readings rows) {
      return rows.nodes(this).asDoubleStream().toArray();
    }
  }
}
