package io.apbm.ml.internal.additive;

import io.apbm.ml.internal.fit.Solution;
import io.apbm.optim.ProgressListener;
import io.apbm.optim.internal.paper.Step;
import io.apbm.optim.internal.run.Observer;
import io.apbm.optim.internal.run.RunResult;
import io.apbm.optim.internal.run.State;
import io.apbm.optim.internal.stop.PassRecord;
import io.apbm.plan.PassSummary;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/**
 * Joins the passes of several short fits into one history. A fit's look at a point that is known is
 * no pass.
 */
final class PassLog implements Observer {
  private final ProgressListener listener;
  private final long startedAt = System.nanoTime();
  private final List<PassRecord> history = new ArrayList<>();
  private final List<PassSummary> jobs = new ArrayList<>();
  private int steps;

  PassLog(ProgressListener listener) {
    this.listener = listener;
  }

  void onJob(PassSummary job) {
    jobs.add(job);
  }

  @Override
  public void onPass(PassRecord pass) {
    boolean isNew = history.size() < jobs.size();
    if (!isNew) {
      history.remove(history.size() - 1);
    }
    history.add(
        new PassRecord(
            history.size() + 1,
            steps + (pass.iteration() > 0 ? 1 : 0),
            pass.value(),
            pass.gapBound(),
            pass.nullSteps(),
            pass.rho(),
            (System.nanoTime() - startedAt) / 1e9));
    if (isNew) {
      listener.onPass(Solution.progressOf(history.get(history.size() - 1)));
    }
  }

  @Override
  public void onStep(Step step, Supplier<State> state) {
    steps++;
  }

  int steps() {
    return steps;
  }

  List<PassSummary> jobs() {
    return List.copyOf(jobs);
  }

  /** The last fit's result, with the passes and steps of all. */
  RunResult whole(RunResult last) {
    return new RunResult(
        last.point(), last.value(), last.ending(), last.message(), steps, List.copyOf(history));
  }
}
