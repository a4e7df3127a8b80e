package io.apbm.ml.internal.additive;

import io.apbm.ml.internal.fit.MethodChoice;
import io.apbm.ml.internal.fit.Search;
import io.apbm.model.internal.message.Text;
import io.apbm.optim.internal.adaptive.AdaptiveMetric;
import io.apbm.optim.internal.adaptive.SecantMemory;
import io.apbm.optim.internal.bound.DualBound;
import io.apbm.optim.internal.bound.DualFunction;
import io.apbm.optim.internal.bound.LowerBound;
import io.apbm.optim.internal.linalg.Vec;
import io.apbm.optim.internal.metric.Curvature;
import io.apbm.optim.internal.metric.CurvatureRequest;
import io.apbm.optim.internal.metric.FactoredMetric;
import io.apbm.optim.internal.model.Cut;
import io.apbm.optim.internal.model.Oracle;
import io.apbm.optim.internal.model.Penalty;
import io.apbm.optim.internal.paper.Algorithm;
import io.apbm.optim.internal.run.Observer;
import io.apbm.optim.internal.run.Problem;
import io.apbm.optim.internal.run.Run;
import io.apbm.optim.internal.run.RunResult;
import io.apbm.optim.internal.run.State;
import io.apbm.optim.internal.stop.Ending;
import io.apbm.optim.internal.stop.Limits;
import io.apbm.optim.internal.stop.PendingTrial;
import io.apbm.optim.internal.stop.StoppingRule;
import io.apbm.optim.internal.stop.Verdict;
import io.apbm.rdd.internal.logistic.ZeroSumMetric;
import java.util.Arrays;
import java.util.List;

/**
 * One APBM fit of the summands at fixed strengths, from where they are. A cut holds the ridge, so
 * other strengths need another fit.
 */
final class RidgeFit {
  /** The relative rounding error of the objective. */
  private static final double NOISE = 4 * Problem.USUAL_NOISE;

  /** The least relative gap that a bound can show through that rounding. */
  private static final double PRECISION = 1e-11;

  /** Steps between measurements of the Hessian, which hardly changes this near to the optimum. */
  private static final int INTERVAL = 10;

  private final AdditiveLoss loss;
  private final double[] strengths;
  private final Search search;

  /** The strengths are on the summed loss, for each coordinate. */
  RidgeFit(AdditiveLoss loss, double[] strengths, Search search) {
    this.loss = loss;
    this.strengths = strengths;
    this.search = search;
  }

  /**
   * A few steps. Every trial of the last may measure the Hessian, so that the next strengths get
   * that of the accepted one.
   */
  RunResult advance(int steps, boolean measures, PassLog log) {
    int last = log.steps() + steps - 1;
    Oracle oracle =
        (points, request) ->
            evaluate(points, measures && log.steps() == last, request != CurvatureRequest.NONE);
    return run(
        new Problem(oracle, loss.summands.bounds(), LowerBound.NONE, NOISE),
        StoppingRule.NEVER,
        steps,
        log);
  }

  /** Until the gap is proven. */
  RunResult prove(Observer observer) {
    Oracle oracle =
        (points, request) ->
            evaluate(points, request != CurvatureRequest.NONE, request != CurvatureRequest.NONE);
    Penalty bounds = loss.summands.bounds();
    DualFunction dual =
        new DualFunction(
            Vec.scaled(1 / loss.weight(), strengths),
            bounds,
            DualFunction.DualFeasibility.NONE,
            NOISE);
    return run(
        new Problem(oracle, bounds, new DualBound(dual), NOISE),
        this::judge,
        search.maxIter(),
        observer);
  }

  private Verdict judge(PendingTrial pending) {
    double gap = pending.latest().relativeGap();
    String reason =
        "the relative gap is "
            + (Double.isFinite(gap) ? "proven to be at most " + Text.number(gap, 2) : "unknown")
            + " (tol is "
            + search.tol()
            + ")";
    return gap <= Math.max(search.tol(), PRECISION)
        ? new Verdict.End(Ending.CONVERGED, reason)
        : new Verdict.GoOn(() -> reason, CurvatureRequest.NONE);
  }

  private RunResult run(Problem problem, StoppingRule rule, int steps, Observer observer) {
    var schedule =
        new AdaptiveMetric.Schedule(
            INTERVAL,
            Double.POSITIVE_INFINITY,
            SecantMemory.Keeping.plain(AdaptiveMetric.USUAL_MEMORY),
            loss.summands.layout.isOneRun() ? 1 : 2,
            AdaptiveMetric.SETTLED);
    // Without momentum a step needs one point, and in so good a metric it gains nothing.
    Algorithm algorithm =
        MethodChoice.fast(
            search,
            new AdaptiveMetric(schedule, problem.penalty()),
            () -> MethodChoice.PATIENCE,
            false);
    RunResult result =
        Run.minimise(
            problem,
            algorithm,
            new Limits(rule, steps, MethodChoice.FAST_NULL_STEPS),
            observer,
            State.startingAt(loss.summands.point()));
    if (result.ending() == Ending.FAILED) {
      throw new IllegalStateException("The fit failed: " + result.message() + ".");
    }
    loss.summands.moveTo(result.point());
    return result;
  }

  private Oracle.Pass evaluate(List<double[]> points, boolean measures, boolean givesMetric) {
    List<Cut> cuts = points.stream().map(point -> withRidge(loss.at(point, measures))).toList();
    return new Oracle.Pass(cuts, givesMetric ? new Curvature(metric(), null) : null, null);
  }

  private FactoredMetric metric() {
    FactoredMetric blocks = loss.curvature().metric(strengths, loss.weight());
    return loss.summands.coefficientRows == 1
        ? blocks
        : new ZeroSumMetric(blocks, loss.summands::withoutCommonShift);
  }

  private Cut withRidge(Cut summed) {
    double[] point = summed.point();
    double[] pulls = new double[point.length];
    Arrays.setAll(pulls, at -> strengths[at] * point[at]);
    return new Cut(
        point,
        (summed.value() + Vec.dot(pulls, point) / 2) / loss.weight(),
        Vec.scaled(1 / loss.weight(), Vec.plus(summed.slope(), 1, pulls)));
  }
}
