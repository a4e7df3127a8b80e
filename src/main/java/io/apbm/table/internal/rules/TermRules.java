package io.apbm.table.internal.rules;

import io.apbm.table.internal.batch.DecimalMark;
import io.apbm.table.internal.batch.Table;
import io.apbm.table.internal.message.Text;
import io.apbm.table.internal.message.UsageException;
import io.apbm.table.internal.options.TableOption;
import io.apbm.table.internal.schema.Feature;
import io.apbm.table.internal.schema.Schema;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.IntStream;

/**
 * Finds the terms that the options name: all those of a column, or one such as {@code features[3]}.
 */
record TermRules(Table table, Schema schema) {
  /** Whether the name has the form of a term's, and is no column's. */
  static boolean isTerm(Table table, String name) {
    return table.find(name).isEmpty() && name.matches("(?s).+(\\[\\d+]| = .+)");
  }

  /** Refuses, before the reading, a name that cannot be found. */
  static void checkNames(Table table, ColumnOptions options) {
    factors(table, options).stream()
        .filter(factor -> !isTerm(table, factor.name()))
        .forEach(factor -> table.column(factor.flag(), factor.name()));
  }

  private record Factor(String flag, String name, double value) {}

  private static List<Factor> factors(Table table, ColumnOptions options) {
    List<Factor> factors = new ArrayList<>();
    for (String pair : options.given().texts(TableOption.PENALTY_FACTOR)) {
      int sign = pair.lastIndexOf('=');
      double value =
          sign < 0 ? Double.NaN : DecimalMark.POINT.parsePlain(pair.substring(sign + 1).strip());
      if (!(value >= 0 && Double.isFinite(value))) {
        throw new UsageException(
            "--penalty-factor takes a column and a number of 0 or more, such as age=0.5; not "
                + Text.quote(pair)
                + ".");
      }
      factors.add(new Factor("--penalty-factor", pair.substring(0, sign), value));
    }
    options.given().texts(TableOption.UNPENALIZED).stream()
        .flatMap(value -> Roles.names(table, value))
        .forEach(name -> factors.add(new Factor("--unpenalized", name, 0)));
    return factors;
  }

  TermSettings settings(ColumnOptions options) {
    List<Factor> given = factors(table, options);
    double[] factors = new double[given.isEmpty() ? 0 : schema.termCount()];
    Arrays.fill(factors, 1);
    String offsetName = options.given().text(TableOption.OFFSET);
    int offset =
        offsetName == null
            ? -1
            : terms(TableOption.OFFSET.flag(), offsetName).findFirst().orElseThrow();
    for (Factor factor : given) {
      int[] named = terms(factor.flag(), factor.name()).toArray();
      if (Arrays.equals(named, new int[] {offset})) {
        throw new UsageException(
            factor.flag()
                + ": "
                + Text.quote(factor.name())
                + " is the offset, which never has a penalty.");
      }
      Arrays.stream(named).forEach(index -> factors[index] = factor.value());
    }
    return new TermSettings(factors, offset);
  }

  private IntStream terms(String flag, String name) {
    boolean single = isTerm(table, name);
    String wanted = single ? name.strip() : table.names().get(table.column(flag, name));
    int next = 0;
    for (Feature feature : schema.features()) {
      int first = next;
      next += feature.size();
      if (single && wanted.startsWith(feature.name())) {
        OptionalInt place =
            IntStream.range(0, feature.size())
                .filter(at -> feature.term(at).equals(wanted))
                .findFirst();
        if (place.isPresent()) {
          return IntStream.of(first + place.getAsInt());
        }
      } else if (!single && feature.columns().equals(List.of(wanted))) {
        return IntStream.range(first, next);
      }
    }
    throw new UsageException(
        flag
            + ": "
            + Text.quote(wanted)
            + (single
                ? " is not a term of the model. Write it as coefficients.csv does; a reference category has none."
                : " has no terms of its own in the model. List it in --features, and not in --hash."));
  }
}
