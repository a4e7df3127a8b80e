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

  /** For one of several fits, which keeps any checkpoints in this folder within the present one. */
  public LogisticProblem keptIn(String folder) {
    return search.checkpointDir().isEmpty()
        ? this
        : new LogisticProblem(
            objective,
            search.with(search.method(), search.certify(), search.checkpointDir() + "/" + folder),
            balancesClasses,
            mustConverge,
            thresholds);
  }

  /** For a fit that only prepares others: by the default method, with no demand on its ending. */
  public LogisticProblem lenient() {
    Search plain = search.with(Method.AUTO, false, search.checkpointDir());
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
