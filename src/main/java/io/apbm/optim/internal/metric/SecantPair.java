package io.apbm.optim.internal.metric;

import io.apbm.optim.internal.linalg.Vec;

/** A step, the change of the gradient along it, and their inner product. */
public record SecantPair(double[] step, double[] change, double curvature) {
  public static SecantPair of(double[] step, double[] change) {
    return new SecantPair(step, change, Vec.dot(step, change));
  }
}
