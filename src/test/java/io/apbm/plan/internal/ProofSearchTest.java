package io.apbm.plan.internal;

import static org.assertj.core.api.Assertions.assertThat;

import io.apbm.optim.internal.stop.PassRecord;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ProofSearchTest {
  /**
   * The bound falls by 3% a pass, and so needs 200 of them. A richer plan takes over in pass 200.
   */
  @ParameterizedTest
  @CsvSource({"200, true", "10, false"})
  void aRicherPlanSeeksAProofForThreeTimesTheCostSoFar(double spent, boolean goesOn) {
    ProofSearch search = new ProofSearch(false, true, () -> Double.POSITIVE_INFINITY);
    search.restart(200, spent);
    List<PassRecord> history =
        IntStream.rangeClosed(1, 210)
            .mapToObj(
                pass ->
                    new PassRecord(pass, pass, 1, 4e-4 * Math.exp(-0.03 * (pass - 210)), 0, 1, 0))
            .toList();
    assertThat(search.goesOn(history, 1e-6)).isEqualTo(goesOn);
  }
}
