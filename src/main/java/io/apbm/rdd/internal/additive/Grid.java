package io.apbm.rdd.internal.additive;

import java.io.Serializable;
import java.util.Arrays;

/**
 * How one effect turns a row into entries of its table: by the nodes of one side or two, or without
 * a side as a line, whose one entry is {@code (cell - shift) * scale}.
 *
 * @param column of a line; -1 for the intercept, whose entry is 1
 */
public record Grid(Side[] sides, int column, double shift, double scale) implements Serializable {
  public static final Grid INTERCEPT = line(-1, 0, 1);

  public static Grid line(int column, double shift, double scale) {
    return new Grid(new Side[0], column, shift, scale);
  }

  public static Grid of(Side... sides) {
    return new Grid(sides, -1, 0, 1);
  }

  public int nodes() {
    return Arrays.stream(sides).mapToInt(Side::nodes).reduce(1, (a, b) -> a * b);
  }

  /** How many a row has. */
  public int entries() {
    return Arrays.stream(sides).mapToInt(Side::entries).reduce(1, (a, b) -> a * b);
  }
}
