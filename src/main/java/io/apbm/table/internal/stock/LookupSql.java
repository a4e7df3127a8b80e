package io.apbm.table.internal.stock;

import io.apbm.model.internal.Classifier;
import io.apbm.model.internal.Schema;
import io.apbm.model.internal.TermNames;
import io.apbm.model.internal.cell.Input;
import io.apbm.model.internal.effect.Axis;
import io.apbm.model.internal.effect.Expression;
import io.apbm.model.internal.effect.Knots;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.collections4.ListUtils;

/**
 * A model's curves and pairs in Spark SQL. Their knots and coefficients are arrays that one
 * function runs over, since an expression for each would take minutes to plan.
 */
final class LookupSql {
  /** The effects by their first terms. */
  private final Map<Integer, List<Axis>> lookups = new LinkedHashMap<>();

  private final List<Axis.Scale> scales = new ArrayList<>();
  private final List<Axis.OfLevels> levels = new ArrayList<>();

  LookupSql(Schema schema) {
    new TermNames(schema)
        .effects()
        .forEach(
            (first, effect) -> {
              if (effect.expressions().get(0) instanceof Expression.Lookup lookup) {
                lookups.put(first, lookup.axes());
              }
            });
    lookups.values().stream()
        .flatMap(List::stream)
        .distinct()
        .forEach(
            axis -> {
              if (axis instanceof Axis.Scale scale) {
                scales.add(scale);
              } else {
                levels.add((Axis.OfLevels) axis);
              }
            });
    scales.sort(Comparator.comparing(scale -> !(scale instanceof Axis.OfNumber)));
  }

  boolean isEmpty() {
    return lookups.isEmpty();
  }

  /**
   * The numbers that the scales place, as an array. Those of these inputs are picked from their
   * array, since an expression for each would be too much code for the JVM.
   */
  String values(List<Input> inputs, String array, Function<Expression, String> inSql) {
    List<Integer> places =
        scales.stream()
            .filter(Axis.OfNumber.class::isInstance)
            .map(scale -> inputs.indexOf(scale.input()))
            .toList();
    String picked =
        places.isEmpty()
            ? "array()"
            : Sql.let(
                "v", array, Sql.map(Sql.array(places.stream(), "INT"), places.size(), "v[x]"));
    return scales.stream()
        .skip(places.size())
        .map(scale -> inSql.apply(scale.value()))
        .collect(Collectors.joining(", ", "concat(" + picked + ", array(", "))"));
  }

  /**
   * An array of each axis's position, as {@link Knots#position} gives it, from the column of those
   * values and each category's place.
   */
  String positions(String values, Function<Input.Categories, String> places) {
    Stream<String> ofLevels =
        levels.stream()
            .map(
                axis ->
                    "%s[int(%s)]"
                        .formatted(
                            Sql.array(Arrays.stream(axis.nodesOfPlaces()).boxed(), "DOUBLE"),
                            places.apply(axis.input())));
    return "concat(%s, CAST(array(%s) AS ARRAY<DOUBLE>))"
        .formatted(
            scales.isEmpty() ? "array()" : onScales(values),
            ofLevels.collect(Collectors.joining(", ")));
  }

  /**
   * Each value finds its piece k among those of all scales. A missing one has the last of its
   * scale.
   */
  private String onScales(String values) {
    List<List<Knots.Piece>> byScale = scales.stream().map(scale -> scale.knots().pieces()).toList();
    List<Knots.Piece> pieces = new ArrayList<>();
    List<Integer> firsts = new ArrayList<>();
    for (int at = 0; at < scales.size(); at++) {
      firsts.add(pieces.size());
      pieces.addAll(byScale.get(at));
      pieces.add(new Knots.Piece(Double.NaN, scales.get(at).knots().missing(), 0, 0));
    }
    String found =
        "%s[i] + IF(x IS NULL, %s[i], %s)"
            .formatted(
                Sql.array(firsts.stream(), "INT"),
                Sql.array(byScale.stream().map(List::size), "INT"),
                search(byScale, 0, byScale.stream().mapToInt(List::size).max().orElseThrow()));
    Function<ToDoubleFunction<Knots.Piece>, String> of =
        figure -> Sql.array(pieces.stream().map(figure::applyAsDouble), "DOUBLE");
    return "zip_with(%s, %s, (x, k) -> %s[k] + coalesce((x * 0.5D - %s[k]) * %s[k], 0D))"
        .formatted(
            values,
            Sql.map(values, scales.size(), found),
            of.apply(Knots.Piece::base),
            of.apply(piece -> piece.origin() / 2),
            of.apply(Knots.Piece::slope));
  }

  /**
   * Which of these pieces of the scale i holds x. The binary search is written out, since a loop is
   * much slower. Spark puts NaN above all numbers.
   */
  private static String search(List<List<Knots.Piece>> byScale, int from, int to) {
    if (to - from == 1) {
      return String.valueOf(from);
    }
    int middle = (from + to) / 2;
    Stream<Double> starts =
        byScale.stream().map(own -> middle < own.size() ? own.get(middle).start() : Double.NaN);
    return "IF(x < %s[i], %s, %s)"
        .formatted(
            Sql.array(starts, "DOUBLE"),
            search(byScale, from, middle),
            search(byScale, middle, to));
  }

  /**
   * The sum of all their effects on one row of coefficients, from the column of those positions.
   */
  String sum(String positions, Classifier model, int row) {
    return Sql.let("p", positions, sum(1, model, row) + " + " + sum(2, model, row));
  }

  /** Of the effects with so many axes. */
  private String sum(int axes, Classifier model, int row) {
    List<Double> table = new ArrayList<>();
    List<Integer> starts = new ArrayList<>();
    List<List<Axis>> own = new ArrayList<>();
    lookups.forEach(
        (first, grid) -> {
          if (grid.size() == axes) {
            starts.add(table.size());
            own.add(grid);
            int size = grid.stream().mapToInt(Axis::nodes).reduce(1, (a, b) -> a * b);
            IntStream.range(first, first + size)
                .forEach(term -> table.add(model.coefficient(row, term)));
          }
        });
    if (own.isEmpty()) {
      return "0D";
    }
    String values = Sql.array(table.stream(), "DOUBLE");
    String start = Sql.array(starts.stream(), "INT") + "[i]";
    String width = Sql.array(own.stream().map(grid -> grid.get(axes - 1).nodes()), "INT") + "[i]";
    UnaryOperator<String> across =
        first -> between("b", node -> "%s[%s + %s]".formatted(values, first, node));
    String value =
        axes == 1
            ? across.apply(start)
            : Sql.let(
                "a",
                position(own, 0),
                between("a", node -> across.apply("%s + %s * (%s)".formatted(start, width, node))));
    return "aggregate(sequence(0, %s), 0D, (s, i) -> s + %s)"
        .formatted(own.size() - 1, Sql.let("b", position(own, axes - 1), value));
  }

  private String position(List<List<Axis>> grids, int side) {
    List<Axis> all = ListUtils.union(scales, levels);
    return "p[%s[i]]"
        .formatted(Sql.array(grids.stream().map(grid -> all.indexOf(grid.get(side))), "INT"));
  }

  /** Interpolates between the values at the nodes around a position. */
  private static String between(String position, UnaryOperator<String> valueAt) {
    return "(%2$s * (1 - (%1$s - int(%1$s))) + %3$s * (%1$s - int(%1$s)))"
        .formatted(
            position,
            valueAt.apply("int(" + position + ")"),
            valueAt.apply("int(%1$s) + IF(%1$s > int(%1$s), 1, 0)".formatted(position)));
  }
}
