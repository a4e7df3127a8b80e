package io.apbm.ml.internal.fit;

import io.apbm.ml.internal.problem.Coordinates;
import io.apbm.optim.internal.linalg.Vec;
import io.apbm.optim.internal.metric.CurvatureRequest;
import io.apbm.optim.internal.stop.Ending;
import io.apbm.optim.internal.stop.PassRecord;
import io.apbm.optim.internal.stop.PendingTrial;
import io.apbm.optim.internal.stop.StoppingRule;
import io.apbm.optim.internal.stop.Verdict;
import io.apbm.plan.internal.ProofSearch;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;

/**
 * Ends a fit when its relative gap to the optimum is proven to meet {@code tol}. Where the {@link
 * ProofSearch} finds a proof too expensive, a cautious estimate may end it: the objective's
 * optimality residual, the model's promise and the recent gains must all be small.
 */
final class GapRule implements StoppingRule {
  /**
   * Without a penalty or bounds, an objective below this share of the null model's has no minimum.
   */
  private static final double VANISHED = 1e-12;

  /** While steps are drifting, the estimated gap must be below tol times this. */
  private static final double LONG_STEP_CAUTION = 1e-6;

  /**
   * A fit whose gap is below this share of tol takes no further Newton step to refine its
   * coefficients.
   */
  private static final double POLISHED = 1e-5;

  /**
   * The passes over which {@link #isAtRest} looks for a gain. They are fewer than those after which
   * {@code TerminationCheck} reports a stall, so that this rule decides first.
   */
  private static final int RESTING_PASSES = 6;

  /** A step that promises less than this many times tol may well end within it. */
  private static final double LAST_STEP = 10;

  private final Search search;

  private final Strategy strategy;
  private final ProofSearch proof;
  private final GapEstimate estimates;
  private final DriftWatch steps;
  private final double floor;

  /** The least relative gap that rounding lets the values show. */
  private final double precision;

  /** The user's, or the precision if that is larger. */
  private final double tol;

  private boolean provenBefore;
  private int risesSeen;

  /** The pass that last measured curvature for a method that takes none for its steps. */
  private int measuredIn;

  GapRule(
      Search search,
      Coordinates coordinates,
      Strategy strategy,
      ProofSearch proof,
      boolean penalised,
      boolean warm) {
    estimates = new GapEstimate(search, strategy, warm);
    steps = new DriftWatch(coordinates);
    precision = 30 * coordinates.noise();
    tol = Math.max(search.tol(), precision);
    this.search = search;

    this.strategy = strategy;
    this.proof = proof;
    double entropy = coordinates.classes().entropy();
    boolean heldUp = coordinates.penalty().isBoxed() || (penalised && entropy > 0);
    floor = heldUp ? 0 : VANISHED * (entropy == 0 ? 1 : entropy);
  }

  Separation.Drift drift() {
    return steps.drift();
  }

  @Override
  public Verdict judge(PendingTrial pending) {
    double best = pending.latest().value();
    if (best <= floor) {
      return new Verdict.End(Ending.NO_MINIMUM, format("the objective has sunk to %.2g", best));
    }
    double proven = pending.latest().relativeGap();
    double estimate = estimates.fromProgress(pending) / best;
    steps.see(pending, estimate <= tol, proven <= search.tol());
    boolean lastStep = pending.latest().iteration() >= search.maxIter();
    if (proven <= search.tol()) {
      // A gap of 1e-6 leaves three digits in the coefficients, and one Newton step makes that six.
      boolean polish =
          !provenBefore
              && !lastStep
              && estimates.measures()
              && strategy.present().isExact()
              && estimate > Math.max(POLISHED * tol, precision);
      provenBefore = true;
      return polish
          ? new Verdict.GoOn(() -> reason(proven, estimate), CurvatureRequest.NONE)
          : new Verdict.End(Ending.CONVERGED, reason(proven, estimate));
    }
    boolean doubtful =
        steps.isDrifting() || proof.hessiansFailed() || strategy.hasGivenUpCurvature();
    double needed = doubtful ? Math.max(LONG_STEP_CAUTION * tol, precision) : tol;
    boolean looksDone = estimate <= needed;
    boolean mayEnd = looksDone && !search.certify() && (lastStep || mayEndOnEstimate(pending));
    if (mayEnd) {
      double checked = estimates.withResidual(pending, estimate);
      if (checked <= needed) {
        return new Verdict.End(
            Ending.CONVERGED, reason(proven, doubtful ? withDoubt(checked) : checked));
      }
    }
    Supplier<String> reason =
        () -> {
          double checked = estimates.withResidual(pending, estimate);
          return reason(proven, doubtful ? checked / LONG_STEP_CAUTION : checked);
        };
    return new Verdict.GoOn(reason, wanted(pending, looksDone));
  }

  /** The estimate to report after long steps, raised by the caution with which it was judged. */
  private double withDoubt(double estimate) {
    return Vec.clamp(tol, estimate, estimate / LONG_STEP_CAUTION);
  }

  private boolean mayEndOnEstimate(PendingTrial pending) {
    boolean knowsCurvature =
        estimates.measures() || (measuredIn > 0 && pending.history().size() <= measuredIn + 1);
    boolean provable = search.tol() >= precision && !isAtRest(pending);
    return knowsCurvature && !(provable && seeksProof(pending));
  }

  private boolean seeksProof(PendingTrial pending) {
    if (strategy.rises() > risesSeen) {
      risesSeen = strategy.rises();
      proof.restart(pending.history().size(), strategy.passesSpent());
    }
    return proof.goesOn(pending.history(), tol * pending.latest().value())
        || strategy.risesForProof();
  }

  /** Whether rounding hides the gains, and the bound has stopped closing too. */
  private static boolean isAtRest(PendingTrial pending) {
    List<PassRecord> history = pending.history();
    double before = history.get(Math.max(0, history.size() - 1 - RESTING_PASSES)).gapBound();
    return pending.isLostInRounding()
        && (pending.latest().gapBound() > 0.9 * before
            || Arrays.equals(pending.trial().point(), pending.centre().point()));
  }

  /** The curvature that the next pass should bring, for a proof or to weigh the residual. */
  private CurvatureRequest wanted(PendingTrial pending, boolean looksDone) {
    if (estimates.measures()) {
      boolean near =
          strategy.present().isWhole()
              && pending.promised() <= LAST_STEP * tol * pending.latest().value();
      return (near || looksDone) && proof.takesHessian(looksDone)
          ? CurvatureRequest.EXACT
          : CurvatureRequest.NONE;
    }
    // The paper's methods take many cheap passes, so they go a good way between two measurements.
    int passes = pending.history().size();
    if (!looksDone || passes < measuredIn + measuredIn / 8) {
      return CurvatureRequest.NONE;
    }
    measuredIn = passes + 1;
    return proof.takesHessian(true) ? CurvatureRequest.EXACT : CurvatureRequest.PLANNED;
  }

  private String reason(double proven, double estimate) {
    String known = format("proven to be at most %.2g", proven);
    String guess = format("estimated to be under %.2g", estimate);
    String gap =
        Double.isFinite(proven)
            ? proven <= search.tol() || proven <= estimate ? known : guess + " and " + known
            : estimate < 1 ? guess : "unknown";
    return "the relative gap is "
        + gap
        + " (tol is "
        + search.tol()
        + (search.tol() < precision ? ", which is below rounding)" : ")");
  }

  private static String format(String pattern, double value) {
    return String.format(Locale.ROOT, pattern, value);
  }
}
