package io.apbm.ml.internal.fit;

import io.apbm.ml.internal.input.InputColumns;
import io.apbm.ml.internal.input.TrainingInput;
import io.apbm.ml.internal.problem.Coefficients;
import io.apbm.model.internal.message.Message;
import io.apbm.optim.Progress;
import io.apbm.optim.ProgressListener;
import io.apbm.optim.internal.stop.PassRecord;
import io.apbm.rdd.internal.data.Subset;
import io.apbm.rdd.internal.logistic.LogisticOracle;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A problem, and how its fit ended.
 *
 * @param seconds by the clock
 */
public record Solution(
    LogisticProblem problem, Outcome outcome, InputColumns columns, double seconds) {
  private static final Logger LOG = LoggerFactory.getLogger("io.apbm.ml.ApbmLogisticRegression");

  /** On all rows, whose reading counts among the seconds. */
  public static Solution of(
      LogisticProblem problem,
      TrainingInput input,
      @Nullable Coefficients initial,
      ProgressListener listener) {
    long startedAt = System.nanoTime();
    Solution solved = of(problem, input, problem.measure(input, Subset.ALL), initial, listener);
    return new Solution(
        problem, solved.outcome, solved.columns, (System.nanoTime() - startedAt) / 1e9);
  }

  /** On rows that {@link LogisticProblem#measure} gave. It logs the warnings. */
  public static Solution of(
      LogisticProblem problem,
      TrainingInput input,
      LogisticOracle.Data rows,
      @Nullable Coefficients initial,
      ProgressListener listener) {
    long startedAt = System.nanoTime();
    Fit fit = new Fit(input, rows, problem.objective(), problem.search());
    int thresholds = problem.thresholds().length;
    if (thresholds > 0 && thresholds != fit.classCount()) {
      throw new IllegalArgumentException(
          "thresholds has %s entries, but the labels have %s classes. Give one for each."
              .formatted(thresholds, fit.classCount()));
    }
    Outcome outcome = fit.run(initial, pass -> listener.onPass(progressOf(pass)));
    List<String> warnings = outcome.warnings().stream().map(Message::inParams).toList();
    if (problem.mustConverge() && !outcome.result().converged()) {
      throw new IllegalStateException(String.join(" ", warnings));
    }
    warnings.forEach(LOG::warn);
    ConnectWarnings.send(warnings);
    return new Solution(problem, outcome, input.columns(), (System.nanoTime() - startedAt) / 1e9);
  }

  public static Progress progressOf(PassRecord pass) {
    return new Progress(
        pass.pass(),
        pass.iteration(),
        pass.value(),
        pass.gapBound(),
        pass.nullSteps(),
        pass.rho(),
        pass.seconds());
  }

  public Coefficients coefficients() {
    return outcome.coefficients();
  }
}
