package io.apbm.rdd.internal.logistic;

import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A gradient on some rows, which one fit of a path keeps for the next. */
public final class KnownGradient {
  private record Known(Design design, double[] slopes) {}

  private volatile @Nullable Known known;

  public void keep(Design design, double[] slopes) {
    known = new Known(design, slopes);
  }

  /**
   * Empty unless it was measured in a design that differs from this one only in its scales and
   * penalty.
   */
  public Optional<double[]> in(Design design) {
    Known last = known;
    if (last == null || !design.hasColumnsOf(last.design())) {
      return Optional.empty();
    }
    double[] slopes = new double[design.dimension()];
    int size = design.rowLength();
    Arrays.setAll(
        slopes, j -> last.slopes()[j] * (design.factor(j % size) / last.design().factor(j % size)));
    return Optional.of(slopes);
  }
}
