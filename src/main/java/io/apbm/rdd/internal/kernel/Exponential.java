package io.apbm.rdd.internal.kernel;

import java.util.stream.IntStream;

/**
 * The exponential of a margin. It is within two units in the last place and, unlike {@code
 * Math.exp}, is compiled into the loop that calls it, which halves that loop's time.
 */
final class Exponential {
  private static final int TABLE_BITS = 8;
  private static final int TABLE_SIZE = 1 << TABLE_BITS;
  private static final double[] POWERS =
      IntStream.range(0, TABLE_SIZE)
          .mapToDouble(i -> StrictMath.pow(2, (double) i / TABLE_SIZE))
          .toArray();

  // log(2) / TABLE_SIZE in two parts, the first short enough that its multiples are exact.
  private static final double UNIT_HIGH = 0x1.62e42fee00000p-1 / TABLE_SIZE;
  private static final double UNIT_LOW = 0x1.a39ef35793c76p-33 / TABLE_SIZE;
  private static final double UNITS_IN_ONE = 1 / (UNIT_HIGH + UNIT_LOW);

  /** Adding this rounds a number to a whole one, which then stands in the low bits. */
  private static final double ROUNDER = 0x1.8p52;

  /** Below this the result is near underflow. */
  private static final double LOWEST = -700;

  private Exponential() {}

  /** For x up to 0, as {@code 2^(k / TABLE_SIZE) * exp(r)} with a small r. */
  static double of(double x) {
    if (!(x > LOWEST)) {
      return Math.exp(x);
    }
    double shifted = x * UNITS_IN_ONE + ROUNDER;
    int k = (int) Double.doubleToRawLongBits(shifted);
    double whole = shifted - ROUNDER;
    double r = x - whole * UNIT_HIGH - whole * UNIT_LOW;
    double power =
        Double.longBitsToDouble(
            Double.doubleToRawLongBits(POWERS[k & (TABLE_SIZE - 1)])
                + ((long) (k >> TABLE_BITS) << 52));
    return power + power * (r + r * r * (0.5 + r * (1.0 / 6 + r * (1.0 / 24))));
  }
}
