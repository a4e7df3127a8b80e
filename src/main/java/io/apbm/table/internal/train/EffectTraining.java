package io.apbm.table.internal.train;

import io.apbm.ml.internal.additive.AdditiveFit;
import io.apbm.ml.internal.additive.AdditiveProblem;
import io.apbm.ml.internal.additive.AdditiveSolution;
import io.apbm.ml.internal.additive.AdditiveSolution.Fitted;
import io.apbm.ml.internal.fit.LogisticProblem;
import io.apbm.ml.internal.fit.Outcome;
import io.apbm.ml.internal.fit.Solution;
import io.apbm.ml.internal.input.TrainingInput;
import io.apbm.ml.internal.path.ByFolds;
import io.apbm.ml.internal.path.FittedPath;
import io.apbm.ml.internal.problem.Bounds;
import io.apbm.ml.internal.problem.Classes;
import io.apbm.ml.internal.problem.Coefficients;
import io.apbm.ml.internal.problem.ElasticNet;
import io.apbm.ml.internal.problem.Objective;
import io.apbm.model.internal.effect.Effect;
import io.apbm.model.internal.message.Concern;
import io.apbm.optim.internal.stop.PassRecord;
import io.apbm.rdd.internal.data.Fold;
import io.apbm.rdd.internal.data.Subset;
import io.apbm.rdd.internal.logistic.LogisticOracle;
import io.apbm.table.internal.review.Smoothing;
import io.apbm.table.internal.rules.EffectPlan;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import org.apache.spark.ml.linalg.DenseMatrix;
import org.apache.spark.ml.linalg.Vectors;

/** Fits a table's curves and pairs, and gives the result in the terms of its model. */
final class EffectTraining {
  private EffectTraining() {}

  /**
   * The input holds the plan's columns. The problem is the one that a linear model would have had.
   */
  static Fitting fit(
      TrainingData data,
      EffectPlan plan,
      ProblemOptions posed,
      LogisticProblem linear,
      TrainingInput input,
      Watcher watcher) {
    long startedAt = System.nanoTime();
    int classes = data.facts().schema().classes().size();
    int rows = posed.coefficientRows(classes);
    AdditiveProblem problem =
        new AdditiveProblem(plan.predictors(), plan.pairs(), rows, linear.search());
    LogisticOracle.Data all = input.rows(Subset.ALL);
    if (2 * all.statistics().totals().weight() < (double) data.facts().trainingRows()) {
      data.facts()
          .notes()
          .warn(
              Concern.Kind.SMALL_WEIGHTS
                  .in(input.columns().weightOrTrials())
                  .at(all.statistics().totals().weight()),
              "The weights sum to {}. Each counts as so many rows, so the effects shrink as if there were no more. Scale them to a mean of 1.",
              all.statistics().totals().weight());
    }
    List<Fold> folds =
        posed.tuning() instanceof ByFolds byFolds
            ? byFolds.deal(all, input.columns().hasTrials())
            : List.of();
    double[] losses =
        folds.stream()
            .mapToDouble(
                fold -> AdditiveFit.heldOutLoss(problem, input.rows(Subset.without(fold)), watcher))
            .toArray();
    AdditiveSolution found = AdditiveFit.of(problem, input, all, watcher);

    List<Effect> effects = plan.effectsOf(found);
    List<List<Fitted>> results =
        effects.stream().map(effect -> plan.resultsOf(effect, found)).toList();
    Objective objective =
        new Objective(
            new ElasticNet(0, 0, false, new double[0], Bounds.NO_OFFSET),
            true,
            linear.objective().family(),
            new Bounds(null, null, null, null, Bounds.NO_OFFSET));
    List<PassRecord> history = found.result().history();
    boolean proven =
        found.result().converged()
            && history.get(history.size() - 1).relativeGap() <= linear.search().tol();
    Classes labels = Classes.of(all.statistics(), classes, objective, input.columns().label());
    Outcome outcome =
        new Outcome(
            coefficientsOf(effects, results, found.intercepts().clone()),
            labels,
            found.result(),
            proven,
            Outcome.Rows.of(all.statistics()),
            found.course(),
            false,
            found.warnings());
    Solution solution =
        new Solution(
            new LogisticProblem(objective, linear.search(), false, false, linear.thresholds()),
            outcome,
            input.columns(),
            (System.nanoTime() - startedAt) / 1e9);
    FittedPath.Entry measured = new FittedPath.Entry(solution, losses, new double[0]);
    TrainingData inTerms = data.with(effects);
    return new Fitting(
        inTerms,
        solution,
        folds.isEmpty() ? null : new FittedPath(List.of(measured), measured, solution, List.of()),
        input.tiles().groupedAlike(inTerms.uncachedBlocks()),
        new Smoothing(results, found.coupled()));
  }

  private static Coefficients coefficientsOf(
      List<Effect> effects, List<List<Fitted>> results, double[] intercepts) {
    DoubleStream.Builder matrix = DoubleStream.builder();
    for (int k = 0; k < intercepts.length; k++) {
      for (int at = 0; at < effects.size(); at++) {
        int row = k;
        double[] values =
            results.get(at).stream()
                .flatMapToDouble(of -> Arrays.stream(of.values()[row]))
                .toArray();
        // A category's reference has a node, but no term.
        int size = effects.get(at).size();
        double base = values.length > size ? values[size] : 0;
        intercepts[k] += base;
        Arrays.stream(values, 0, size).forEach(value -> matrix.add(value - base));
      }
    }
    double[] values = matrix.build().toArray();
    return new Coefficients(
        new DenseMatrix(intercepts.length, values.length / intercepts.length, values, true),
        Vectors.dense(intercepts));
  }
}
