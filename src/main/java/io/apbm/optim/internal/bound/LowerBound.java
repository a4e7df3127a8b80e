package io.apbm.optim.internal.bound;

import io.apbm.optim.internal.model.Cut;
import java.util.List;

/** A proven lower bound on the optimal value, built from the cuts that a run sees. */
@FunctionalInterface
public interface LowerBound {
  LowerBound NONE = (cuts, best) -> Double.NEGATIVE_INFINITY;

  /** Takes the cuts of a pass and the best point so far, and gives the best bound so far. */
  double improve(List<Cut> cuts, double[] best);
}
