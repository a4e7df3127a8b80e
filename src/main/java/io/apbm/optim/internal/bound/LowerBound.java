package io.apbm.optim.internal.bound;

import io.apbm.optim.internal.metric.Curvature;
import io.apbm.optim.internal.model.Cut;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** A proven lower bound on the optimal value, built from what a run sees. */
@FunctionalInterface
public interface LowerBound {
  LowerBound NONE = (cuts, curvature, best) -> Double.NEGATIVE_INFINITY;

  /**
   * Takes what a pass gave, and returns the best bound so far.
   *
   * @param curvature at the point of the last cut, if it was measured and that point may be close
   *     to the optimum
   * @param best the best point so far
   */
  double improve(List<Cut> cuts, @Nullable Curvature curvature, double[] best);

  /** The same, which passes over what comes while it is not wanted. */
  default LowerBound onlyWhen(BooleanSupplier wanted) {
    double[] latest = {Double.NEGATIVE_INFINITY};
    return (cuts, curvature, best) -> {
      if (wanted.getAsBoolean()) {
        latest[0] = improve(cuts, curvature, best);
      }
      return latest[0];
    };
  }

  /** The higher of two bounds. */
  default LowerBound and(LowerBound other) {
    return (cuts, curvature, best) ->
        Math.max(improve(cuts, curvature, best), other.improve(cuts, curvature, best));
  }
}
