package io.apbm.optim.internal.loop;

import io.apbm.optim.internal.metric.Metric;
import io.apbm.optim.internal.model.BundleModel;
import io.apbm.optim.internal.model.Cut;
import io.apbm.optim.internal.model.ProximalTerm;
import io.apbm.optim.internal.model.Trial;
import java.util.function.UnaryOperator;

/** Algorithm 2: null steps refine the model until its proximal point passes the descent test. */
public record ProxDescent(BundleModel model, RhoRule rho, double beta) implements ProximalStep {
  @Override
  public Step from(Cut centre, Run run, UnaryOperator<double[]> lookAhead) {
    Metric metric = run.metricAt(centre);
    model.moveTo(centre);
    while (true) {
      Trial trial =
          model.minimise(new ProximalTerm(centre, rho.value(), metric, run.stepPenalty()));
      Step step = run.attempt(centre, trial, lookAhead);
      run.latestCuts().forEach(model::add);
      if (step.descends(beta)) {
        rho.afterDescent(step, run.isNewton());
        return step;
      }
      rho.afterNull(step);
      run.countNull(step);
    }
  }
}
