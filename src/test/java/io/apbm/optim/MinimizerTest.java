package io.apbm.optim;

import static io.apbm.optim.TestFunction.MINIMUM;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

class MinimizerTest {
  private static final TestFunction ONE = TestFunction.smooth().findFirst().orElseThrow();

  @ParameterizedTest
  @MethodSource("io.apbm.optim.TestFunction#smooth")
  void everyMethodReachesEveryKnownMinimum(TestFunction function) {
    for (Method method : Method.values()) {
      Result result =
          new Minimizer()
              .setMethod(method)
              .setSmoothness(function.smoothness())
              .setMaxIter(20_000)
              .minimize(function.f(), function.start());
      assertThat(result.termination())
          .as(method + ": " + result.message())
          .isEqualTo(Termination.CONVERGED);
      assertThat(result.value())
          .isCloseTo(MINIMUM, within(1e-6))
          .isEqualTo(function.value(result.point()));
    }
  }

  @ParameterizedTest
  @MethodSource("io.apbm.optim.TestFunction#nonsmooth")
  void kinksAreSolvedByPbmAndNeverMisjudgedByAuto(TestFunction function) {
    Result pbm = new Minimizer().setMethod(Method.PBM).minimize(function.f(), function.start());
    assertThat(pbm.converged()).as(pbm.message()).isTrue();
    assertThat(pbm.value()).isCloseTo(MINIMUM, within(1e-6));
    Result auto = new Minimizer().minimize(function.f(), function.start());
    assertThat(auto.termination()).isNotEqualTo(Termination.FAILED);
    assertThat(!auto.converged() || auto.value() <= MINIMUM + 1e-6).as(auto.message()).isTrue();
  }

  @ParameterizedTest
  @EnumSource(Method.class)
  void roundingNoiseEndsARunThatNoToleranceWould(Method method) {
    Result result =
        new Minimizer()
            .setMethod(method)
            .setSmoothness(ONE.smoothness())
            .setTol(0)
            .setMaxIter(Integer.MAX_VALUE)
            .minimize(ONE.f(), ONE.start());
    assertThat(result.termination()).isIn(Termination.STALLED, Termination.CONVERGED);
    assertThat(result.value()).isCloseTo(MINIMUM, within(1e-11));
  }

  @Test
  void runningOutOfStepsIsNotConvergence() {
    List<Progress> heard = new ArrayList<>();
    Result result =
        new Minimizer().setMaxIter(2).addListener(heard::add).minimize(ONE.f(), ONE.start());
    assertThat(result.termination()).isEqualTo(Termination.MAX_ITERATIONS);
    assertThat(result.iterations()).isEqualTo(2);
    assertThat(result.message()).contains("2 outer steps");
    assertThat(heard).isEqualTo(result.history());
    assertThat(result.value()).isLessThan(ONE.value(ONE.start()));
  }

  @Test
  void aMinimumOfZeroConverges() {
    ConvexFunction quartic =
        (x, gradient) -> {
          gradient[0] = 4 * Math.pow(x[0] - 3, 3);
          return Math.pow(x[0] - 3, 4);
        };
    Result result = new Minimizer().minimize(quartic, new double[1]);
    assertThat(result.converged()).isTrue();
    assertThat(result.value()).isLessThan(1e-9);
  }

  @Test
  void aValueThatIsNotFiniteFails() {
    ConvexFunction broken =
        (x, gradient) -> {
          gradient[0] = -1;
          return x[0] > 0.5 ? Double.NaN : -x[0];
        };
    Result result = new Minimizer().minimize(broken, new double[1]);
    assertThat(result.termination()).isEqualTo(Termination.FAILED);
    assertThat(result.message()).contains("NaN");
  }

  @ParameterizedTest
  @EnumSource(Method.class)
  void aConcaveFunctionFails(Method method) {
    ConvexFunction concave =
        (x, gradient) -> {
          gradient[0] = -2 * x[0];
          return -x[0] * x[0];
        };
    Result result =
        new Minimizer().setMethod(method).setSmoothness(2).minimize(concave, new double[] {1});
    assertThat(result.termination()).isEqualTo(Termination.FAILED);
    assertThat(result.message()).contains("not convex");
  }

  @Test
  void aFunctionWithoutALowerBoundNeverConverges() {
    ConvexFunction line =
        (x, gradient) -> {
          gradient[0] = 1;
          return x[0];
        };
    for (Method method : List.of(Method.AUTO, Method.PBM)) {
      assertThat(new Minimizer().setMethod(method).minimize(line, new double[1]).converged())
          .isFalse();
    }
  }

  @Test
  void optionsCheckThemselves() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new Minimizer().setBeta(1))
        .withMessageContaining("beta");
    assertThatIllegalArgumentException()
        .isThrownBy(
            () -> new Minimizer().setMethod(Method.APBM).setRho(1).minimize(ONE.f(), ONE.start()))
        .withMessageContaining("smoothness");
  }
}
