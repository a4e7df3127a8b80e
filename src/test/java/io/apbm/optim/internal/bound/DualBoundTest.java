package io.apbm.optim.internal.bound;

import static org.assertj.core.api.Assertions.assertThat;

import io.apbm.optim.internal.model.Cut;
import io.apbm.optim.internal.model.Penalty;
import io.apbm.optim.internal.run.Problem;
import java.util.List;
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
}
