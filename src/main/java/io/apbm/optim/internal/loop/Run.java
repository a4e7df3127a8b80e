package io.apbm.optim.internal.loop;

import io.apbm.optim.Progress;
import io.apbm.optim.Result;
import io.apbm.optim.Termination;
import io.apbm.optim.internal.linalg.Vec;
import io.apbm.optim.internal.metric.Metric;
import io.apbm.optim.internal.metric.MetricRule;
import io.apbm.optim.internal.model.Cut;
import io.apbm.optim.internal.model.Penalty;
import io.apbm.optim.internal.model.Trial;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * One minimisation, as the loops see it. Every look at the objective goes through here, where it is
 * recorded and may end the run, so the loops hold nothing but the paper's lines.
 */
public final class Run {
  private final Problem problem;
  private final MetricRule metricRule;
  private final Referee referee;
  private final Observer observer;
  private final List<Progress> history;
  private final long startedAt;

  private List<Cut> latestCuts = List.of();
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

  /** f and its gradient at a point, without a pass if the last one already went there. */
  Cut at(double[] point) {
    for (Cut cut : latestCuts) {
      if (Arrays.equals(cut.point(), point)) {
        return cut;
      }
    }
    return pass(List.of(point), 0, history.isEmpty() ? 0 : iterations + 1, 0);
  }

  /** Evaluates a trial point, unless what is known by now ends the run. */
  public Step attempt(Cut centre, Trial trial, UnaryOperator<double[]> lookAhead) {
    double[] point = trial.point();
    double modelValue = trial.aggregate().value() + penalty().at(point);
    double promised = Math.max(trial.promised(), bestValue - modelValue);
    double noise = problem.noise() * Math.abs(bestValue);
    referee.beforeTrial(
        new Outlook(centre, trial, promised, isNewton(), noise, history), iterations);
    double[] ahead = lookAhead.apply(point);
    List<double[]> points = Arrays.equals(ahead, point) ? List.of(point) : List.of(point, ahead);
    Cut arrival = pass(points, promised / Math.abs(bestValue), iterations + 1, trial.rho());
    Step step = new Step(centre, trial, arrival, noise);
    referee.checkConvexity(step, history.get(0).value());
    return step;
  }

  private Cut pass(List<double[]> points, double promisedShare, int iteration, double rho) {
    Oracle.Pass pass = problem.oracle().evaluate(points, metricRule.wantsCurvature(promisedShare));
    latestCuts = pass.cuts();
    for (Cut cut : latestCuts) {
      if (!Double.isFinite(cut.value()) || !Vec.isFinite(cut.slope())) {
        String what =
            Double.isFinite(cut.value()) ? "gradient is" : "value is " + cut.value() + ",";
        throw new Ending(
            Termination.FAILED, "the " + what + " not finite in pass " + (history.size() + 1));
      }
      double value = objective(cut);
      if (value < bestValue) {
        best = cut.point();
        bestValue = value;
      }
    }
    if (pass.curvature() != null) {
      metricRule.measured(pass.curvature(), points.get(points.size() - 1));
    }
    double gapBound = Math.max(0, bestValue - problem.lowerBound().improve(latestCuts, best));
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
    return metricRule.at(centre.point(), centre.slope());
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
