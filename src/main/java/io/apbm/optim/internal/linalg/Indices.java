package io.apbm.optim.internal.linalg;

import java.util.Arrays;
import java.util.function.IntPredicate;

/** Selects indices without a stream, which costs several times as much on a million of them. */
public final class Indices {
  private Indices() {}

  /** The ascending numbers below the limit that pass the test. */
  public static int[] where(int limit, IntPredicate test) {
    int[] passed = new int[limit];
    int count = 0;
    for (int j = 0; j < limit; j++) {
      passed[count] = j;
      count += test.test(j) ? 1 : 0;
    }
    return count == limit ? passed : Arrays.copyOf(passed, count);
  }
}
