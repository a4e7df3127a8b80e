package io.apbm.model.internal.effect;

import static io.apbm.model.internal.message.UsageException.refuseIf;

import io.apbm.model.internal.cell.Input;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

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
    refuseIf(!(rise && finite && (steps || at.length > 0)), "knots must be finite, and rise.");
  }

  /** The nodes that stand for amounts. */
  public int amounts() {
    return at.length + (steps ? 1 : 0);
  }

  public int missing() {
    return amounts() + codes.length;
  }

  /** A column of floats has no -999.9, so the nearest float stands for such a code too. */
  private static double asFloat(double code) {
    return code == Math.rint(code) ? code : (float) code;
  }

  /** Adding sign bits beats a comparison or a binary search, whose branches cannot be predicted. */
  static int countUpTo(double value, double[] edges) {
    double withoutMinusZero = value + 0.0;
    long above = 0;
    for (double edge : edges) {
      above += Double.doubleToRawLongBits(withoutMinusZero - edge) >>> 63;
    }
    return edges.length - (int) above;
  }

  /** A node, plus the share of the way to the next. It is flat beyond the outer knots. */
  public double position(double value) {
    if (Double.isNaN(value)) {
      return missing();
    }
    for (int code = 0; code < codes.length; code++) {
      if (codes[code] == value || asFloat(codes[code]) == value) {
        return amounts() + code;
      }
    }
    int below = countUpTo(value, at);
    if (steps || below == 0) {
      return below;
    }
    // Halves, since a difference of large numbers may overflow.
    double low = at[below - 1] / 2;
    return below == at.length ? below - 1 : below - 1 + (value / 2 - low) / (at[below] / 2 - low);
  }

  /**
   * From its start to that of the next piece, the position is {@code base + (value / 2 - origin /
   * 2) * slope}.
   *
   * @param origin a knot, or 0 where the slope is 0
   */
  public record Piece(double start, double base, double origin, double slope) {}

  /**
   * {@link #position} of the numbers as straight pieces, the first of which starts at minus
   * infinity. A code is a piece one double wide.
   */
  public List<Piece> pieces() {
    DoubleStream ofCodes =
        Arrays.stream(codes)
            .flatMap(code -> DoubleStream.of(code, asFloat(code)))
            .flatMap(code -> DoubleStream.of(code, Math.nextUp(code)));
    DoubleStream starts =
        DoubleStream.concat(
            DoubleStream.of(Double.NEGATIVE_INFINITY),
            DoubleStream.concat(Arrays.stream(at), ofCodes));
    return starts
        .map(start -> start + 0.0)
        .sorted()
        .distinct()
        .mapToObj(
            start -> {
              int below = countUpTo(start, at);
              boolean isFlat =
                  steps || below == 0 || below == at.length || position(start) >= amounts();
              return isFlat
                  ? new Piece(start, position(start), 0, 0)
                  : new Piece(
                      start, below - 1, at[below - 1], 1 / (at[below] / 2 - at[below - 1] / 2));
            })
        .toList();
  }

  /** A value that belongs to this node alone; NaN for the missing one. */
  public double valueAt(int node) {
    if (node >= amounts()) {
      return node == missing() ? Double.NaN : codes[node - amounts()];
    }
    double start = !steps ? at[node] : node == 0 ? Double.NEGATIVE_INFINITY : at[node - 1];
    return isCode(start) ? Math.nextUp(start) : start;
  }

  private boolean isCode(double value) {
    return Arrays.stream(codes).anyMatch(code -> code == value || asFloat(code) == value);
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
      return (isCode(at[node]) ? "near " : "") + words.apply(at[node]);
    }
    String from = node == 0 ? "(-inf" : "[" + words.apply(at[node - 1]);
    return from + ", " + (node == at.length ? "inf" : words.apply(at[node])) + ")";
  }
}
