package io.apbm.rdd.internal.kernel;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.junit.jupiter.api.Test;

class ExponentialTest {
  @Test
  void itIsWithinTwoUnitsInTheLastPlace() {
    assertThat(new Random(1).doubles(200_000, -20, 3).map(power -> -Math.pow(10, power)).boxed())
        .allMatch(
            x ->
                Math.abs(Exponential.of(x) - StrictMath.exp(x)) <= 2 * Math.ulp(StrictMath.exp(x)));
    assertThat(Exponential.of(0)).isOne();
    assertThat(Exponential.of(Double.NEGATIVE_INFINITY)).isZero();
    assertThat(Exponential.of(Double.NaN)).isNaN();
  }
}
