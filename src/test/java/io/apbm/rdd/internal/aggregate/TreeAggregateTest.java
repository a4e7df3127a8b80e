package io.apbm.rdd.internal.aggregate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.apbm.LocalSpark;
import io.apbm.Sample;
import io.apbm.Traffic;
import io.apbm.optim.ConvexFunction;
import io.apbm.optim.internal.linalg.SparseTriangle;
import io.apbm.rdd.RddObjective;
import io.apbm.rdd.internal.data.Block;
import io.apbm.rdd.internal.data.Subset;
import io.apbm.rdd.internal.data.TileShape;
import io.apbm.rdd.internal.data.Tiler;
import io.apbm.rdd.internal.kernel.Layout;
import io.apbm.rdd.internal.kernel.LossPass;
import io.apbm.rdd.internal.kernel.Query;
import io.apbm.rdd.internal.kernel.Request;
import io.apbm.rdd.internal.kernel.RowDraw;
import io.apbm.rdd.internal.kernel.Sums;
import io.apbm.rdd.internal.kernel.Weighting;
import io.apbm.rdd.internal.kernel.WorkingSetRequest;
import io.apbm.rdd.internal.statistics.Moments;
import io.apbm.rdd.internal.statistics.Statistics;
import io.apbm.rdd.internal.statistics.StatisticsPass;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The tree over more leaves than the tests have slots, as on a large cluster. */
class TreeAggregateTest {
  private static final long AMPLE = 256 << 20;

  /** Makes the tree take any sum for a wide one, and split it into a range for each leaf. */
  private static final long WIDE = 64 << 20;

  private final SparkContext spark = LocalSpark.session().sparkContext();

  /** Each leaf has a run of the rows, in tiles that have tails. */
  private JavaRDD<Object[]> tiles(Sample sample, int leaves) {
    List<List<Object[]>> runs = new ArrayList<>();
    int rows = sample.labels().length;
    for (int leaf = 0; leaf < leaves; leaf++) {
      Block block = sample.block(rows * leaf / leaves, rows * (leaf + 1) / leaves);
      List<Object[]> tiles = new ArrayList<>();
      new Tiler(Collections.singleton(block.pack()).iterator(), new TileShape(1000, 5))
          .forEachRemaining(tiles::add);
      runs.add(tiles);
    }
    return JavaSparkContext.fromSparkContext(spark)
        .parallelize(runs, leaves)
        .flatMap(List::iterator);
  }

  @ParameterizedTest
  @CsvSource({"1, 2", "67108864, 1"})
  void statisticsThatAreLargerThanExpectedDoNotOverflowTheDriver(long expectedBytes, int jobs) {
    Sample sample = Sample.random(1, 16, 5000, 2, 0.5);
    long allowed = 700_000;
    StatisticsPass pass = new StatisticsPass(Subset.ALL);
    Aggregation.Total<Statistics> total = pass.newTotal(Range.WHOLE);
    assertThat(
            Traffic.of(
                () ->
                    new TreeAggregate(2, allowed)
                        .run(tiles(sample, 8), pass, expectedBytes, "test", total)))
        .hasSize(jobs)
        .allMatch(job -> job.driverBytes < allowed);
    Statistics statistics = total.toPartial();
    Moments columns = statistics.columns();
    assertThat(statistics.rows()).isEqualTo(16);
    assertThat(statistics.census().partitions()).hasSize(8);
    assertThat(columns.keys())
        .isEqualTo(
            IntStream.range(0, 5000)
                .filter(j -> Arrays.stream(sample.x()).anyMatch(row -> row[j] != 0))
                .toArray());
    for (int position = 0; position < columns.size(); position++) {
      int j = columns.keys()[position];
      assertThat(columns.mean(position) * columns.weight(position))
          .isCloseTo(Arrays.stream(sample.x()).mapToDouble(row -> row[j]).sum(), within(1e-11));
    }
  }

  /** At the origin, where each of two classes has the probability 1/2. */
  private Sums pass(Sample sample, int leaves, int depth, Request request, int[] workingSet) {
    int columns = request.columns();
    double[] none = {};
    int[] head = IntStream.range(0, request.headSize()).toArray();
    Layout layout =
        new Layout(
            columns,
            IntStream.range(0, columns).toArray(),
            new int[0],
            head,
            none,
            none,
            none,
            new int[] {0, 1});
    try (Shipped<Layout> shippedLayout = Shipped.forOneJob(spark, Layout.class, layout);
        Shipped<LossPass.Queries> query =
            Shipped.forOneJob(
                spark,
                LossPass.Queries.class,
                new LossPass.Queries(
                    new Query[] {Query.of(new double[columns + 1], workingSet)}))) {
      LossPass pass = new LossPass(List.of(request), List.of(shippedLayout), query);
      LossPass.Totals sums = pass.newTotal(Range.WHOLE);
      new TreeAggregate(depth, AMPLE).run(tiles(sample, leaves), pass, WIDE, "test", sums);
      return sums.each().get(0);
    }
  }

