package io.apbm.table.internal.rules;

import static io.apbm.model.internal.message.UsageException.refuseIf;

import io.apbm.ml.internal.problem.Bounds;
import io.apbm.model.internal.Schema;
import io.apbm.model.internal.TermNames;
import io.apbm.model.internal.cell.DecimalMark;
import io.apbm.model.internal.effect.Effect;
import io.apbm.model.internal.effect.Effect.Restraint;
import io.apbm.model.internal.message.UsageException;
import io.apbm.table.internal.batch.Table;
import io.apbm.table.internal.options.TableOption;
import io.apbm.table.internal.options.TableOptions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoublePredicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Finds the terms that options name: all of a column's, or one such as {@code features[3]}. */
public record TermRules(Table table, Schema schema, TableOptions options, EffectOptions asked) {
  /** Whether the name has the form of a term's, and is no column's. */
  static boolean isTerm(Table table, String name) {
    return table.find(name).isEmpty() && name.matches("(?s).+(\\[\\d+]| = .+)");
  }

  /** Refuses, before the reading, a name that cannot be found. */
  static void checkNames(Table table, TableOptions options) {
    Stream.of(
            factors(table, options),
            bounds(options, TableOption.LOWER_BOUND),
            bounds(options, TableOption.UPPER_BOUND))
        .flatMap(List::stream)
        .filter(factor -> !isTerm(table, factor.name()))
        .forEach(factor -> table.column(factor.flag(), factor.name()));
  }

  private record Factor(String flag, String name, double value) {}

  private static List<Factor> named(
      TableOptions options, TableOption option, String range, DoublePredicate isInRange) {
    return options.texts(option).stream()
        .map(
            pair -> {
              int sign = pair.lastIndexOf('=');
              String number = pair.substring(sign + 1).strip();
              double plain = DecimalMark.POINT.parsePlain(number);
              double value =
                  sign < 0
                      ? Double.NaN
                      : Double.isInfinite(DecimalMark.POINT.parse(number))
                          ? DecimalMark.POINT.parse(number)
                          : plain;
              refuseIf(
                  !isInRange.test(value),
                  option.flag() + " takes a column and {}, such as age=0.5; not '{}'.",
                  range,
                  pair);
              return new Factor(option.flag(), pair.substring(0, sign), value);
            })
        .toList();
  }

  private static List<Factor> bounds(TableOptions options, TableOption option) {
    return named(
        options,
        option,
        "a number",
        value ->
            option == TableOption.LOWER_BOUND
                ? value < Double.POSITIVE_INFINITY
                : value > Double.NEGATIVE_INFINITY);
  }

  private static List<Factor> factors(Table table, TableOptions options) {
    List<Factor> factors =
        new ArrayList<>(
            named(
                options,
                TableOption.PENALTY_FACTOR,
                "a number of 0 or more",
                value -> value >= 0 && Double.isFinite(value)));
    options.texts(TableOption.UNPENALIZED).stream()
        .flatMap(value -> Roles.names(table, value))
        .forEach(name -> factors.add(new Factor("--unpenalized", name, 0)));
    return factors;
  }

  /** The term that is added to the score as it is, or {@link Bounds#NO_OFFSET}. */
  public int offset() {
    String name = options.text(TableOption.OFFSET);
    return options.has(TableOption.OFFSET) ? terms("--offset", name)[0] : Bounds.NO_OFFSET;
  }

  /** The user's factor on each term's penalty; empty if none was given. */
  public double[] penaltyFactors() {
    List<Factor> given = factors(table, options);
    double[] factors = new double[given.isEmpty() ? 0 : schema.termCount()];
    Arrays.fill(factors, 1);
    int[] offset = {offset()};
    for (Factor factor : given) {
      int[] named = terms(factor.flag(), factor.name());
      refuseIf(
          Arrays.equals(named, offset),
          factor.flag() + ": '{}' is the offset, which never has a penalty.",
          factor.name());
      Arrays.stream(named).forEach(index -> factors[index] = factor.value());
    }
    return factors;
  }

