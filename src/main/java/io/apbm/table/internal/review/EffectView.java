package io.apbm.table.internal.review;

import io.apbm.model.internal.cell.Cells;
import io.apbm.model.internal.cell.DecimalMark;
import io.apbm.model.internal.effect.Axis;
import io.apbm.model.internal.effect.Effect;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.lang3.StringUtils;

/**
 * One effect as the reports show it. A figure that is not known is NaN.
 *
 * @param axes of the values; a line has its least, mean and greatest number as knots, and a vector
 *     or a hash has none
 * @param importance the mean absolute contribution to the log-odds, from its mean
 * @param freedom its effective degrees of freedom
 * @param averages what centring took from the values, by row of coefficients
 * @param values by row of coefficients and node, centred over the training rows
 * @param errors their standard errors
 * @param weights of the training rows, by class and node
 */
public record EffectView(
    Effect effect,
    List<Axis> axes,
    double importance,
    double freedom,
    double[] averages,
    double[][] values,
    double[][] errors,
    double[][] weights) {
  /** The band is at 95%. */
  private static final double BAND = 1.959964;

  private static final Pattern DIGITS = Pattern.compile("\\d+");
  private static final List<String> CALENDAR =
      List.of(
          "jan feb mar apr may jun jul aug sep oct nov dec mon tue wed thu fri sat sun".split(" "));

  public double lower(int row, int node) {
    return values[row][node] - BAND * errors[row][node];
  }

  public double upper(int row, int node) {
    return values[row][node] + BAND * errors[row][node];
  }

  public double rows(int node) {
    return Arrays.stream(weights).mapToDouble(ofClass -> ofClass[node]).sum();
  }

  /** The share of those rows that have the class of this row of coefficients. */
  public double eventRate(int row, int node) {
    return weights[row + weights.length - values.length][node] / rows(node);
  }

  /** The node of one axis at a node of the effect. */
  public int nodeOn(int axis, int node) {
    return axis == axes.size() - 1 ? node % axes.get(axis).nodes() : node / axes.get(1).nodes();
  }

  /** In their natural order. Of more levels than this, the commonest and the reference. */
  public int[] nodes(int mostLevels) {
    if (axes.size() == 2) {
      int width = axes.get(1).nodes();
      int[] across = inOrder(axes.get(1), IntStream.range(0, width));
      return Arrays.stream(inOrder(axes.get(0), IntStream.range(0, axes.get(0).nodes())))
          .flatMap(down -> Arrays.stream(across).map(node -> down * width + node))
          .toArray();
    }
    int last = values[0].length - 1;
    if (last <= mostLevels || axes.get(0) instanceof Axis.Scale) {
      return last < 0 ? new int[0] : inOrder(axes.get(0), IntStream.rangeClosed(0, last));
    }
    double[] rows = IntStream.range(0, last).mapToDouble(this::rows).toArray();
    IntStream commonest =
        IntStream.range(0, last)
            .boxed()
            .sorted(Comparator.comparingDouble(node -> -rows[node]))
            .limit(mostLevels)
            .mapToInt(node -> node)
            .sorted();
    return inOrder(axes.get(0), IntStream.concat(commonest, IntStream.of(last)));
  }

  /**
   * Numbers go by their value, also within a word, and months and weekdays by the calendar. Names
   * in brackets come last.
   */
  public static int[] inOrder(Axis axis, IntStream nodes) {
    if (axis instanceof Axis.Scale) {
      return nodes.toArray();
    }
    Map<Integer, String> labels =
        nodes
            .boxed()
            .collect(
                Collectors.toMap(
                    node -> node,
                    node -> Cells.fold(axis.label(node)),
                    (a, b) -> a,
                    LinkedHashMap::new));
    Predicate<String> isOurs = label -> label.matches("\\([a-z]+\\).*");
    boolean areDates =
        labels.values().stream()
            .filter(isOurs.negate())
            .allMatch(label -> CALENDAR.contains(StringUtils.left(label, 3)));
    Comparator<String> order =
        Comparator.<String, Boolean>comparing(isOurs::test)
            .thenComparingDouble(
                label ->
                    areDates
                        ? CALENDAR.indexOf(StringUtils.left(label, 3))
                        : DecimalMark.POINT.parsePlain(label))
            .thenComparing(
                label ->
                    DIGITS
                        .matcher(label)
                        .replaceAll(digits -> StringUtils.leftPad(digits.group(), 20, '0')));
    return labels.entrySet().stream()
        .sorted(Map.Entry.comparingByValue(order))
        .mapToInt(Map.Entry::getKey)
        .toArray();
  }
}
