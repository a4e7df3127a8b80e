package io.apbm.optim.internal.adaptive;

import io.apbm.optim.internal.linalg.Vec;
import io.apbm.optim.internal.paper.RhoRule;
import io.apbm.optim.internal.paper.Step;
import java.util.function.IntSupplier;

/** The default rho, for a metric that is close to the Hessian, where 1 gives Newton's step. */
public final class CurvatureRho implements RhoRule {
  /**
   * The step is 1 / rho Newton steps. One of more than two overshoots so far that the error grows,
   * so rho stays above 1/2.
   */
  private static final double LOWEST = 0.6;

  /** Null steps never raise rho. At a kink, more cuts help and a shorter step does not. */
  public static final int ENDLESS_PATIENCE = Integer.MAX_VALUE;

  private final IntSupplier patience;
  private double rho;
  private int nulls;

  /** After {@code patience} null steps in a row, each further one raises rho. */
  public CurvatureRho(double start, IntSupplier patience) {
    this.patience = patience;
    rho = start;
  }

  @Override
  public double value() {
    return rho;
  }

  @Override
  public void afterNull(Step step) {
    nulls++;
    // A new cut usually mends a step that fell a little short, but not where the subproblem is
    // rough.
    double least = nulls > patience.getAsInt() ? 2 : 1;
    if (step.error() > step.trial().promised() || least > 1) {
      // The factor is the curvature seen along the step, relative to that of the proximal term.
      rho *= Vec.clamp(2 * step.error() / step.trial().squaredStep(), least, 100);
    }
  }

  @Override
  public void afterDescent(Step step, boolean newton) {
    nulls = 0;
    if (!newton || step.trial().squaredStep() <= step.noise()) {
      rho = 1;
      return;
    }
    double[] turn = Vec.minus(step.arrival().slope(), step.centre().slope());
    double[] move = Vec.minus(step.arrival().point(), step.centre().point());
    double seen = rho * Vec.dot(turn, move) / step.trial().squaredStep();
    // Let f be the share by which the curvature along the step fell short of the Hessian's.
    // The next step will fall short too, so rho is lowered to lengthen it: by 4 f^2 for a
    // small f, which keeps Newton's rate.
    double faded = Math.max(0, 1 - seen);
    rho = Math.max(LOWEST, 1 - faded * Math.min(1, 4 * faded));
  }
}
