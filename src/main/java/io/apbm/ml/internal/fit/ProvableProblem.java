package io.apbm.ml.internal.fit;

import io.apbm.ml.internal.problem.ConstantCuts;
import io.apbm.ml.internal.problem.Coordinates;
import io.apbm.optim.internal.bound.DualBound;
import io.apbm.optim.internal.bound.DualFunction;
import io.apbm.optim.internal.bound.LowerBound;
import io.apbm.optim.internal.bound.NewtonBound;
import io.apbm.optim.internal.bound.SurroundingCuts;
import io.apbm.optim.internal.linalg.Indices;
import io.apbm.optim.internal.model.Oracle;
import io.apbm.optim.internal.model.Penalty;
import io.apbm.optim.internal.run.Problem;
import io.apbm.plan.internal.ProofSearch;
import io.apbm.rdd.internal.logistic.LogisticOracle;
import io.apbm.rdd.internal.logistic.ZeroSumMetric;

/**
 * The solver's problem with the best lower bound that its penalty allows.
 *
 * @param cutsCanProve whether that bound can close without the exact Hessian
 */
record ProvableProblem(Problem problem, boolean cutsCanProve) {
  static ProvableProblem of(
      Oracle loss,
      Coordinates coordinates,
      boolean penalised,
      LogisticOracle.Data data,
      Search search,
      Strategy strategy) {
    double hessianCost = strategy.first().hessianPasses();
    // Steps on a working set do not keep the sum over the classes at zero, so later steps must be
    // able to change it.
    Oracle centred = ZeroSumMetric.around(loss, coordinates.design().coefficientRows());
    Oracle oracle =
        (points, request) ->
            (coordinates.sumsToZero() && !strategy.shiftsClasses() ? centred : loss)
                .evaluate(points, request);
    double[] ridge = coordinates.design().fullRidge();
    Penalty penalty = coordinates.penalty();
    double noise = coordinates.noise();
    // The errors of a sum grow with the root of its length.
    double slopeNoise = noise * (10 + Math.sqrt((double) data.statistics().rows()) / 20);
    if (penalised && !coordinates.hasUnpenalisedColumn()) {
      ConstantCuts constants = new ConstantCuts(coordinates);
      DualFunction dual = new DualFunction(ridge, penalty, constants, noise);
      LowerBound bound =
          new DualBound(dual)
              .onlyWhen(() -> BoundSchedule.isDue(strategy, search, ridge.length))
              .and(new NewtonBound(dual, slopeNoise));
      return new ProvableProblem(
          new Problem(constants.wrap(oracle, data.nullGradient()), penalty, bound, noise), true);
    }
    DualFunction unlevelled =
        new DualFunction(ridge, penalty, DualFunction.DualFeasibility.NONE, noise);
    LowerBound newton = new NewtonBound(unlevelled, slopeNoise);
    int[] loose = Indices.where(ridge.length, coordinates::isLoose);
    if (!penalised
        || ProofSearch.isCheap(hessianCost)
        || !SurroundingCuts.isAffordable(loose.length, ridge.length)) {
      return new ProvableProblem(new Problem(oracle, penalty, newton, noise), false);
    }
    if (loose.length == 0) {
      LowerBound bound = new DualBound(unlevelled).and(newton);
      return new ProvableProblem(new Problem(oracle, penalty, bound, noise), true);
    }
    SurroundingCuts surrounding = new SurroundingCuts(loose, ridge, slopeNoise);
    LowerBound bound =
        new DualBound(new DualFunction(ridge, penalty, surrounding, noise)).and(newton);
    return new ProvableProblem(new Problem(surrounding.wrap(oracle), penalty, bound, noise), true);
  }
}
