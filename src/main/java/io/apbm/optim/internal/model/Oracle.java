package io.apbm.optim.internal.model;

import io.apbm.optim.internal.metric.Curvature;
import io.apbm.optim.internal.metric.CurvatureRequest;
import io.apbm.optim.internal.metric.WorkingSetHessian;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleBiFunction;
import org.jspecify.annotations.Nullable;

/** The only way in which the solver looks at the function f. One call is one pass. */
@FunctionalInterface
public interface Oracle {
  /**
   * What one pass gives.
   *
   * @param cuts the value and a subgradient at each point, in order
   * @param curvature at the last point, if it was asked for and the oracle can measure it
   * @param onWorkingSet likewise, where the request named coordinates
   */
  record Pass(
      List<Cut> cuts, @Nullable Curvature curvature, @Nullable WorkingSetHessian onWorkingSet) {
    public Pass withoutFirst(int count) {
      return new Pass(cuts.subList(count, cuts.size()), curvature, onWorkingSet);
    }
  }

  Pass evaluate(List<double[]> points, CurvatureRequest curvature);

  /** Of a function that takes a point and an array for its gradient, and returns its value. */
  static Oracle of(ToDoubleBiFunction<double[], double[]> function) {
    return (points, curvature) -> {
      List<Cut> cuts = new ArrayList<>();
      for (double[] point : points) {
        double[] gradient = new double[point.length];
        cuts.add(new Cut(point, function.applyAsDouble(point.clone(), gradient), gradient));
      }
      return new Pass(cuts, null, null);
    };
  }
}
