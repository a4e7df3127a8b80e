package io.apbm.tools.internal.paper;

import io.apbm.optim.ConvexFunction;
import io.apbm.optim.internal.linalg.Vec;
import io.apbm.optim.internal.model.Oracle;
import io.apbm.optim.internal.paper.PaperMethod;
import io.apbm.optim.internal.paper.PaperSetting;
import java.util.Arrays;
import java.util.List;

/** One of the paper's two experiments: a function with a known minimum, and the methods to run. */
public record Experiment(
    String name,
    String title,
    ConvexFunction function,
    double[] start,
    double[] minimiser,
    double minimum,
    double smoothness,
    List<PaperSetting> settings,
    int iterations) {
  private static final int SIZE = 200;

  /** Nesterov's function {@code x'Lx / 8 - x_1 / 4}, with L the second-difference matrix. */
  public static Experiment worstCase() {
    ConvexFunction function =
        (x, gradient) -> {
          for (int i = 0; i < SIZE; i++) {
            gradient[i] = (2 * x[i] - (i > 0 ? x[i - 1] : 0) - (i + 1 < SIZE ? x[i + 1] : 0)) / 4;
          }
          double value = Vec.dot(x, gradient) / 2 - x[0] / 4;
          gradient[0] -= 0.25;
          return value;
        };
    double[] minimiser = new double[SIZE];
    Arrays.setAll(minimiser, i -> 1 - (i + 1.0) / (SIZE + 1));
    return new Experiment(
        "worst-case",
        "Worst-case function, n = 200",
        function,
        new double[SIZE],
        minimiser,
        -SIZE / 8.0 / (SIZE + 1),
        1,
        List.of(
            new PaperSetting(PaperMethod.AGD, 1, Double.NaN),
            new PaperSetting(PaperMethod.PBM, 1, 5.0 / 6),
            new PaperSetting(PaperMethod.APBM, 1, 5.0 / 6),
            new PaperSetting(PaperMethod.APBM, 0.25, 10.0 / 11)),
        1000);
  }

  public List<Curve> run() {
    return settings.stream()
        .map(setting -> run(Oracle.of(function::evaluate), setting, iterations))
        .toList();
  }

  Curve run(Oracle oracle, PaperSetting setting, int steps) {
    return Curve.trace(this, oracle, setting, steps);
  }

  double distance() {
    return Vec.norm(Vec.minus(start, minimiser));
  }
}