  /** Values for so many rows of terms, or none, combined with what the effects ask of theirs. */
  public double[] restrained(
      double[] given, int rows, ToDoubleFunction<Restraint> part, DoubleBinaryOperator combine) {
    double neutral = part.applyAsDouble(Restraint.NONE);
    int width = schema.termCount();
    double[] all = given;
    NavigableMap<Integer, Restraint> bounds = namedBounds();
    for (Map.Entry<Integer, Effect> effect : new TermNames(schema).effects().entrySet()) {
      double[] own =
          restraintsOf(effect.getValue(), effect.getKey(), bounds).stream()
              .mapToDouble(part)
              .toArray();
      if (all.length == 0 && Arrays.stream(own).anyMatch(value -> value != neutral)) {
        all = DoubleStream.generate(() -> neutral).limit((long) rows * width).toArray();
      }
      for (int at = 0; all.length > 0 && at < rows * own.length; at++) {
        int place = at / own.length * width + effect.getKey() + at % own.length;
        all[place] = combine.applyAsDouble(all[place], own[at % own.length]);
      }
    }
    return all;
  }

  /** By term. */
  private NavigableMap<Integer, Restraint> namedBounds() {
    NavigableMap<Integer, Restraint> all = new TreeMap<>();
    for (TableOption option : List.of(TableOption.LOWER_BOUND, TableOption.UPPER_BOUND)) {
      for (Factor bound : bounds(options, option)) {
        Restraint own =
            option == TableOption.LOWER_BOUND
                ? Restraint.between(bound.value(), Double.POSITIVE_INFINITY)
                : Restraint.between(Double.NEGATIVE_INFINITY, bound.value());
        for (int term : terms(bound.flag(), bound.name())) {
          refuseIf(
              term == offset(),
              bound.flag() + ": '{}' is the offset, whose coefficient is 1.",
              bound.name());
          all.merge(term, own, Restraint::and);
        }
      }
    }
    return all;
  }

  /** With the named bounds. A line that must rise or fall has one on its sign. */
  private List<Restraint> restraintsOf(
      Effect effect, int first, NavigableMap<Integer, Restraint> bounds) {
    int direction = effect.size() == 1 ? asked.direction(effect.inputs().get(0).name()) : 0;
    List<Restraint> own =
        direction == 0
            ? effect.restraints()
            : List.of(
                Restraint.between(
                    direction > 0 ? 0 : Double.NEGATIVE_INFINITY,
                    direction < 0 ? 0 : Double.POSITIVE_INFINITY));
    if (bounds.subMap(first, first + effect.size()).isEmpty()) {
      return own;
    }
    return IntStream.range(0, effect.size())
        .mapToObj(
            at -> {
              Restraint both =
                  bounds
                      .getOrDefault(first + at, Restraint.NONE)
                      .and(own.isEmpty() ? Restraint.NONE : own.get(at));
              refuseIf(
                  both.lower() > both.upper(),
                  "The lower bound of '{}' is above its upper bound.",
                  effect.term(at));
              return both;
            })
        .toList();
  }

  private int[] terms(String flag, String name) {
    boolean single = isTerm(table, name);
    String wanted = single ? name.strip() : table.names().get(table.column(flag, name));
    for (Map.Entry<Integer, Effect> entry : new TermNames(schema).effects().entrySet()) {
      Effect effect = entry.getValue();
      boolean isOwner =
          single
              ? wanted.startsWith(effect.term(0).replaceFirst("(?s)(\\[\\d+]| =.+)$", ""))
              : effect.inputs().size() == 1 && effect.inputs().get(0).name().equals(wanted);
      IntStream own = IntStream.range(0, isOwner ? effect.size() : 0);
      int[] found =
          single
              ? own.filter(at -> effect.term(at).equals(wanted)).limit(1).toArray()
              : own.toArray();
      if (found.length > 0) {
        return Arrays.stream(found).map(at -> entry.getKey() + at).toArray();
      }
    }
    String cause =
        single
            ? " is not a term of the model. Write it as coefficients.csv does; a reference category has none."
            : " has no terms of its own in the model. List it in --features, and not in --hash.";
    throw UsageException.of(flag + ": '{}'" + cause, wanted);
  }
}
