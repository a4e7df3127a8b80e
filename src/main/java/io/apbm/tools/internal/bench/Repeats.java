package io.apbm.tools.internal.bench;

import java.util.DoubleSummaryStatistics;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * How many runs stand behind a median.
 *
 * @param exact whether long runs are repeated too, though they vary little
 */
record Repeats(int count, boolean exact) {
  private static final int USUAL = 3;

  static Repeats of(@Nullable Integer asked) {
    return asked == null ? new Repeats(USUAL, false) : new Repeats(asked, true);
  }

  /** Whether another run is due after these, where a long run takes {@code longSeconds}. */
  boolean isDueAfter(DoubleStream seconds, double longSeconds) {
    DoubleSummaryStatistics runs = seconds.summaryStatistics();
    return runs.getCount() < count && (exact || runs.getSum() < longSeconds);
  }
}