  private static Request request(
      Sample sample, boolean curvature, int head, boolean single, int set, int cap) {
    return new Request(
        sample.x()[0].length,
        1,
        1,
        List.of(new Weighting(Subset.ALL, 1)),
        curvature,
        head,
        false,
        RowDraw.ALL,
        single,
        new WorkingSetRequest(set, false, cap, new double[1]),
        0);
  }

  private static double quarterOfProduct(Sample sample, int a, int b) {
    return Arrays.stream(sample.x()).mapToDouble(row -> row[a] * row[b] / 4).sum();
  }

  @ParameterizedTest
  @CsvSource({"2, 0.01, false, 2", "2, 0.6, true, 2", "3, 0.01, true, 3", "4, 0.2, false, 4"})
  void everySumOfAPassSurvivesItsRanges(int depth, double density, boolean single, int stages) {
    Sample sample = Sample.random(2, 90, 301, 2, density);
    int side = 20;
    int[] set = IntStream.range(0, side).toArray();
    List<Sums> result = new ArrayList<>();
    List<Traffic.Job> jobs =
        Traffic.of(
            () ->
                result.add(
                    pass(sample, 7, depth, request(sample, true, side, single, side, 1000), set)));
    Sums sums = result.get(0);
    assertThat(jobs.get(0).stages).isEqualTo(stages);
    assertThat(sums.scalars().losses())
        .containsExactly(new double[] {90 * Math.log(2)}, within(1e-12));
    double error = single ? 1e-3 : 1e-11;
    for (int j = 0; j < 301; j++) {
      int column = j;
      double gradient =
          IntStream.range(0, 90)
              .mapToDouble(i -> (0.5 - sample.labels()[i]) * sample.x()[i][column])
              .sum();
      assertThat(sums.gradients()[j]).isCloseTo(gradient, within(1e-11));
      assertThat(sums.curvatures()[2 * j + 1])
          .isCloseTo(quarterOfProduct(sample, j, j), within(error));
    }
    SparseTriangle triangle = sums.triangle();
    for (int a = 0, at = 0; a < side; a++) {
      double[] row = new double[side];
      for (int entry = triangle.starts()[a]; entry < triangle.starts()[a + 1]; entry++) {
        row[triangle.columns()[entry]] = triangle.values()[entry];
      }
      for (int b = 0; b < side; b++) {
        assertThat(b < a ? row[b] : sums.grams()[at++])
            .isCloseTo(quarterOfProduct(sample, a, b), within(error));
      }
    }
  }

  /** Row r of a full triangle has r entries, so the first 45 rows have 990. */
  @ParameterizedTest
  @ValueSource(ints = {1, 3, 9})
  void theSparseHessianEndsAtTheSameRowInAnyTree(int leaves) {
    Sample sample = Sample.random(3, 18, 100, 2, 1);
    Sums sums =
        pass(
            sample,
            leaves,
            2,
            request(sample, true, 0, false, 100, 1000),
            IntStream.range(0, 100).toArray());
    assertThat(sums.triangle().rows()).isEqualTo(45);
  }

  @Test
  void theDriverReceivesEachNumberOnce() {
    int columns = 100_000;
    Sample sample = Sample.random(4, 16, columns, 2, 0.3);
    List<Traffic.Job> jobs =
        Traffic.of(() -> pass(sample, 8, 2, request(sample, false, 0, false, 0, 0), new int[0]));
    assertThat(jobs.get(0).driverBytes).isBetween(8L * columns, 9L * columns);
  }

  @Test
  void aUsersOwnWideObjectiveGoesByRanges() {
    int dimension = 300_001;
    JavaRDD<Integer> rows =
        JavaSparkContext.fromSparkContext(spark)
            .parallelize(List.of(0, 1, 100_000, 150_000, 150_001, 200_000, 299_999, 300_000), 8);
    ConvexFunction sum =
        RddObjective.sum(
            rows,
            (row, x, gradient) -> {
              gradient[row] += row + 1;
              return 1;
            });
    double[] gradient = new double[dimension];
    double[] expected = new double[dimension];
    rows.collect().forEach(row -> expected[row] = row + 1);
    List<Traffic.Job> jobs =
        Traffic.of(() -> assertThat(sum.evaluate(new double[dimension], gradient)).isEqualTo(8));
    assertThat(Arrays.mismatch(gradient, expected)).isEqualTo(-1);
    assertThat(jobs.get(0).tasks).isEqualTo(8 + 2);
  }
}
