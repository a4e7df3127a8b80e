package io.apbm.optim.internal.stop;

import io.apbm.optim.internal.linalg.Vec;
import io.apbm.optim.internal.metric.CurvatureRequest;
import io.apbm.optim.internal.model.Cut;
import io.apbm.optim.internal.paper.Step;
import java.util.Arrays;
import java.util.Locale;

/**
 * Ends a run: by its stopping rule, at its limits, in rounding noise, or when a cut shows that the
 * function is not convex.
 */
public final class TerminationCheck {
  /** Gradients stay useful for a few steps after values have stopped showing any gain. */
  private static final int MOST_UNSEEN_GAINS = 12;

  /** Generous, since a function may be a small difference of large terms. */
  private static final double CONVEXITY_TOLERANCE = 1e-9;

  private final Limits limits;
  private int nullSteps;
  private int unseenGains;
  private double boundAtLastGain = Double.POSITIVE_INFINITY;

  public TerminationCheck(Limits limits) {
    this.limits = limits;
  }

  /** The stopping rule's verdict, unless that is to go on and something else forbids it. */
  public Verdict beforeTrial(PendingTrial pending, int iterations) {
    Verdict verdict = limits.rule().judge(pending);
    if (!(verdict instanceof Verdict.GoOn goOn)) {
      return verdict;
    }
    if (iterations >= limits.iterations()) {
      return cutShort(
          Ending.MAX_ITERATIONS,
          "the limit of " + limits.iterations() + " outer steps was reached",
          goOn);
    }
    if (nullSteps >= limits.nullSteps()) {
      return cutShort(Ending.STALLED, nullSteps + " null steps in a row gave no descent", goOn);
    }
    if (isLostInNoise(pending, goOn.wanted() != CurvatureRequest.NONE)) {
      return cutShort(Ending.STALLED, "rounding hides any further gain", goOn);
    }
    if (!Vec.isFinite(pending.trial().point())) {
      return new Verdict.End(
          Ending.FAILED, "the steps overflowed: the function may have no lower bound");
    }
    return goOn;
  }

  private static Verdict cutShort(Ending ending, String cause, Verdict.GoOn goOn) {
    return new Verdict.End(ending, cause + ", and " + goOn.standing().get());
  }

  private boolean isLostInNoise(PendingTrial pending, boolean measuring) {
    double bound = pending.latest().gapBound();
    boolean gainShows = !pending.isLostInRounding() || bound < 0.9 * boundAtLastGain;
    unseenGains = gainShows ? 0 : unseenGains + 1;
    boundAtLastGain = gainShows ? bound : boundAtLastGain;
    return unseenGains > MOST_UNSEEN_GAINS
        || (!measuring && Arrays.equals(pending.trial().point(), pending.centre().point()));
  }

  /** Fails if the model stands above f at the trial point, or the new cut does at the centre. */
  public void checkConvexity(Step step, double firstValue) {
    Cut centre = step.centre();
    double excess = Math.max(-step.error(), step.arrival().at(centre.point()) - centre.value());
    double size =
        Math.abs(firstValue) + Math.abs(centre.value()) + Math.abs(step.arrival().value());
    if (excess > CONVEXITY_TOLERANCE * size + 1000 * step.noise()) {
      throw new Breakdown(
          String.format(
              Locale.ROOT,
              "the function is not convex, or its gradient is wrong: a tangent lies %.3g above it",
              excess));
    }
  }

  public void countNull() {
    nullSteps++;
  }

  public void countDescent() {
    nullSteps = 0;
  }
}
