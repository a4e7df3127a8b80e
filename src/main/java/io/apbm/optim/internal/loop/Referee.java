package io.apbm.optim.internal.loop;

import io.apbm.optim.Termination;
import io.apbm.optim.internal.linalg.Vec;
import io.apbm.optim.internal.metric.CurvatureRequest;
import io.apbm.optim.internal.model.Cut;
import java.util.Arrays;
import java.util.Locale;
import java.util.function.Supplier;

/** Ends a run: by its stopping rule, at its limits, in rounding noise, or on a false cut. */
final class Referee {
  /** Gradients stay useful for a few steps after values have stopped showing any gain. */
  private static final int BLIND_TRIALS = 12;

  /** Generous, since a function may be a small difference of large terms. */
  private static final double CONVEXITY_TOLERANCE = 1e-9;

  private final Limits limits;
  private int nullSteps;
  private int blindTrials;
  private double boundAtLastSight = Double.POSITIVE_INFINITY;

  Referee(Limits limits) {
    this.limits = limits;
  }

  /** Ends the run, or gives the curvature that the stopping rule needs from the next pass. */
  CurvatureRequest beforeTrial(Outlook outlook, int iterations) {
    StoppingRule.Verdict verdict = limits.rule().judge(outlook);
    Supplier<String> reason = verdict.reason();
    if (verdict.termination() != Termination.MAX_ITERATIONS) {
      throw new Ending(verdict.termination(), reason.get());
    }
    if (iterations >= limits.iterations()) {
      throw new Ending(
          Termination.MAX_ITERATIONS,
          "the limit of " + limits.iterations() + " outer steps was reached, and " + reason.get());
    }
    if (nullSteps >= limits.nullSteps()) {
      throw new Ending(
          Termination.STALLED,
          nullSteps + " null steps in a row gave no descent, and " + reason.get());
    }
    if (isLostInNoise(outlook, verdict.wanted() != CurvatureRequest.NONE)) {
      throw new Ending(Termination.STALLED, "rounding hides any further gain, and " + reason.get());
    }
    if (!Vec.isFinite(outlook.trial().point())) {
      throw new Ending(
          Termination.FAILED, "the steps overflowed: the function may have no lower bound");
    }
    return verdict.wanted();
  }

  private boolean isLostInNoise(Outlook outlook, boolean measuring) {
    double bound = outlook.latest().gapBound();
    boolean sees = outlook.promised() > 4 * outlook.noise() || bound < 0.9 * boundAtLastSight;
    blindTrials = sees ? 0 : blindTrials + 1;
    boundAtLastSight = sees ? bound : boundAtLastSight;
    return blindTrials > BLIND_TRIALS
        || (!measuring && Arrays.equals(outlook.trial().point(), outlook.centre().point()));
  }

  /** Fails if the model stands above f at the trial point, or the new cut does at the centre. */
  void checkConvexity(Step step, double firstValue) {
    Cut centre = step.centre();
    double excess = Math.max(-step.error(), step.arrival().at(centre.point()) - centre.value());
    double size =
        Math.abs(firstValue) + Math.abs(centre.value()) + Math.abs(step.arrival().value());
    if (excess > CONVEXITY_TOLERANCE * size + 1000 * step.noise()) {
      throw new Ending(
          Termination.FAILED,
          String.format(
              Locale.ROOT,
              "the function is not convex, or its gradient is wrong: a tangent lies %.3g above it",
              excess));
    }
  }

  void countNull() {
    nullSteps++;
  }

  void countDescent() {
    nullSteps = 0;
  }
}
