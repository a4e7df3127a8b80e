package io.apbm.optim.internal.linalg;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class VecTest {
  /** Whole numbers, whose sums are exact in any order. The longest vectors take all cores. */
  @ParameterizedTest
  @ValueSource(
      ints = {
        1,
        ParallelLoops.LENGTH,
        ParallelLoops.LENGTH + 1,
        ParallelLoops.FEWEST_SHARED * ParallelLoops.LENGTH + 3
      })
  void everyStretchCountsOnce(int length) {
    double[] ramp = IntStream.rangeClosed(1, length).asDoubleStream().toArray();
    double[] ones = new double[length];
    Arrays.fill(ones, 1);
    double sum = length * (length + 1.0) / 2;
    assertThat(Vec.dots(List.of(ramp, ones), ones)).containsExactly(sum, length);
    assertThat(Vec.dot(ramp, ones, 1, length)).isEqualTo(sum - 1);
    assertThat(Vec.minus(Vec.plus(ones, 3, ramp), Vec.scaled(2, ramp)))
        .isEqualTo(IntStream.rangeClosed(2, length + 1).asDoubleStream().toArray());
    assertThat(ParallelLoops.where(length, j -> j % 3 == 0))
        .isEqualTo(IntStream.iterate(0, j -> j < length, j -> j + 3).toArray());
    assertThat(Vec.isFinite(ramp)).isTrue();
    ramp[length - 1] = Double.NaN;
    assertThat(Vec.isFinite(ramp)).isFalse();
  }
}
