package io.apbm.optim.internal.linalg;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;

/** Selects indices without a stream, which costs several times as much on a million of them. */
public final class Indices {
  private Indices() {}

  /** The ascending numbers below the limit that pass the test. */
  public static int[] where(int limit, IntPredicate test) {
    return where(0, limit, test);
  }

  static int[] where(int from, int to, IntPredicate test) {
    int[] passed = new int[to - from];
    int count = 0;
    for (int j = from; j < to; j++) {
      passed[count] = j;
      count += test.test(j) ? 1 : 0;
    }
    return count == passed.length ? passed : Arrays.copyOf(passed, count);
  }

  /**
   * A stable sort by a key that is not negative. Keys are compared as floats, so that the rounding
   * of sums over other partitions does not change the order.
   */
  public static int[] descending(int[] items, IntToDoubleFunction key) {
    long[] packed = new long[items.length];
    Arrays.setAll(
        packed, i -> (long) -Float.floatToIntBits((float) key.applyAsDouble(items[i])) << 32 | i);
    Arrays.parallelSort(packed);
    return Arrays.stream(packed).mapToInt(each -> items[(int) each]).toArray();
  }

  public static int[] concat(int[] first, int[] second) {
    int[] both = Arrays.copyOf(first, first.length + second.length);
    System.arraycopy(second, 0, both, first.length, second.length);
    return both;
  }
}
