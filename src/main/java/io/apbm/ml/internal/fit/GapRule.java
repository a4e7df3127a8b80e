package io.apbm.ml.internal.fit;

import io.apbm.ml.internal.problem.Coordinates;
import io.apbm.optim.Method;
import io.apbm.optim.Termination;
import io.apbm.optim.internal.loop.Outlook;
import io.apbm.optim.internal.loop.StoppingRule;
import io.apbm.rdd.internal.logistic.CurvaturePlan;
import java.util.Locale;

/**
 * Ends a fit when its relative gap to the optimum is proven to meet {@code tol}, or, unless the
 * user asks for the proof, when a cautious estimate of the gap does.
 */
final class GapRule implements StoppingRule {
  /** An objective this far below the null model's, with nothing to hold it up, is sinking to 0. */
  private static final double VANISHED = 1e-12;

  /**
   * A step that moves some margin by more than this changes that row's curvature, which may be
   * hiding a far larger gain. An extreme outlier does that, and so do partly separable classes.
   */
  private static final double LONG_STEP = 0.3;

  /** How much further a fit goes while its steps stay long. */
  private static final double LONG_STEP_CAUTION = 1e-6;

  /** Below this share of tol, one more Newton step is not worth the digits that it would add. */
  private static final double POLISHED = 1e-5;

  /**
   * A coefficient on its way to infinity grows by more than this share with each step. A smaller
   * step is long only because some row is an outlier.
   */
  private static final double DRIFT_SHARE = 1e-4;

  /** A warm fit takes about this many passes to gather the secant pairs that it needs. */
  private static final int WARM_WINDOW = 10;

  private final Search search;
  private final Coordinates coordinates;
  private final CurvaturePlan plan;
  private final boolean warm;
  private final double floor;

  /** The least relative gap that rounding lets the values show. */
  private final double precision;

  private boolean metBefore;
  private boolean longStep;
  private boolean drifting;
  private double stepShare;

  GapRule(
      Search search, Coordinates coordinates, CurvaturePlan plan, boolean penalised, boolean warm) {
    this.warm = warm;
    precision = 30 * coordinates.noise();
    this.search = search;
    this.coordinates = coordinates;
    this.plan = plan;
    double entropy = coordinates.classes().entropy();
    boolean heldUp = coordinates.penalty().isBoxed() || (penalised && entropy > 0);
    floor = heldUp ? 0 : VANISHED * (entropy == 0 ? 1 : entropy);
  }

  /** Whether the value had settled, when the fit ended, while some coefficient had not. */
  boolean wasDrifting() {
    return drifting && stepShare > DRIFT_SHARE;
  }

  @Override
  public Verdict judge(Outlook outlook) {
    double best = outlook.latest().value();
    if (best <= floor) {
      return new Verdict(Termination.NO_MINIMUM, format("the objective has sunk to %.2g", best));
    }
    double bound = outlook.latest().gapBound();
    double proven = bound < best ? bound / (best - bound) : Double.POSITIVE_INFINITY;
    double estimate = estimate(outlook) / best;

    double tol = Math.max(search.tol(), precision);
    boolean met = proven <= search.tol();
    boolean longBefore = longStep;
    double[] centre = outlook.centre().point();
    double reach = coordinates.reach(centre, outlook.trial().point());
    longStep = reach > LONG_STEP;
    stepShare = reach / coordinates.reach(new double[centre.length], centre);
    // After a long step only a fresh Hessian knows the curvature that is left.
    drifting = longStep || (longBefore && !outlook.newton());
    if (!met && !search.certify()) {
      met = estimate <= (drifting ? Math.max(LONG_STEP_CAUTION * tol, precision) : tol);
    }
    // A gap of 1e-6 leaves three digits in the coefficients, and one Newton step makes that six.
    boolean polish =
        met
            && !metBefore
            && measures()
            && plan.isExact()
            && estimate > Math.max(POLISHED * tol, precision)
            && outlook.latest().iteration() < search.maxIter();
    metBefore = met;
    return new Verdict(
        met && !polish ? Termination.CONVERGED : Termination.MAX_ITERATIONS,
        reason(proven, estimate));
  }

  private boolean measures() {
    return search.method() == Method.AUTO
        && search.ablation() != Search.Ablation.NO_METRIC
        && search.ablation() != Search.Ablation.NO_HESSIAN;
  }

  /** Of the absolute gap, and meant to be too high. */
  private double estimate(Outlook outlook) {
    // In the exact Hessian, the promise is twice the gap of a quadratic.
    double promised = outlook.promised() * Math.max(1, outlook.trial().rho());
    if (promised <= outlook.noise()) {
      return promised;
    }
    int passes = outlook.history().size();
    if (search.method() != Method.AUTO) {
      // Euclidean steps say little of flat directions, so only a long standstill counts.
      return Math.max(promised, 1000 * outlook.gainOver(Math.max(5, passes / 2)));
    }
    if (measures() && plan.isWhole()) {
      return (outlook.newton() ? 2 : 10) * promised;
    }
    // A fit that gained six digits in its passes gains about one in a sixth of them, so what it
    // gained in the last sixth is several times what is left. A warm one may have gained just one.
    int window = warm ? Math.max(WARM_WINDOW, passes / 2) : Math.max(2, passes / 6);
    return Math.max(20 * promised, 3 * outlook.gainOver(window));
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
