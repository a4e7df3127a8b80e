package io.apbm.optim.internal.loop;

import io.apbm.optim.internal.model.Cut;
import java.util.function.UnaryOperator;

/**
 * Algorithm 5, the simplified A-HPE. With a gradient step it is Algorithm 3 (AGD), with ProxDescent
 * Algorithm 4 (the accelerated PBM), and with an exact step the accelerated proximal point method.
 *
 * @param onePass whether the pass at a trial point also evaluates the centre that would follow it
 */
public record AcceleratedLoop(ProximalStep proximalStep, Restart restart, boolean onePass)
    implements Loop {
  @Override
  public void iterate(Momentum start, Run run) {
    Momentum momentum = start;
    while (true) {
      Cut y = run.at(restart.centre(momentum, run.penalty()));
      Step step = proximalStep.from(y, run, lookAhead(momentum, y, run));
      momentum = restart.after(step, momentum.advance(y.point(), step.arrival().point()), run);
      run.finish(step, momentum);
    }
  }

  private UnaryOperator<double[]> lookAhead(Momentum momentum, Cut y, Run run) {
    return x -> onePass ? restart.centre(momentum.advance(y.point(), x), run.penalty()) : x;
  }
}
