package io.apbm.tools.internal.bench;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;

class RepeatsTest {
  @Test
  void byDefaultOnlyShortRunsAreRepeated() {
    Repeats usual = Repeats.of(null);
    assertThat(usual.isDueAfter(DoubleStream.of(1, 1), 4)).isTrue();
    assertThat(usual.isDueAfter(DoubleStream.of(1, 1, 1), 4)).isFalse();
    assertThat(usual.isDueAfter(DoubleStream.of(5), 4)).isFalse();
  }

  @Test
  void aCountThatWasAskedForIsRunInFull() {
    Repeats asked = Repeats.of(3);
    assertThat(asked.isDueAfter(DoubleStream.of(50, 50), 4)).isTrue();
    assertThat(asked.isDueAfter(DoubleStream.of(50, 50, 50), 4)).isFalse();
  }
}
