package io.apbm.ml.internal.fit;

import io.apbm.ml.internal.problem.Classes;
import io.apbm.ml.internal.problem.Coefficients;
import io.apbm.model.internal.message.Message;
import io.apbm.optim.internal.run.RunResult;
import io.apbm.plan.PassSummary;
import io.apbm.rdd.internal.statistics.Statistics;
import java.util.List;

/**
 * A finished fit.
 *
 * @param result in the solver's coordinates
 * @param proven whether it converged by a proof, and not by an estimate
 */
public record Outcome(
    Coefficients coefficients,
    Classes classes,
    RunResult result,
    boolean proven,
    Outcome.Rows rows,
    Outcome.Course course,
    boolean separable,
    List<Message> warnings) {
  Outcome with(Coefficients others) {
    return new Outcome(others, classes, result, proven, rows, course, separable, warnings);
  }

  /**
   * How it was solved.
   *
   * @param metric of the last step, in words
   * @param plans the first and each change, in words
   */
  public record Course(String metric, List<String> plans, List<PassSummary> passes) {}

  /** What tells the training rows from others. */
  public record Rows(long count, double weight, long fingerprint) {
    public static Rows of(Statistics statistics) {
      return new Rows(statistics.rows(), statistics.totals().weight(), statistics.fingerprint());
    }
  }
}
