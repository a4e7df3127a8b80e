package io.apbm.plan.internal;

import io.apbm.optim.internal.stop.PassRecord;
import java.util.List;
import java.util.function.DoubleSupplier;

/**
 * Decides how far a fit goes for a proof of its gap, once an estimate says that it is near the end:
 * when a pass should bring the exact Hessian, and whether more passes are worth their cost.
 */
public final class ProofSearch {
  /** The passes that one exact Hessian may cost, unless the user insists on a proof. */
  private static final double WORTH_OF_HESSIAN = 12;

  /** From the first exact Hessian near the optimum, Newton's method proves the gap in this many. */
  private static final int MOST_HESSIANS = 4;

  /**
   * The passes that a proof may add: this many, or else this share of those before. Without a ridge
   * the bound is about the square root of the gap, and needs twice its digits.
   */
  private static final int FEW_PASSES = 5;

  private static final double SHARE_OF_PASSES = 1;

  /** A bound within this factor of its goal is one or two of its jumps away, whatever its rate. */
  private static final double WITHIN_REACH = 30;

  private final boolean certify;
  private final boolean cutsCanProve;
  private final DoubleSupplier hessianCost;
  private int hessians;
  private int restartedIn = Integer.MIN_VALUE;
  private double affordable = Double.POSITIVE_INFINITY;
  private int deadline = Integer.MAX_VALUE;

  /**
   * Refuses to certify where no proof can be had.
   *
   * @param cutsCanProve whether the bound from the cuts can close without a Hessian
   * @param hessianCost of the exact one under the present plan, in passes; 0 if every step takes it
   *     anyway
   */
  public ProofSearch(boolean certify, boolean cutsCanProve, DoubleSupplier hessianCost) {
    if (certify && !cutsCanProve && Double.isInfinite(hessianCost.getAsDouble())) {
      throw new IllegalArgumentException(
          "certify at regParam 0, or with many unpenalised features, needs the exact Hessian, and this model has too many coefficients"
              + " for it: the limit is about 2,900. Set regParam above 0 and penalise more features, or unset certify.");
    }
    this.certify = certify;
    this.cutsCanProve = cutsCanProve;
    this.hessianCost = hessianCost;
  }

  private boolean isHessianAffordable() {
    double cost = hessianCost.getAsDouble();
    return isCheap(cost) || (certify && Double.isFinite(cost));
  }

  /**
   * Tells of a richer plan from this pass on, which gets its own time for a proof. The fit so far
   * has cost so many of its passes.
   */
  public void restart(int pass, double spent) {
    affordable = Climb.WORTH_OF_A_PROOF * spent;
    deadline = Integer.MAX_VALUE;
    restartedIn = pass;
  }

  public static boolean isCheap(double hessianCost) {
    return hessianCost <= WORTH_OF_HESSIAN;
  }

  /** Whether the next pass, whose point may be good enough, should bring the exact Hessian. */
  public boolean takesHessian(boolean looksDone) {
    boolean hessianFree = hessianCost.getAsDouble() == 0;
    boolean takes = isHessianAffordable() && (hessians < MOST_HESSIANS || hessianFree || certify);
    hessians += takes && (looksDone || !hessianFree) ? 1 : 0;
    return takes;
  }

  /** Whether exact Hessians have failed to give a proof, as they do where there is no optimum. */
  public boolean hessiansFailed() {
    return hessians >= MOST_HESSIANS;
  }

  /** Whether a fit goes on whose estimate meets the tolerance, and whose bound does not. */
  public boolean goesOn(List<PassRecord> history, double allowedGap) {
    int passes = history.size();
    deadline =
        Math.min(
            deadline,
            passes + Math.max(FEW_PASSES, (int) Math.min(affordable, SHARE_OF_PASSES * passes)));
    if (certify
        || passes < restartedIn + 2 * FEW_PASSES
        || (isHessianAffordable() && !hessiansFailed())) {
      return true;
    }
    if (!cutsCanProve || passes >= deadline) {
      return false;
    }
    // It goes on if log(bound), falling at twice its recent rate, would reach the goal by
    // the deadline. The margin is for a bound that falls in jumps.
    int window = Math.min(passes - Math.max(1, restartedIn), Math.max(FEW_PASSES, passes / 6));
    double now = history.get(passes - 1).gapBound();
    double rate = Math.max(rateOver(window, history), rateOver(Math.min(window, 2), history));
    return window < FEW_PASSES
        || now < WITHIN_REACH * allowedGap
        || 2 * rate * (deadline - passes) >= Math.log(now / allowedGap);
  }

  private static double rateOver(int passes, List<PassRecord> history) {
    int last = history.size() - 1;
    return Math.log(history.get(last - passes).gapBound() / history.get(last).gapBound()) / passes;
  }
}
