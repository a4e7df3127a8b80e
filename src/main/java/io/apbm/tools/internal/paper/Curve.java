package io.apbm.tools.internal.paper;

import io.apbm.optim.internal.model.Oracle;
import io.apbm.optim.internal.model.Penalty;
import io.apbm.optim.internal.paper.PaperMethod;
import io.apbm.optim.internal.paper.PaperSetting;
import io.apbm.optim.internal.paper.Step;
import io.apbm.optim.internal.run.Observer;
import io.apbm.optim.internal.run.Problem;
import io.apbm.optim.internal.run.Run;
import io.apbm.optim.internal.run.State;
import io.apbm.optim.internal.stop.Limits;
import io.apbm.optim.internal.stop.StoppingRule;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/** The gap {@code f(x_k) - f*} of one method after each outer step k, from k = 0. */
public record Curve(PaperSetting setting, List<Point> points) {
  /** The evaluations are all that were needed to find the iterate, inner ones included. */
  public record Point(int iteration, int evaluations, double gap) {}

  static Curve trace(Experiment experiment, Oracle oracle, PaperSetting setting, int iterations) {
    List<Point> points = new ArrayList<>();
    Observer recorder =
        new Observer() {
          @Override
          public void onStep(Step step, Supplier<State> state) {
            if (points.isEmpty()) {
              points.add(new Point(0, 0, step.centre().value() - experiment.minimum()));
            }
            // AGD needs only the gradient at y. The value at x is looked at for the plot alone.
            int passes = state.get().history().size();
            int evaluations = setting.method() == PaperMethod.AGD ? points.size() : passes;
            points.add(
                new Point(
                    points.size(), evaluations, step.arrival().value() - experiment.minimum()));
          }
        };
    Run.minimise(
        Problem.of(oracle),
        setting.algorithm(2, Penalty.NONE),
        new Limits(StoppingRule.NEVER, iterations, Limits.PAPER_NULL_STEPS),
        recorder,
        State.startingAt(experiment.start()));
    return new Curve(setting, points);
  }

  public Point last() {
    return points.get(points.size() - 1);
  }
}
