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
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToIntFunction;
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
  }

  boolean isEmpty() {
    return lookups.isEmpty();
  }

  /** The numbers that the scales place, as an array. */
  String values(Function<Expression, String> inSql) {
    return scales.stream()
        .map(scale -> inSql.apply(scale.value()))
        .collect(Collectors.joining(", ", "array(", ")"));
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
            scales.isEmpty() ? "array()" : Sql.map(values, scales.size(), onScale()),
            ofLevels.collect(Collectors.joining(", ")));
  }

  /** Of the value x on the scale i. */
  private String onScale() {
    List<Double> numbers = new ArrayList<>();
    List<Integer> starts = new ArrayList<>();
    for (Axis.Scale scale : scales) {
      starts.add(numbers.size());
      Stream.of(scale.knots().at(), scale.knots().codes())
          .flatMapToDouble(Arrays::stream)
          .forEach(numbers::add);
    }
    // An array cannot be empty.
    numbers.add(0.0);
    String all = Sql.array(numbers.stream(), "DOUBLE");
    String start = Sql.array(starts.stream(), "INT") + "[i]";
    String count = each(knots -> knots.at().length);
    String code =
        "array_position(slice(%s, %s + %s + 1, %s), x)"
            .formatted(all, start, count, each(knots -> knots.codes().length));
    String below = "size(filter(slice(%s, %s + 1, %s), e -> e <= x))".formatted(all, start, count);
    String low = "%s[%s + k - 1] / 2".formatted(all, start);
    String among =
        "CASE WHEN %s = 1 OR k = 0 THEN k WHEN k = %s THEN k - 1 ELSE k - 1 + (x / 2 - %s) / (%s[%s + k] / 2 - %3$s) END"
            .formatted(each(knots -> knots.steps() ? 1 : 0), count, low, all, start);
    return "CASE WHEN x IS NULL THEN %s WHEN %s > 0 THEN %s + %2$s - 1 ELSE %s END"
        .formatted(each(Knots::missing), code, each(Knots::amounts), Sql.let("k", below, among));
  }

  private String each(ToIntFunction<Knots> figure) {
    return Sql.array(scales.stream().map(scale -> figure.applyAsInt(scale.knots())), "INT") + "[i]";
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
                between("a", node -> across.apply(start + " + " + width + " * " + node)));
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
            valueAt.apply("int(ceil(" + position + "))"));
  }
}
