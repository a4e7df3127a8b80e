package io.apbm.plan.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** On objectives whose gap falls by a fixed factor with each step. */
class ClimbTest {
  private static final Plan RICH = Plan.exact(3, 1);
  private static final Plan PLAIN = RICH.from(Plan.Source.SECANTS, "it is cheap");
  private static final double[] POINT = {0, 0, 0, 0};

  /** Steps of one pass towards the optimum 1, from a gap of 1e-3, until the plan changes. */
  static void crawl(Climb climb, double[] point, double factor, int steps) {
    Plan before = climb.plan();
    for (int step = 0; step < steps && climb.plan().equals(before); step++) {
      climb.countPass();
      climb.afterStep(point, 1 + 1e-3 * Math.pow(factor, step));
    }
  }

  private static Climb climb(double measurement, int maxIter) {
    List<Offer> richer = List.of(new Offer(RICH, new Price(1, measurement, 1, 0.2)));
    return new Climb(
        new Ladder(new Offer(PLAIN, new Price(1, 0, 5, 0)), point -> richer, 1e-7),
        maxIter,
        Optional.empty());
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.1, 0.5, 0.9})
  void thePaceOfAGeometricSequenceIsExact(double factor) {
    Pace pace =
        Pace.of(
                IntStream.range(0, 7)
                    .mapToObj(step -> new Pace.Mark(1 + Math.pow(factor, step), 2 * step))
                    .toList())
            .orElseThrow();

    double left = Math.pow(factor, 6);
    assertThat(pace.gap()).isCloseTo(left / (1 + left), within(1e-9));
    assertThat(pace.passes()).isCloseTo(-2 / Math.log10(factor), within(1e-6));
  }

  @ParameterizedTest
  @CsvSource({
    "1,   1000, 0.5, whole,   whole",
    "30,  1000, 0.5, secants, secants",
    "30,  1000, 0.9, secants, whole",
    "900, 1000, 0.9, secants, secants",
    "900, 20,   0.9, whole,   whole",
    "900, 45,   0.9, secants, whole"
  })
  void aRicherPlanIsBoughtWhenItPaysOrStepsRunOut(
      double measurement, int maxIter, double factor, String first, String last) {
    Climb climb = climb(measurement, maxIter);

    assertThat(climb.plan().kind()).isEqualTo(first);
    crawl(climb, POINT, factor, 40);
    assertThat(climb.plan().kind()).isEqualTo(last);
  }

  @Test
  void aPlanThatDisappointsIsGivenUpForGood() {
    Climb climb = climb(30, 1000);
    crawl(climb, POINT, 0.9, 40);
    assertThat(climb.rises()).isOne();

    crawl(climb, POINT, 0.95, 30);
    assertThat(climb.plan().reason()).contains("gained less");
    crawl(climb, POINT, 0.99, 100);
    assertThat(climb.plan().kind()).isEqualTo("secants");
  }

  @ParameterizedTest
  @CsvSource({"10, 1000, whole", "100, 1000, secants", "100, 20, whole"})
  void aGuessThatTurnsOutFarTooCheapIsUndoneUnlessStepsRunOut(
      double measurement, int maxIter, String kind) {
    Climb climb =
        new Climb(
            new Ladder(
                new Offer(PLAIN, new Price(1, 0, 5, 0)),
                point ->
                    List.of(
                        new Offer(RICH, new Price(1, point.isEmpty() ? 1 : measurement, 1, 0.2))),
                1e-7),
            maxIter,
            Optional.empty());
    assertThat(climb.plan().kind()).isEqualTo("whole");
    crawl(climb, POINT, 0.5, 5);
    assertThat(climb.plan().kind()).isEqualTo(kind);
    crawl(climb, POINT, 0.99, maxIter / 5);
    assertThat(climb.plan().kind()).isEqualTo("whole");
  }

  @ParameterizedTest
  @CsvSource({"30, true", "900, false"})
  void aProofIsWorthAFewTimesTheFit(double measurement, boolean rises) {
    Climb climb = climb(measurement, 1000);
    crawl(climb, POINT, 0.5, 30);

    assertThat(climb.riseForProof(POINT)).isEqualTo(rises);
  }
}
