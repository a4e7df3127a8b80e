package io.apbm.table.internal.rules;

import io.apbm.ml.internal.problem.Bounds;
import io.apbm.model.internal.Schema;
import io.apbm.model.internal.cell.DecimalMark;
import io.apbm.model.internal.cell.Input;
import io.apbm.model.internal.effect.Effect;
import io.apbm.model.internal.message.UsageException;
import io.apbm.table.internal.batch.Table;
import io.apbm.table.internal.options.TableOption;
import io.apbm.table.internal.options.TableOptions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.IntStream;

/**
 * Finds the terms that the options name: all those of a column, or one such as {@code features[3]}.
 */
public record TermRules(Table table, Schema schema, TableOptions options) {
  /** Whether the name has the form of a term's, and is no column's. */
  static boolean isTerm(Table table, String name) {
    return table.find(name).isEmpty() && name.matches("(?s).+(\\[\\d+]| = .+)");
  }

  /** Refuses, before the reading, a name that cannot be found. */
  static void checkNames(Table table, TableOptions options) {
    factors(table, options).stream()
        .filter(factor -> !isTerm(table, factor.name()))
        .forEach(factor -> table.column(factor.flag(), factor.name()));
  }

  private record Factor(String flag, String name, double value) {}

  private static List<Factor> factors(Table table, TableOptions options) {
    List<Factor> factors = new ArrayList<>();
    for (String pair : options.texts(TableOption.PENALTY_FACTOR)) {
      int sign = pair.lastIndexOf('=');
      double value =
          sign < 0 ? Double.NaN : DecimalMark.POINT.parsePlain(pair.substring(sign + 1).strip());
      if (!(value >= 0 && Double.isFinite(value))) {
        throw UsageException.of(
            "--penalty-factor takes a column and a number of 0 or more, such as age=0.5; not '{}'.",
            pair);
      }
      factors.add(new Factor("--penalty-factor", pair.substring(0, sign), value));
    }
    options.texts(TableOption.UNPENALIZED).stream()
        .flatMap(value -> Roles.names(table, value))
        .forEach(name -> factors.add(new Factor("--unpenalized", name, 0)));
    return factors;
  }

  /** The term that is added to the score as it is, or {@link Bounds#NO_OFFSET}. */
  public int offset() {
    return options.has(TableOption.OFFSET)
        ? terms(TableOption.OFFSET.flag(), options.text(TableOption.OFFSET))
            .findFirst()
            .orElseThrow()
        : Bounds.NO_OFFSET;
  }

  /** The user's factor on each term's penalty; empty if none was given. */
  public double[] penaltyFactors() {
    List<Factor> given = factors(table, options);
    double[] factors = new double[given.isEmpty() ? 0 : schema.termCount()];
    Arrays.fill(factors, 1);
    int[] offset = {offset()};
    for (Factor factor : given) {
      int[] named = terms(factor.flag(), factor.name()).toArray();
      if (Arrays.equals(named, offset)) {
        throw UsageException.of(
            factor.flag() + ": '{}' is the offset, which never has a penalty.", factor.name());
      }
      Arrays.stream(named).forEach(index -> factors[index] = factor.value());
    }
    return factors;
  }

  private IntStream terms(String flag, String name) {
    boolean single = isTerm(table, name);
    String wanted = single ? name.strip() : table.names().get(table.column(flag, name));
    int next = 0;
    for (Effect effect : schema.effects()) {
      int first = next;
      next += effect.size();
      if (single && wanted.startsWith(effect.term(0).replaceFirst("(?s)(\\[\\d+]| = .+)$", ""))) {
        OptionalInt place =
            IntStream.range(0, effect.size())
                .filter(at -> effect.term(at).equals(wanted))
                .findFirst();
        if (place.isPresent()) {
          return IntStream.of(first + place.getAsInt());
        }
      } else if (!single
          && effect.inputs().stream().map(Input::name).toList().equals(List.of(wanted))) {
        return IntStream.range(first, next);
      }
    }
    throw UsageException.of(
        flag
            + ": '{}'"
            + (single
                ? " is not a term of the model. Write it as coefficients.csv does; a reference category has none."
                : " has no terms of its own in the model. List it in --features, and not in --hash."),
        wanted);
  }
}
