package io.apbm.optim.internal.loop;

import io.apbm.optim.Progress;
import io.apbm.optim.Result;
import io.apbm.optim.Termination;
import io.apbm.optim.internal.linalg.Vec;
import io.apbm.optim.internal.metric.Curvature;
import io.apbm.optim.internal.metric.CurvatureRequest;
import io.apbm.optim.internal.metric.Metric;
import io.apbm.optim.internal.metric.MetricRule;
import io.apbm.optim.internal.model.Cut;
import io.apbm.optim.internal.model.Penalty;
import io.apbm.optim.internal.model.Trial;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * One minimisation, as the loops see it. Every look at the objective goes through here, where it is
 * recorded and may end the run, so the loops hold nothing but the paper's lines.
 */
public final class Run {
  /**
   * A step that promised more than this share of the value does not end near enough for a proof.
   */
  private static final double NEAR_OPTIMUM = 1e-2;

  private final Problem problem;
  private final MetricRule metricRule;
  private final Referee referee;
  private final Observer observer;
  private final List<Progress> history;
  private final long startedAt;

  private List<Cut> latestCuts = List.of();
  private @Nullable Metric latestMetric;
  private @Nullable Cut bestCut;
  private double[] best;
  private double bestValue = Double.POSITIVE_INFINITY;
  private int iterations;
  private int nullSteps;

  private Run(Problem problem, MetricRule rule, Limits limits, Observer observer, State start) {
    this.problem = problem;
    this.observer = observer;
    metricRule = rule;
    referee = new Referee(limits);
    history = new ArrayList<>(start.history());
    best = start.best();
    iterations = start.iterations();
    double secondsBefore = 0;
    if (!history.isEmpty()) {
      Progress last = history.get(history.size() - 1);
      bestValue = last.value();
      nullSteps = last.nullSteps();
      secondsBefore = last.seconds();
    }
    startedAt = System.nanoTime() - (long) (secondsBefore * 1e9);
    metricRule.restore(start.pairs());
  }

  public static Result minimise(
      Problem problem, Algorithm algorithm, Limits limits, Observer observer, State start) {
    Run run = new Run(problem, algorithm.metricRule(), limits, observer, start);
    try {
      algorithm.loop().iterate(start.momentum(), run);
      throw new IllegalStateException("the loop ended without a verdict");
    } catch (Ending ending) {
      return new Result(
          run.best, run.bestValue, ending.termination, ending.reason, run.iterations, run.history);
    }
  }

  public Penalty penalty() {
    return problem.penalty();
  }

  /** The penalty of the present step, whose L1 term may still be above the objective's. */
  Penalty stepPenalty() {
    return penalty().scaled(metricRule.l1Multiple());
  }

  /** f and its gradient at a point, without a pass if the last one already went there. */
  Cut at(double[] point) {
    for (Cut cut : latestCuts) {
      if (Arrays.equals(cut.point(), point)) {
        return cut;
      }
    }
    return pass(
        List.of(point), 0, CurvatureRequest.NONE, history.isEmpty() ? 0 : iterations + 1, 0);
  }

  /** Evaluates a trial point, unless what is known by now ends the run. */
  public Step attempt(Cut centre, Trial trial, UnaryOperator<double[]> lookAhead) {
    double[] point = trial.point();
    double modelValue = trial.aggregate().value() + penalty().at(point);
    double promised = Math.max(trial.promised(), bestValue - modelValue);
    double noise = problem.noise() * Math.abs(bestValue);
    CurvatureRequest wanted =
        referee.beforeTrial(
            new Outlook(
                centre, trial, promised, isNewton(), () -> residual(centre), noise, history),
            iterations);
    double[] ahead = lookAhead.apply(point);
    List<double[]> points = Arrays.equals(ahead, point) ? List.of(point) : List.of(point, ahead);
    Cut arrival = pass(points, promised / Math.abs(bestValue), wanted, iterations + 1, trial.rho());
    Step step = new Step(centre, trial, arrival, noise);
    referee.checkConvexity(step, history.get(0).value());
    metricRule.agreed(step.agreement());
    return step;
  }

  private double residual(Cut centre) {
    // After a checkpoint the best point has no gradient, and the centre is no better than it.
    Metric metric = latestMetric == null ? Metric.euclidean() : latestMetric;
    return OptimalityResidual.of(bestCut == null ? centre : bestCut, metric, penalty());
  }

  private Cut pass(
      List<double[]> points,
      double promisedShare,
      CurvatureRequest wanted,
      int iteration,
      double rho) {
    CurvatureRequest due = metricRule.request(points.get(points.size() - 1), promisedShare);
    Oracle.Pass pass =
        problem.oracle().evaluate(points, wanted == CurvatureRequest.NONE ? due : wanted);
    latestCuts = pass.cuts();
    for (Cut cut : latestCuts) {
      if (!Double.isFinite(cut.value()) || !Vec.isFinite(cut.slope())) {
        String what =
            Double.isFinite(cut.value()) ? "gradient is" : "value is " + cut.value() + ",";
        throw new Ending(
            Termination.FAILED, "the " + what + " not finite in pass " + (history.size() + 1));
      }
      double value = objective(cut);
      // Within rounding the later point is the better one, since gradients still see what values
      // hide.
      if (value <= bestValue + problem.noise() * Math.abs(value)) {
        bestCut = cut;
      }
      if (value < bestValue) {
        best = cut.point();
        bestValue = value;
      }
    }
    if (pass.curvature() != null) {
      metricRule.measured(pass.curvature(), points.get(points.size() - 1));
      latestMetric = pass.curvature().metric();
    }
    Curvature nearOptimum = promisedShare < NEAR_OPTIMUM ? pass.curvature() : null;
    double gapBound =
        Math.max(0, bestValue - problem.lowerBound().improve(latestCuts, nearOptimum, best));
    double seconds = (System.nanoTime() - startedAt) / 1e9;
    Progress progress =
        new Progress(history.size() + 1, iteration, bestValue, gapBound, nullSteps, rho, seconds);
    history.add(progress);
    observer.onPass(progress);
    return latestCuts.get(0);
  }

  /** The cuts of the last pass, with the trial point's last. */
  List<Cut> latestCuts() {
    return latestCuts.size() == 1 ? latestCuts : List.of(latestCuts.get(1), latestCuts.get(0));
  }

  double objective(Cut cut) {
    return cut.value() + penalty().at(cut.point());
  }

  Metric metricAt(Cut centre) {
    Metric metric = metricRule.at(centre.point(), centre.slope());
    // The paper's Euclidean norm knows no curvature, so a measurement stays to weigh the residual.
    latestMetric = metricRule == MetricRule.EUCLIDEAN ? latestMetric : metric;
    return metric;
  }

  boolean hasSecantPairs() {
    return !metricRule.pairs().isEmpty();
  }

  boolean isNewton() {
    return metricRule.isNewton();
  }

  void countNull(Step step) {
    nullSteps++;
    referee.countNull();
    metricRule.refused(step.arrival().point(), step.arrival().slope());
  }

  void finish(Step step, Momentum momentum) {
    iterations++;
    referee.countDescent();
    observer.onStep(
        step,
        () -> new State(momentum, best, iterations, List.copyOf(history), metricRule.pairs()));
  }
}
