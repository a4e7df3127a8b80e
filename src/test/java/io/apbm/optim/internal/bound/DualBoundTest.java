package io.apbm.optim.internal.bound;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.apbm.optim.internal.model.Cut;
import io.apbm.optim.internal.model.Penalty;
import io.apbm.optim.internal.run.Problem;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DualBoundTest {
  /** The loss is |x| / 2, whose least value is 0. Far out, its last bit alone is more than that. */
  @ParameterizedTest
  @ValueSource(doubles = {1e6, 1e12, 1e17, 1e160})
  void theRoundingOfAFarCutProvesNothing(double far) {
    Penalty lasso = new Penalty(new double[] {1}, new double[0], new double[0]);
    DualBound bound =
        new DualBound(
            new DualFunction(
                new double[1], lasso, DualFunction.DualFeasibility.NONE, Problem.USUAL_NOISE));

    assertThat(
            bound.improve(
                List.of(new Cut(new double[] {far}, Math.nextUp(far / 2), new double[] {0.5})),
                null,
                new double[1]))
        .isZero();
  }

  /**
   * The loss is 1 + |x| + |intercept|. Each slope of x takes two cuts to cancel that of the
   * intercept.
   */
  @Test
  void aLargeModelKeepsCutsEnoughToCancelTheInterceptsSlope() {
    double[] origin = new double[600_000];
    double[] ridge = origin.clone();
    Arrays.fill(ridge, 1, ridge.length, 1);
    DualFunction.DualFeasibility costly =
        (cut, best) -> {
          double[] slope = cut.slope().clone();
          slope[0] = 0;
          return new Affine(cut.constant() - 10 * Math.abs(cut.slope()[0]), slope);
        };
    DualBound bound =
        new DualBound(new DualFunction(ridge, Penalty.NONE, costly, Problem.USUAL_NOISE));
    double highest = 0;
    for (double[] signs : new double[][] {{1, 1}, {-1, 1}, {1, -1}, {-1, -1}}) {
      highest =
          bound.improve(
              List.of(new Cut(origin, 1, Arrays.copyOf(signs, origin.length))), null, origin);
    }
    assertThat(highest).isCloseTo(1, within(1e-6));
  }
}
