package io.apbm.table.internal.export;

import io.apbm.model.internal.cell.Input;
import java.util.List;

/**
 * What a language must express to score a model. A value is a column of doubles, in which a missing
 * one is null or NaN and spreads through arithmetic, or else a column of conditions.
 */
interface Target<V> {
  /** For messages. */
  String name();

  /** A duration is its seconds. */
  V number(Input.Numbers input, boolean isDuration);

  /** From 1970, on the clock of the input's zone. */
  V seconds(Input.Times input);

  /** The place that the row's text has in the table. */
  V place(Input.Categories input, LevelTable table);

  V dot(Input.Vectors input, double[] coefficients);

  /** NaN stands for a missing value. */
  V literal(double value);

  /** One of + - * / or the comparisons {@code <} and =, which a missing value never meets. */
  V operation(V left, char operator, V right);

  V where(V condition, V then, V otherwise);

  V orElse(V value, V fallback);

  V floor(V value);

  V exp(V value);

  V greatest(List<V> values);

  /** From its start to that of the next, a function is {@code base + (x - origin) * slope}. */
  record Piece(double start, double base, double origin, double slope) {}

  /** The first piece starts at minus infinity. */
  V piecewise(V x, List<Piece> pieces, double ofMissing);

  /** Counted from 0. */
  V pick(double[] table, V place);

  /**
   * The same value, worked out once however often it is used. The role is a plain word for its
   * name.
   */
  V shared(String role, V value);
}
