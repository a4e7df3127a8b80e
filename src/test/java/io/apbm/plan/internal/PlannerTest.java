package io.apbm.plan.internal;

import static org.assertj.core.api.Assertions.assertThat;

import io.apbm.optim.internal.model.Penalty;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The table of docs/method.md, on shapes without any data. */
class PlannerTest {
  private static final Resources LAPTOP = new Resources(2, 2L << 30, true);

  /** Dense rows, or sparse ones whose columns follow Zipf's law. */
  private static Shape shape(
      double rows, int columns, int entries, int coefficientRows, double ridge, double l1) {
    double harmonic =
        IntStream.rangeClosed(1, columns).mapToDouble(rank -> 1.0 / (rank + 10)).sum();
    boolean dense = entries == columns;
    double[] densities =
        IntStream.rangeClosed(1, columns)
            .mapToDouble(rank -> dense ? 1 : Math.min(1, entries / harmonic / (rank + 10)))
            .toArray();
    int dimension = coefficientRows * (columns + 1);
    Penalty penalty =
        l1 == 0
            ? Penalty.NONE
            : new Penalty(
                filled(dimension, l1),
                filled(dimension, Double.NEGATIVE_INFINITY),
                filled(dimension, Double.POSITIVE_INFINITY));
    return new Shape(
        rows,
        dense ? rows * columns : 0,
        dense ? 0 : rows * entries,
        rows * entries * entries,
        coefficientRows,
        densities,
        IntStream.generate(() -> 1).limit(columns).toArray(),
        filled(columns, ridge),
        penalty);
  }

  private static double[] filled(int length, double value) {
    return DoubleStream.generate(() -> value).limit(length).toArray();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          1e4 | 50     | 50   | 1  | 1e-3 | 0    | whole    | whole
          1e7 | 200    | 200  | 1  | 1e-3 | 0    | whole    | whole
          1e6 | 200    | 200  | 1  | 0    | 0    | whole    | whole
          5e4 | 700    | 700  | 10 | 1e-3 | 0    | even     | classes
          5e4 | 700    | 700  | 10 | 0    | 1e-3 | diagonal | set
          100 | 6000   | 6000 | 1  | 1e-2 | 0    | even     | even
          500 | 800    | 800  | 1  | 0    | 1e-2 | set      | whole
          1e5 | 200000 | 30   | 1  | 0    | 1e-3 | set      | set
          2e4 | 10000  | 6    | 1  | 1e-6 | 0    | even     | set
          """)
  void theMetricFollowsTheShape(
      double rows,
      int columns,
      int entries,
      int coefficientRows,
      double ridge,
      double l1,
      String first,
      String whenSlow) {
    Climb climb = climb(shape(rows, columns, entries, coefficientRows, ridge, l1), LAPTOP);

    assertThat(climb.plan().kind()).isEqualTo(first);
    ClimbTest.crawl(climb, new double[coefficientRows * (columns + 1)], 0.97, 40);
    assertThat(climb.plan().kind()).isEqualTo(whenSlow);
  }

  private static Climb climb(Shape shape, Resources resources) {
    return new Climb(new Planner(shape, resources, 1e-6).ladder(), 1000, Optional.empty());
  }

  @Test
  void aClustersLatencyMakesCurvatureCheaperInPasses() {
    Shape shape = shape(1e5, 300, 300, 1, 1e-3, 0);
    Plan local = climb(shape, new Resources(64, 2L << 30, true)).plan();
    Plan remote = climb(shape, new Resources(64, 2L << 30, false)).plan();

    assertThat(remote.isExact()).isTrue();
    assertThat(remote.hessianPasses()).isLessThanOrEqualTo(local.hessianPasses());
    assertThat(climb(shape, LAPTOP).plan().isExact()).isFalse();
  }

  @Test
  void aThousandClassesAreTooManyForTheDenseKernel() {
    assertThat(new Planner(shape(1e4, 100, 100, 1000, 0, 1e-2), LAPTOP, 1e-6).everyPlan())
        .noneMatch(plan -> plan.workingSet().dense());
  }

  @Test
  void aSmallHeapRulesOutALargeWorkingSet() {
    Ladder ladder =
        new Planner(shape(5e4, 700, 700, 10, 0, 1e-4), new Resources(2, 128L << 20, true), 1e-6)
            .ladder();

    assertThat(ladder.richer().apply(Optional.empty()))
        .isNotEmpty()
        .allMatch(offer -> offer.plan().source() == Plan.Source.BLOCKS);
  }
}
