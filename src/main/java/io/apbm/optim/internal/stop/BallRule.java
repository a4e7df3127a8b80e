package io.apbm.optim.internal.stop;

import io.apbm.optim.internal.linalg.Vec;
import io.apbm.optim.internal.metric.CurvatureRequest;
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
  public Verdict judge(PendingTrial pending) {
    double[] centre = pending.centre().point();
    Cut aggregate = pending.trial().aggregate();
    double radius = Math.max(Vec.norm(Vec.minus(centre, start)), Vec.norm(centre));
    double slope = Vec.norm(aggregate.slope());
    double best = pending.latest().value();
    double gap = pending.trial().slack() + radius * slope;
    // A minimum of 0 has no relative gap, so there the fall so far sets the scale.
    double fall = pending.history().get(0).value() - best;
    double allowed = tol * Math.max(Math.abs(best), tol * fall);
    // Near the start the ball is small and its bound says little, so the gap must also be far below
    // the decrease so far.
    boolean settled =
        gap < SHARE_OF_FALL * (pending.history().get(0).value() - pending.centre().value());
    boolean met = gap <= allowed && (settled || pending.promised() <= pending.noise());
    String standing =
        String.format(
            Locale.ROOT,
            "no value within %.3g of the point is lower by more than %.2g (tol allows %.2g)",
            radius,
            gap,
            allowed);
    return met
        ? new Verdict.End(Ending.CONVERGED, standing)
        : new Verdict.GoOn(() -> standing, CurvatureRequest.NONE);
  }
}
