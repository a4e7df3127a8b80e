package io.apbm.optim.internal.model;

import io.apbm.optim.internal.linalg.ParallelLoops;

/**
 * An affine function that lies below f. A cut from the oracle touches f at its point, so it also
 * serves as the value and gradient there. Its arrays are never changed.
 */
public record Cut(double[] point, double value, double[] slope) {
  public double at(double[] x) {
    return value
        + ParallelLoops.sum(
            x.length,
            (from, to) -> {
              double rise = 0;
              for (int j = from; j < to; j++) {
                rise += slope[j] * (x[j] - point[j]);
              }
              return rise;
            });
  }
}
