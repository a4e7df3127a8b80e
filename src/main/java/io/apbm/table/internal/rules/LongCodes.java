package io.apbm.table.internal.rules;

import io.apbm.model.internal.cell.DecimalMark;
import io.apbm.table.internal.profile.ColumnProfile;
import io.apbm.table.internal.profile.NumberProfile;
import java.math.BigInteger;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Tells codes, such as 64-bit ids, from amounts, among whole numbers too long for a double. */
final class LongCodes {

  /** A round amount has no more digits than 15 before its zeros. */
  private static final Pattern LONG = Pattern.compile("[-+]?0*[1-9]\\d{14,}[1-9]0*");

  private LongCodes() {}

  static boolean mayHold(ColumnProfile column) {
    NumberProfile numbers = column.withPoint;
    return numbers.whole && Math.max(-numbers.min, numbers.max) >= DecimalMark.INEXACT;
  }

  /** One of them, if they repeat or if a double would join two. Times in nanoseconds do neither. */
  static Optional<String> exampleIn(ColumnProfile column) {
    if (!mayHold(column) || column.values.distinctNumbers() == Integer.MAX_VALUE) {
      return Optional.empty();
    }
    Stream<String> values = column.values.counts().keySet().stream();
    List<String> whole = values.filter(value -> value.matches("[-+]?\\d+")).sorted().toList();
    boolean joined =
        whole.stream().map(Double::valueOf).distinct().count()
            < whole.stream().map(BigInteger::new).distinct().count();
    boolean repeat = 2.0 * column.values.distinctNumbers() <= column.copiesOfNumbers();
    return whole.stream()
        .filter(LONG.asMatchPredicate())
        .findFirst()
        .filter(of -> joined || repeat);
  }
}
