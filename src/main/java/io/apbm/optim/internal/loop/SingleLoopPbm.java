package io.apbm.optim.internal.loop;

import io.apbm.optim.internal.metric.Metric;
import io.apbm.optim.internal.model.BundleModel;
import io.apbm.optim.internal.model.Cut;
import io.apbm.optim.internal.model.ProximalTerm;
import io.apbm.optim.internal.model.Trial;
import java.util.function.UnaryOperator;

/** Algorithm 6, the classical PBM: one loop over descent steps and null steps alike. */
public record SingleLoopPbm(BundleModel model, double rho, double beta) implements Loop {
  @Override
  public void iterate(Momentum start, Run run) {
    Cut y = run.at(start.x());
    model.moveTo(y);
    while (true) {
      Trial z = model.minimise(new ProximalTerm(y, rho, Metric.euclidean(), run.penalty()));
      Step step = run.attempt(y, z, UnaryOperator.identity());
      model.add(step.arrival());
      if (step.descends(beta)) {
        y = step.arrival();
        model.moveTo(y);
        run.finish(step, Momentum.restingAt(y.point()));
      } else {
        run.countNull(step);
      }
    }
  }
}
