package io.apbm.optim.internal.adaptive;

import io.apbm.optim.internal.model.Cut;
import io.apbm.optim.internal.model.Penalty;
import io.apbm.optim.internal.paper.Evaluator;
import io.apbm.optim.internal.paper.Momentum;
import io.apbm.optim.internal.paper.Restart;
import io.apbm.optim.internal.paper.Step;

/**
 * Adaptive restart: keeps the momentum while the A-HPE inequality holds and the objective falls,
 * and else resets it.
 */
public final class CheckedRestart implements Restart {
  @Override
  public double[] centre(Momentum momentum, Penalty penalty) {
    return penalty.clipToFaceOf(momentum.x(), momentum.centre());
  }

  @Override
  public Momentum after(Step step, Momentum advanced, Evaluator f) {
    Cut next = f.at(centre(advanced, f.penalty()));
    boolean falls =
        next.equals(step.arrival())
            || f.penalty().addedTo(next) <= f.penalty().addedTo(step.arrival());
    boolean keep = falls && step.allowsMomentum() && f.suitsMomentum();
    return keep ? advanced : Momentum.restingAt(falls ? next.point() : advanced.x());
  }
}
