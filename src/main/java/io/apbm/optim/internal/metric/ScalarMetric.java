package io.apbm.optim.internal.metric;

import io.apbm.optim.internal.linalg.Vec;

/** A multiple of the identity. */
record ScalarMetric(double scale) implements Metric {
  @Override
  public double[] solve(double[] v) {
    return Vec.scaled(1 / scale, v);
  }

  @Override
  public double[] times(double[] v) {
    return Vec.scaled(scale, v);
  }

  @Override
  public Metric restrictedTo(int[] coordinates) {
    return this;
  }

  @Override
  public Metric rescaled(double factor) {
    return new ScalarMetric(scale * factor);
  }
}
