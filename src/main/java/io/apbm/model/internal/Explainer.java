package io.apbm.model.internal;

import io.apbm.model.internal.cell.Input;
import io.apbm.model.internal.effect.Effect;
import io.apbm.model.internal.effect.Entries;
import io.apbm.model.internal.message.FreeNames;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Splits a row's score into what each effect and each column adds against the average row. */
public final class Explainer implements Serializable {
  /** A column, and what it adds to the log-odds. */
  public record Reason(int column, double amount) {}

  private final Classifier model;
  private final double[][] averages;
  private final List<String> columns;

  /** Of each effect: the end of its terms, and the places of its columns. */
  private final int[] ends;

  private final int[][] columnsOf;

  public Explainer(Model table) {
    model = table.classifier();
    averages = table.averages();
    List<Effect> effects = table.schema().effects();
    ends = effects.stream().mapToInt(Effect::size).toArray();
    Arrays.parallelPrefix(ends, Integer::sum);
    // A hashed term belongs to no one column, so such an effect counts as a column itself.
    Map<String, Integer> places = new LinkedHashMap<>();
    columnsOf =
        effects.stream()
            .map(
                effect ->
                    effect.axes().isEmpty()
                        ? Stream.of(effect.name())
                        : effect.inputs().stream().map(Input::name))
            .map(
                names ->
                    names
                        .mapToInt(name -> places.computeIfAbsent(name, unused -> places.size()))
                        .toArray())
            .toArray(int[][]::new);
    columns = List.copyOf(places.keySet());
  }

  /** Those that a {@link Reason} may name. */
  public List<String> columns() {
    return columns;
  }

  /** The names of the {@link #contributions} to one score. */
  public static List<String> parts(Schema schema) {
    FreeNames free = new FreeNames(List.of());
    return Stream.concat(Stream.of("(intercept)"), schema.effects().stream().map(Effect::name))
        .map(free::take)
        .toList();
  }

  /**
   * For each row of coefficients: the average row's score, and then what each effect adds to it.
   */
  public double[][] contributions(Entries row) {
    double[][] parts = new double[model.rows()][1 + ends.length];
    for (int k = 0; k < parts.length; k++) {
      parts[k][0] = model.intercepts()[k];
      for (int effect = 0, entry = 0; effect < ends.length; effect++) {
        double sum = 0;
        for (; entry < row.count() && row.indices()[entry] < ends[effect]; entry++) {
          sum += row.values()[entry] * model.coefficient(k, row.indices()[entry]);
        }
        parts[k][1 + effect] = sum - averages[effect][k];
        parts[k][0] += averages[effect][k];
      }
    }
    return parts;
  }

  /**
   * The strongest first. A pair is shared equally between its columns. With a score for each class,
   * an amount is against the mean of the other classes.
   *
   * @param towards a class, to get only the columns that speak for it; or -1 for those of either
   *     sign, on the log-odds of the positive class or, of more than two, the predicted one
   */
  public List<Reason> reasons(double[][] contributions, int predicted, int towards, int count) {
    int rows = contributions.length;
    int label = towards >= 0 ? towards : rows > 2 ? predicted : 1;
    double[] amounts = new double[columns.size()];
    for (int k = 0; k < rows; k++) {
      double sign = rows == 1 ? 2 * label - 1 : k == label ? 1 : -1.0 / (rows - 1);
      for (int effect = 0; effect < ends.length; effect++) {
        for (int column : columnsOf[effect]) {
          amounts[column] += sign * contributions[k][1 + effect] / columnsOf[effect].length;
        }
      }
    }
    return IntStream.range(0, amounts.length)
        .filter(column -> towards >= 0 ? amounts[column] > 0 : amounts[column] != 0)
        .mapToObj(column -> new Reason(column, amounts[column]))
        .sorted(Comparator.comparingDouble(reason -> -Math.abs(reason.amount())))
        .limit(count)
        .toList();
  }
}
