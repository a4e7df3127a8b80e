package io.apbm.ml.internal.fit;

import io.apbm.ml.internal.input.TrainingInput;
import io.apbm.ml.internal.problem.ElasticNet;
import io.apbm.ml.internal.problem.Objective;
import io.apbm.optim.Method;
import io.apbm.rdd.internal.data.Subset;
import io.apbm.rdd.internal.logistic.LogisticOracle;

/**
 * All that is asked of one fit, as a value.
 *
 * @param mustConverge whether a fit that does not converge throws
 * @param thresholds as MLlib's param of that name; empty if it is unset
 */
public record LogisticProblem(
    Objective objective,
    Search search,
    boolean balancesClasses,
    boolean mustConverge,
    double[] thresholds) {
  public ElasticNet penalty() {
    return objective.penalty();
  }

  public LogisticProblem withPenalty(double strength, double l1Share) {
    return new LogisticProblem(
        objective.withPenalty(strength, l1Share),
        search,
        balancesClasses,
        mustConverge,
        thresholds);
  }

  /** For a fit that only prepares others: by the default method, with no demand on its ending. */
  public LogisticProblem lenient() {
    Search plain =
        new Search(
            Method.AUTO,
            search.rho(),
            search.beta(),
            search.bundleSize(),
            search.maxIter(),
            search.tol(),
            false,
            search.seed(),
            search.checkpointDir(),
            search.ablation(),
            search.revision());
    return new LogisticProblem(objective, plain, balancesClasses, false, thresholds);
  }

  /** One job, and with balanced classes another, since the columns' moments follow the weights. */
  public LogisticOracle.Data measure(TrainingInput input, Subset subset) {
    LogisticOracle.Data rows = input.rows(subset);
    return balancesClasses
        ? input.rows(subset.withClassWeights(rows.statistics().balancingFactors()))
        : rows;
  }
}
