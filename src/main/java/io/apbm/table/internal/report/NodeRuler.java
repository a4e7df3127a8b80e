package io.apbm.table.internal.report;

import io.apbm.model.internal.cell.Input;
import io.apbm.model.internal.effect.Axis;
import io.apbm.model.internal.effect.Knots;
import io.apbm.model.internal.message.Text;
import io.apbm.table.internal.review.EffectView;
import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.commons.lang3.StringUtils;

/**
 * Lays the nodes of one axis along a line of pixels. Amounts come first, and then the levels that
 * have rows.
 *
 * @param nodes that are shown, in order
 * @param amounts how many of those are joined
 * @param evenly whether the knots are evenly spaced, since in their true places most would lie in a
 *     corner
 */
record NodeRuler(Axis axis, int[] nodes, double[] pixels, int amounts, boolean evenly) {
  /** The most room that a level takes beside a curve. */
  private static final double SLOT = 56;

  /** The share of the range below which the inner knots are too crowded to be read. */
  private static final double CROWDED = 0.25;

  /** For a plot with its knots in their true places, if those suit it. */
  static NodeRuler of(
      Axis axis, IntPredicate isShown, double start, double end, boolean mayBeTrue) {
    int amounts = axis instanceof Axis.Scale scale ? scale.knots().amounts() : 0;
    int[] nodes =
        EffectView.inOrder(
            axis,
            IntStream.range(0, axis.nodes()).filter(node -> node < amounts || isShown.test(node)));
    double[] pixels = new double[nodes.length];
    Arrays.setAll(pixels, at -> start + (end - start) * (at + 0.5) / nodes.length);
    if (!mayBeTrue || !axis.interpolates() || amounts < 2) {
      return new NodeRuler(axis, nodes, pixels, amounts, false);
    }
    double[] at = ((Axis.Scale) axis).knots().at();
    double range = at[amounts - 1] / 2 - at[0] / 2;
    boolean evenly =
        amounts > 5
            && !((Axis.Scale) axis).wraps()
            && at[amounts - 2] / 2 - at[1] / 2 < CROWDED * range;
    double slot = Math.min(SLOT, (end - start) / 2 / Math.max(1, nodes.length - amounts));
    double last = end - slot * (nodes.length - amounts);
    Arrays.setAll(
        pixels,
        place ->
            place >= amounts
                ? last + slot * (place - amounts + 1)
                : start
                    + (last - start)
                        * (evenly ? place / (amounts - 1.0) : (at[place] / 2 - at[0] / 2) / range));
    return new NodeRuler(axis, nodes, pixels, amounts, evenly);
  }

  /** Short, for a tick. */
  String label(int place, int mostLetters) {
    if (place < amounts && axis.interpolates()) {
      Knots knots = ((Axis.Scale) axis).knots();
      int digits = 3;
      while (digits < 17 && distinctLabels(knots.at(), digits) < amounts) {
        digits++;
      }
      double value = ((Axis.Scale) axis).shown(knots.at()[place]);
      return Text.number(value, Math.max(digits, Math.abs(value) >= 1e3 ? 4 : 0));
    }
    return StringUtils.abbreviate(
        axis.label(nodes[place]).replace(Input.MISSING_LEVEL, "missing").replace("exactly ", "= "),
        mostLetters);
  }

  private static long distinctLabels(double[] knots, int digits) {
    return Arrays.stream(knots).mapToObj(knot -> Text.number(knot, digits)).distinct().count();
  }

  /** Writes below the line as many labels as do not touch, from the last one back. */
  void drawTicks(Html page, double y) {
    double free = Double.POSITIVE_INFINITY;
    for (int place = nodes.length - 1; place >= 0; place--) {
      String label =
          axis instanceof Axis.Scale scale && !scale.hasOrder()
              ? StringUtils.left(label(place, 20), 3)
              : label(place, 20);
      double half = 3.5 * label.length() + 5;
      if (pixels[place] + half <= free) {
        page.markup(EffectPlot.TEXT, pixels[place], y, "middle", label);
        free = pixels[place] - half;
      }
    }
  }
}
