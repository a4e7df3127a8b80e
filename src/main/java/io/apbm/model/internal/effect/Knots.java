package io.apbm.model.internal.effect;

import io.apbm.model.internal.cell.Input;
import java.io.Serializable;
import java.util.Arrays;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.Validate;

/**
 * Places a number among nodes: first the knots, or with steps the bands between them, then the
 * special codes, and last a node for a missing value.
 *
 * @param at strictly rising
 * @param steps whether a value belongs to one band, which includes its lower edge, and is not
 *     shared between two knots
 * @param codes numbers that stand for something other than an amount
 */
public record Knots(double[] at, boolean steps, double[] codes) implements Serializable {
  public Knots {
    boolean rise = IntStream.range(1, at.length).allMatch(next -> at[next - 1] < at[next]);
    boolean finite =
        Stream.of(at, codes).flatMapToDouble(Arrays::stream).allMatch(Double::isFinite);
    Validate.isTrue(rise && finite && (steps || at.length > 0), "knots must be finite, and rise.");
  }

  /** The nodes that stand for amounts. */
  public int amounts() {
    return at.length + (steps ? 1 : 0);
  }

  public int missing() {
    return amounts() + codes.length;
  }

  /** A node, plus the share of the way to the next. It is flat beyond the outer knots. */
  public double position(double value) {
    if (Double.isNaN(value)) {
      return missing();
    }
    for (int code = 0; code < codes.length; code++) {
      if (codes[code] == value) {
        return amounts() + code;
      }
    }
    // Counting beats a binary search, whose branches cannot be predicted.
    int below = 0;
    for (double knot : at) {
      below += knot <= value ? 1 : 0;
    }
    if (steps || below == 0) {
      return below;
    }
    // Halves, since a difference of large numbers may overflow.
    double low = at[below - 1] / 2;
    return below == at.length ? below - 1 : below - 1 + (value / 2 - low) / (at[below] / 2 - low);
  }

  /** A value that belongs to this node alone; NaN for the missing one. */
  public double valueAt(int node) {
    if (node >= amounts()) {
      return node == missing() ? Double.NaN : codes[node - amounts()];
    }
    return !steps ? at[node] : node == 0 ? Double.NEGATIVE_INFINITY : at[node - 1];
  }

  /** With the numbers in these words. */
  String label(int node, DoubleFunction<String> words) {
    if (node == missing()) {
      return Input.MISSING_LEVEL;
    }
    if (node >= amounts()) {
      return "exactly " + words.apply(valueAt(node));
    }
    if (!steps) {
      return words.apply(at[node]);
    }
    String from = node == 0 ? "(-inf" : "[" + words.apply(at[node - 1]);
    return from + ", " + (node == at.length ? "inf" : words.apply(at[node])) + ")";
  }
}
