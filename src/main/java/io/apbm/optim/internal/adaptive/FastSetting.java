package io.apbm.optim.internal.adaptive;

import io.apbm.optim.internal.model.MultiCutModel;
import io.apbm.optim.internal.paper.AcceleratedLoop;
import io.apbm.optim.internal.paper.Algorithm;
import io.apbm.optim.internal.paper.MetricRule;
import io.apbm.optim.internal.paper.ProxDescent;
import io.apbm.optim.internal.paper.Restart;
import io.apbm.optim.internal.paper.RhoRule;

/** The default method: Algorithm 4 in a curvature metric, with adaptive rho and one pass a step. */
public final class FastSetting {
  /** Any real descent is accepted: a Newton step gains half of what its one cut promises. */
  public static final double BETA = 0.1;

  private FastSetting() {}

  public static Algorithm of(
      MetricRule metric, int bundleSize, RhoRule rho, double beta, Restart restart) {
    ProxDescent step = new ProxDescent(new MultiCutModel(bundleSize), rho, beta);
    return new Algorithm(new AcceleratedLoop(step, restart, true), metric);
  }
}
