package io.apbm.optim.internal.paper;

import io.apbm.optim.internal.metric.Metric;
import io.apbm.optim.internal.model.BundleModel;
import io.apbm.optim.internal.model.Cut;
import io.apbm.optim.internal.model.ProximalTerm;
import io.apbm.optim.internal.model.Trial;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** Algorithm 2: null steps refine the model until its proximal point passes the descent test. */
public record ProxDescent(BundleModel model, RhoRule rho, double beta) implements ProximalStep {
  @Override
  public Optional<Step> from(Cut centre, Evaluator f, UnaryOperator<double[]> lookAhead) {
    Metric metric = f.metricAt(centre);
    model.moveTo(centre);
    while (true) {
      Trial trial =
          model.minimise(
              new ProximalTerm(centre, rho.value(), metric, f.stepPenalty(), f.solvesExactly()));
      Step step = f.attempt(centre, trial, lookAhead).orElse(null);
      if (step == null) {
        return Optional.empty();
      }
      f.latestCuts().forEach(model::add);
      if (step.descends(beta)) {
        rho.afterDescent(step, f.isNewton());
        return Optional.of(step);
      }
      rho.afterNull(step);
      f.countNull(step);
    }
  }
}
