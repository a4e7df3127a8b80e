package io.apbm.optim.internal.loop;

import io.apbm.optim.Termination;
import io.apbm.optim.internal.linalg.Vec;
import io.apbm.optim.internal.model.Cut;
import java.util.Locale;

/**
 * The stopping rule for a function of which nothing is known but that it is convex. The aggregate
 * cut lies below it everywhere, and so bounds its least value on a ball around the centre, whose
 * radius is the distance to the start or to the origin, whichever is larger.
 */
public record BallRule(double[] start, double tol) implements StoppingRule {
  private static final double SHARE_OF_FALL = 0.01;

  @Override
  public Verdict judge(Outlook outlook) {
    double[] centre = outlook.centre().point();
    Cut aggregate = outlook.trial().aggregate();
    double radius = Math.max(Vec.norm(Vec.minus(centre, start)), Vec.norm(centre));
    double slope = Vec.norm(aggregate.slope());
    double best = outlook.latest().value();
    double gap = outlook.trial().slack() + radius * slope;
    // A minimum of 0 has no relative gap, so there the fall so far sets the scale.
    double fall = outlook.history().get(0).value() - best;
    double allowed = tol * Math.max(Math.abs(best), tol * fall);
    // Early on the ball is small, and holds about as much gain as there has been so far.
    boolean settled =
        gap < SHARE_OF_FALL * (outlook.history().get(0).value() - outlook.centre().value());
    boolean met = gap <= allowed && (settled || outlook.promised() <= outlook.noise());
    return new Verdict(
        met ? Termination.CONVERGED : Termination.MAX_ITERATIONS,
        String.format(
            Locale.ROOT,
            "no value within %.3g of the point is lower by more than %.2g (tol allows %.2g)",
            radius,
            gap,
            allowed));
  }
}
