package io.apbm.ml.internal.fit;

import io.apbm.ml.internal.problem.Coordinates;
import io.apbm.optim.Method;
import io.apbm.optim.internal.adaptive.CheckedRestart;
import io.apbm.optim.internal.adaptive.CurvatureRho;
import io.apbm.optim.internal.adaptive.FastSetting;
import io.apbm.optim.internal.adaptive.SearchingRho;
import io.apbm.optim.internal.paper.Algorithm;
import io.apbm.optim.internal.paper.MetricRule;
import io.apbm.optim.internal.paper.PaperMethod;
import io.apbm.optim.internal.paper.PaperSetting;
import io.apbm.optim.internal.paper.Restart;
import io.apbm.optim.internal.stop.Limits;
import io.apbm.plan.internal.Plan;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.IntSupplier;
import java.util.function.Supplier;

/**
 * The algorithm that the params ask for.
 *
 * @param metric in words, for the report; that of a plan may change during the fit
 * @param nullSteps the most that one outer step may take
 */
public record MethodChoice(
    Algorithm algorithm, Supplier<String> metric, int nullSteps, List<String> warnings) {
  /** In a curvature metric an old cut matters only after an overshoot, so a few are enough. */
  private static final int FAST_BUNDLE = 4;

  /** In a curvature metric a handful is many, so this many means that the fit is stuck. */
  public static final int FAST_NULL_STEPS = 100;

  /** The null steps in a row that new cuts get to mend a step, before rho must rise. */
  public static final int PATIENCE = 2;

  static MethodChoice of(Search search, Coordinates coordinates, Strategy strategy) {
    return search.method() == Method.AUTO
        ? fast(search, coordinates, strategy)
        : printed(search, coordinates);
  }

  private static MethodChoice fast(Search search, Coordinates coordinates, Strategy strategy) {
    if (search.ablation() == Search.Ablation.NO_METRIC) {
      int bundleSize = search.bundleSize().orElse(FAST_BUNDLE);
      double beta = search.beta().orElse(FastSetting.BETA);
      SearchingRho rho = new SearchingRho(coordinates.design().smoothness());
      Algorithm euclidean =
          FastSetting.of(MetricRule.EUCLIDEAN, bundleSize, rho, beta, new CheckedRestart());
      return new MethodChoice(euclidean, () -> "Euclidean", Limits.PAPER_NULL_STEPS, List.of());
    }
    // A working set's subproblem is too rough for a new cut to mend its step.
    IntSupplier patience =
        () -> strategy.present().source() == Plan.Source.WORKING_SET ? 0 : PATIENCE;
    Algorithm algorithm =
        fast(
            search,
            strategy.metricRule(),
            patience,
            search.ablation() != Search.Ablation.NO_MOMENTUM);
    return new MethodChoice(
        algorithm, () -> strategy.present().metric(), FAST_NULL_STEPS, List.of());
  }

  /** The default method in this metric. */
  public static Algorithm fast(
      Search search, MetricRule metric, IntSupplier patience, boolean momentum) {
    return FastSetting.of(
        metric,
        search.bundleSize().orElse(FAST_BUNDLE),
        new CurvatureRho(search.rho().orElse(1), patience),
        search.beta().orElse(FastSetting.BETA),
        momentum ? new CheckedRestart() : Restart.ALWAYS);
  }

  private static MethodChoice printed(Search search, Coordinates coordinates) {
    double smoothness = Math.max(coordinates.design().smoothness(), Double.MIN_NORMAL);
    PaperSetting setting =
        PaperSetting.of(
            PaperMethod.valueOf(search.method().name()), smoothness, search.rho(), search.beta());
    List<String> warnings = new ArrayList<>();
    setting.outsideTheory(smoothness).ifPresent(warnings::add);
    boolean bundles = search.method() != Method.AGD;
    if (!bundles && (search.beta().isPresent() || search.bundleSize().isPresent())) {
      warnings.add(
          "Method agd has no bundle and no descent test: beta and bundleSize play no part.");
    }
    String metric =
        String.format(Locale.ROOT, "Euclidean, with rho = %.6g", setting.rho())
            + (bundles ? String.format(Locale.ROOT, " and beta = %.6g", setting.beta()) : "");
    Algorithm algorithm = setting.algorithm(search.bundleSize().orElse(2), coordinates.penalty());
    return new MethodChoice(algorithm, () -> metric, Limits.PAPER_NULL_STEPS, warnings);
  }
}
