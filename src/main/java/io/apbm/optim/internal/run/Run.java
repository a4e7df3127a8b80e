package io.apbm.optim.internal.run;

import io.apbm.optim.internal.linalg.Vec;
import io.apbm.optim.internal.metric.Curvature;
import io.apbm.optim.internal.metric.CurvatureRequest;
import io.apbm.optim.internal.metric.Metric;
import io.apbm.optim.internal.model.Cut;
import io.apbm.optim.internal.model.Oracle;
import io.apbm.optim.internal.model.Penalty;
import io.apbm.optim.internal.model.Trial;
import io.apbm.optim.internal.paper.Algorithm;
import io.apbm.optim.internal.paper.Evaluator;
import io.apbm.optim.internal.paper.MetricRule;
import io.apbm.optim.internal.paper.Momentum;
import io.apbm.optim.internal.paper.Step;
import io.apbm.optim.internal.stop.Breakdown;
import io.apbm.optim.internal.stop.Ending;
import io.apbm.optim.internal.stop.Limits;
import io.apbm.optim.internal.stop.OptimalityResidual;
import io.apbm.optim.internal.stop.PassRecord;
import io.apbm.optim.internal.stop.PendingTrial;
import io.apbm.optim.internal.stop.TerminationCheck;
import io.apbm.optim.internal.stop.Verdict;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * One minimisation. Every look at the objective goes through here, where it is recorded, shown to
 * the metric's rule and the lower bound, and may end the run.
 */
public final class Run implements Evaluator {
  /**
   * No Newton bound is tried after a step that predicted a decrease above this share of the value.
   */
  private static final double NEAR_OPTIMUM = 1e-2;

  private final Problem problem;
  private final MetricRule metricRule;

  private final TerminationCheck check;
  private final Observer observer;
  private final List<PassRecord> history;
  private final long startedAt;

  private List<Cut> latestCuts = List.of();
  private @Nullable Metric latestMetric;
  private @Nullable Cut bestCut;
  private double[] best;
  private double bestValue = Double.POSITIVE_INFINITY;
  private Verdict.@Nullable End end;
  private int iterations;
  private int nullSteps;

  private Run(Problem problem, Algorithm algorithm, Limits limits, Observer observer, State start) {
    this.problem = problem;
    this.observer = observer;
    metricRule = algorithm.metricRule();

    check = new TerminationCheck(limits);
    history = new ArrayList<>(start.history());
    best = start.best();
    iterations = start.iterations();
    double secondsBefore = 0;
    if (!history.isEmpty()) {
      PassRecord last = history.get(history.size() - 1);
      bestValue = last.value();
      nullSteps = last.nullSteps();
      secondsBefore = last.seconds();
    }
    startedAt = System.nanoTime() - (long) (secondsBefore * 1e9);
    metricRule.restore(start.pairs());
  }

  public static RunResult minimise(
      Problem problem, Algorithm algorithm, Limits limits, Observer observer, State start) {
    Run run = new Run(problem, algorithm, limits, observer, start);
    Verdict.End end;
    try {
      algorithm.loop().iterate(start.momentum(), run);
      end = Objects.requireNonNull(run.end);
    } catch (Breakdown breakdown) {
      end = new Verdict.End(Ending.FAILED, String.valueOf(breakdown.getMessage()));
    }
    return new RunResult(
        run.best,
        run.bestValue,
        end.ending(),
        end.reason(),
        run.iterations,
        List.copyOf(run.history));
  }

  @Override
  public Penalty penalty() {
    return problem.penalty();
  }

  @Override
  public Penalty stepPenalty() {
    return metricRule.stepPenalty().orElse(penalty());
  }

  @Override
  public Cut at(double[] point) {
    for (Cut cut : latestCuts) {
      if (Arrays.equals(cut.point(), point)) {
        return cut;
      }
    }
    return pass(
        List.of(point), 0, CurvatureRequest.NONE, history.isEmpty() ? 0 : iterations + 1, 0);
  }

  @Override
  public Optional<Step> attempt(Cut centre, Trial trial, UnaryOperator<double[]> lookAhead) {
    double[] point = trial.point();
    double modelValue = trial.aggregate().value() + penalty().at(point);
    double promised = Math.max(trial.promised(), bestValue - modelValue);
    double noise = problem.noise() * Math.abs(bestValue);
    Verdict verdict =
        check.beforeTrial(
            new PendingTrial(
                centre, trial, promised, isNewton(), () -> residual(centre), noise, history),
            iterations);
    if (verdict instanceof Verdict.End ending) {
      end = ending;
      return Optional.empty();
    }
    CurvatureRequest wanted = ((Verdict.GoOn) verdict).wanted();
    double[] ahead = lookAhead.apply(point);
    List<double[]> points = Arrays.equals(ahead, point) ? List.of(point) : List.of(point, ahead);
    Cut arrival = pass(points, promised / Math.abs(bestValue), wanted, iterations + 1, trial.rho());
    Step step = new Step(centre, trial, arrival, noise);
    check.checkConvexity(step, history.get(0).value());
    metricRule.agreed(step.agreement());
    return Optional.of(step);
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
        throw new Breakdown("the " + what + " not finite in pass " + (history.size() + 1));
      }
      double value = penalty().addedTo(cut);
      // Of two values that agree to rounding, prefer the later point: its gradient is usually
      // smaller.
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
    if (pass.onWorkingSet() != null) {
      metricRule.measured(pass.onWorkingSet());
      latestMetric = pass.onWorkingSet();
    }
    Curvature nearOptimum = promisedShare < NEAR_OPTIMUM ? pass.curvature() : null;
    double gapBound =
        Math.max(0, bestValue - problem.lowerBound().improve(latestCuts, nearOptimum, best));
    double seconds = (System.nanoTime() - startedAt) / 1e9;
    PassRecord progress =
        new PassRecord(history.size() + 1, iteration, bestValue, gapBound, nullSteps, rho, seconds);
    history.add(progress);
    observer.onPass(progress);
    return latestCuts.get(0);
  }

  @Override
  public List<Cut> latestCuts() {
    return latestCuts.size() == 1 ? latestCuts : List.of(latestCuts.get(1), latestCuts.get(0));
  }

  @Override
  public Metric metricAt(Cut centre) {
    Metric metric = metricRule.at(centre.point(), centre.slope());
    // Under the paper's Euclidean norm, the last measured curvature stays for the optimality
    // residual.
    latestMetric = metricRule == MetricRule.EUCLIDEAN ? latestMetric : metric;
    return metric;
  }

  @Override
  public boolean solvesExactly() {
    return metricRule.solvesExactly();
  }

  @Override
  public boolean suitsMomentum() {
    return metricRule.suitsMomentum();
  }

  @Override
  public boolean isNewton() {
    return metricRule.isNewton();
  }

  @Override
  public void countNull(Step step) {
    nullSteps++;
    check.countNull();
    metricRule.refused(step.arrival().point(), step.arrival().slope());
  }

  @Override
  public void countDescent(Step step, Momentum momentum) {
    iterations++;
    check.countDescent();
    observer.onStep(
        step,
        () -> new State(momentum, best, iterations, List.copyOf(history), metricRule.pairs()));
  }
}
