package io.apbm.table.internal.rules;

import static io.apbm.model.internal.message.UsageException.refuseIf;

import io.apbm.model.internal.cell.Cells;
import io.apbm.model.internal.cell.DecimalMark;
import io.apbm.model.internal.cell.Input;
import io.apbm.table.internal.batch.Table;
import io.apbm.table.internal.options.TableOption;
import io.apbm.table.internal.options.TableOptions;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.spark.sql.types.DataTypes;

/**
 * What the options ask of each column's effect, by the columns' names. What can be refused before
 * any row is read is refused at once.
 */
public final class EffectOptions {
  private static final String AUTO = "auto";

  /** Of one curve, so that its block of the Hessian stays small. */
  private static final int MOST_KNOTS = 200;

  private final Table table;
  private final TableOptions options;

  /** The columns that each option names. */
  private final Map<TableOption, Set<String>> named = new EnumMap<>(TableOption.class);

  private final Map<String, double[]> knots;
  private final Map<String, double[]> codes;
  private final List<List<String>> pairs = new ArrayList<>();
  private boolean searches;

  EffectOptions(Table table, TableOptions options) {
    this.table = table;
    this.options = options;
    for (TableOption option :
        List.of(
            TableOption.CURVES,
            TableOption.UNPAIRED,
            TableOption.INCREASING,
            TableOption.DECREASING,
            TableOption.STEPS,
            TableOption.TREND)) {
      Set<Integer> columns =
          option == TableOption.CURVES && curvesAll()
              ? Set.of()
              : Roles.columns(table, options, option);
      named.put(
          option,
          columns.stream().map(table.names()::get).collect(Collectors.toCollection(TreeSet::new)));
    }
    knots = numbersByColumn(TableOption.KNOTS);
    codes = numbersByColumn(TableOption.SPECIAL_CODES);
    readPairs(new ArrayDeque<>(options.texts(TableOption.PAIRS)));
    for (String column : named(TableOption.INCREASING)) {
      refuseIf(
          named(TableOption.DECREASING).contains(column),
          "'{}' cannot be in both --increasing and --decreasing.",
          column);
    }
    pairs.stream()
        .flatMap(List::stream)
        .forEach(
            column ->
                refuseIf(
                    direction(column) != 0,
                    "--pairs names '{}', which is in --increasing or --decreasing. A pair could turn its effect the wrong way.",
                    column));
    knots.forEach(
        (column, at) ->
            refuseIf(
                at.length < 2 && !hasSteps(column),
                "--knots: the curve of '{}' needs two knots or more.",
                column));
  }

  private boolean curvesAll() {
    return options.texts(TableOption.CURVES).stream()
        .map(String::strip)
        .map(Cells::fold)
        .toList()
        .equals(List.of(AUTO));
  }

  private String column(TableOption option, String name) {
    return table.names().get(table.column(option.flag(), name));
  }

  private Map<String, double[]> numbersByColumn(TableOption option) {
    Map<String, double[]> all = new TreeMap<>();
    for (String given : options.texts(option)) {
      int sign = given.lastIndexOf('=');
      double[] numbers =
          Stream.of(given.substring(sign + 1).split(",", -1))
              .map(String::strip)
              .mapToDouble(text -> DecimalMark.POINT.parsePlain(text) + 0.0)
              .toArray();
      refuseIf(
          sign < 0 || !Arrays.stream(numbers).allMatch(Double::isFinite),
          option.flag() + " takes a column and its numbers, such as age=18,65; not '{}'.",
          given);
      all.merge(column(option, given.substring(0, sign)), numbers, ArrayUtils::addAll);
    }
    all.replaceAll(
        (column, numbers) ->
            Arrays.stream(numbers)
                .map(number -> asStored(option, column, number))
                .sorted()
                .distinct()
                .toArray());
    all.forEach(
        (column, numbers) ->
            refuseIf(
                numbers.length > MOST_KNOTS,
                option.flag() + ": '{}' is over the limit of {} numbers.",
                column,
                MOST_KNOTS));
    named.put(option, all.keySet());
    return all;
  }

  /**
   * In a column of floats, a knot must not lie above its nearest float, and a large whole code is
   * that float.
   */
  private double asStored(TableOption option, String column, double number) {
    boolean isFloat =
        table.types().get(table.find(column).orElseThrow()).equals(DataTypes.FloatType);
    double stored = isFloat && Float.isFinite((float) number) ? (float) number : number;
    return option == TableOption.KNOTS
        ? Math.min(number, stored)
        : number == Math.rint(number) ? stored : number;
  }

  /**
   * A pair is two values that are columns, as from a list of lists, or one with a colon between
   * them.
   */
  private void readPairs(Deque<String> values) {
    Set<String> columns = new TreeSet<>();
    for (String value = values.poll(); value != null; value = values.poll()) {
      List<String> pair = splitAtColon(value);
      if (table.find(value).isPresent() && !values.isEmpty()) {
        pair = List.of(value, values.remove());
      } else if (Cells.fold(value.strip()).equals(AUTO)) {
        searches = true;
        continue;
      } else if (pair.isEmpty() && value.contains(",")) {
        String[] parts = value.split(",", 2);
        values.push(parts[1]);
        values.push(parts[0]);
        continue;
      }
      pair =
          (pair.isEmpty() ? List.of(value.split(":", -1)) : pair)
              .stream().map(name -> column(TableOption.PAIRS, name)).toList();
      refuseIf(
          pair.size() != 2 || pair.get(0).equals(pair.get(1)),
          "--pairs takes auto, or two different columns such as age:income; not '{}'.",
          value);
      if (!pairs.contains(pair) && !pairs.contains(List.of(pair.get(1), pair.get(0)))) {
        pairs.add(pair);
      }
      columns.addAll(pair);
    }
    named.put(TableOption.PAIRS, columns);
  }

  /** At the colon that leaves two columns; empty if none does. */
  private List<String> splitAtColon(String value) {
    return IntStream.range(0, value.length())
        .filter(at -> value.charAt(at) == ':')
        .mapToObj(at -> List.of(value.substring(0, at), value.substring(at + 1)))
        .filter(names -> names.stream().allMatch(name -> table.find(name).isPresent()))
        .findFirst()
        .orElse(List.of());
  }

  private Set<String> named(TableOption option) {
    return named.getOrDefault(option, Set.of());
  }

  /** Refuses a column that was not read as its option needs. */
  void check(List<Input> inputs, String offset) {
    Map<String, Input> byName =
        inputs.stream().collect(Collectors.toMap(Input::name, input -> input));
    byName.remove(offset);
    named.forEach(
        (option, columns) ->
            columns.forEach(
                column -> {
                  Input input = byName.get(column);
                  boolean isNumber = input instanceof Input.Numbers;
                  boolean isTime = input instanceof Input.Times;
                  String lacking =
                      switch (option) {
                        case UNPAIRED -> "";
                        case TREND -> isTime ? "" : "dates";
                        case CURVES -> isNumber || isTime ? "" : "numbers or dates";
                        case PAIRS ->
                            isNumber || isTime || input instanceof Input.Categories
                                ? ""
                                : "numbers, dates or categories";
                        default -> isNumber ? "" : "numbers";
                      };
                  refuseIf(
                      !lacking.isEmpty(),
                      option.flag()
                          + " names '{}', which is not among the features that were read as {}.",
                      column,
                      lacking);
                }));
  }

  boolean isCurve(String column) {
    return curvesAll()
        || Stream.of(
                TableOption.CURVES, TableOption.KNOTS, TableOption.STEPS, TableOption.SPECIAL_CODES)
            .anyMatch(option -> named(option).contains(column));
  }

  boolean hasSteps(String column) {
    return named(TableOption.STEPS).contains(column);
  }

  boolean hasTrend(String column) {
    return named(TableOption.TREND).contains(column);
  }

  /** Empty if none were given. */
  double[] knots(String column) {
    return knots.getOrDefault(column, new double[0]);
  }

  double[] codes(String column) {
    return codes.getOrDefault(column, new double[0]);
  }

  /** 1 if it is increasing, -1 if decreasing, and else 0. */
  public int direction(String column) {
    return named(TableOption.INCREASING).contains(column)
        ? 1
        : named(TableOption.DECREASING).contains(column) ? -1 : 0;
  }

  boolean isSearched(String column) {
    return searches && direction(column) == 0 && !named(TableOption.UNPAIRED).contains(column);
  }

  boolean mayJoinAPair(String column) {
    return isSearched(column) || named(TableOption.PAIRS).contains(column);
  }

  List<List<String>> pairs() {
    return pairs;
  }
}
