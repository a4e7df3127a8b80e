package io.apbm.ml.internal.additive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.apbm.LocalSpark;
import io.apbm.ml.internal.additive.Predictor.Role;
import io.apbm.ml.internal.fit.Search;
import io.apbm.ml.internal.input.ReadOptions;
import io.apbm.ml.internal.input.TrainingInput;
import io.apbm.model.internal.cell.DecimalMark;
import io.apbm.model.internal.cell.Input;
import io.apbm.model.internal.effect.Axis;
import io.apbm.model.internal.effect.Knots;
import io.apbm.optim.Method;
import io.apbm.optim.internal.linalg.Vec;
import io.apbm.optim.internal.run.Observer;
import io.apbm.optim.internal.run.RunResult;
import io.apbm.plan.internal.Planner;
import io.apbm.rdd.internal.additive.Grid;
import io.apbm.rdd.internal.additive.Side;
import io.apbm.rdd.internal.data.Subset;
import io.apbm.rdd.internal.logistic.LogisticOracle;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Every plan against plain Newton steps on a dense matrix, which is built without the kernels. */
class RidgeFitTest {
  private static final int ROWS = 1500;
  private static final int LEVELS = 250;
  private static final Axis CURVE =
      new Axis.OfNumber(
          new Input.Numbers("x", DecimalMark.POINT, false),
          new Knots(new double[] {0, 1, 2, 4, 8, 9}, false, new double[] {3}));
  private static final Search SEARCH =
      new Search(
          Method.AUTO,
          OptionalDouble.empty(),
          OptionalDouble.empty(),
          OptionalInt.empty(),
          200,
          1e-9,
          false,
          0,
          "",
          Search.Ablation.NONE,
          Planner::ladder);

  private static Predictor levels(int count) {
    List<String> names = IntStream.range(0, count).mapToObj(at -> "l" + at).toList();
    return new Predictor(
        Role.TABLE,
        new Axis.OfLevels(new Input.Categories("c", "", names, true, false), names),
        0,
        1,
        false,
        0);
  }

  /** A row's shares in the nodes around a position. */
  private static double[] hats(double position, int nodes) {
    return IntStream.range(0, nodes)
        .mapToDouble(node -> Math.max(0, 1 - Math.abs(position - node)))
        .toArray();
  }

  private static double[] featuresOf(Summand summand, double[] cells) {
    Grid grid = summand.grid();
    double[] shares = {
      grid.column() < 0 ? 1 : (cells[grid.column()] - grid.shift()) * grid.scale()
    };
    for (Side side : grid.sides()) {
      double[] own = hats(side.position(cells[side.column()]), side.nodes());
      shares =
          Arrays.stream(shares)
              .flatMap(share -> Arrays.stream(own).map(hat -> share * hat))
              .toArray();
    }
    return summand.basis().gradient(shares, 0);
  }

  @ParameterizedTest
  @CsvSource({
    "2, 2900, 4e8, false",
    "3, 2900, 4e8, false",
    "2, 2900, 1, false",
    "2, 1, 4e8, true",
    "3, 40, 2e4, false",
    "3, 74, 4e8, false"
  })
  void everyPlanProvesTheOptimum(int classes, int mostCoupled, double work, boolean wide) {
    Random random = new Random(classes);
    int rows = classes == 2 ? 1 : classes;
    List<Predictor> columns =
        List.of(
            new Predictor(Role.TABLE, CURVE, 0, 1, false, 1),
            levels(3),
            new Predictor(Role.LINE, null, 0, 1, false, 0),
            levels(wide ? LEVELS : 2));
    double[][] cells =
        Stream.generate(
                () ->
                    new double[] {
                      1
                          + (random.nextInt(5) == 0
                              ? 6 + random.nextInt(2)
                              : 5 * random.nextDouble()),
                      1 + random.nextInt(3),
                      100 + random.nextGaussian(),
                      1 + random.nextInt(wide ? LEVELS : 2)
                    })
            .limit(ROWS)
            .toArray(double[][]::new);
    int[] labels =
        Arrays.stream(cells)
            .mapToInt(row -> (int) (row[0] * row[1] / 4 + 1.5 * random.nextDouble()) % classes)
            .toArray();
    Dataset<Row> table =
        LocalSpark.session()
            .createDataFrame(
                IntStream.range(0, ROWS)
                    .mapToObj(
                        at -> RowFactory.create((double) labels[at], Vectors.dense(cells[at])))
                    .toList(),
                new StructType().add("label", "double").add("features", SQLDataTypes.VectorType()));
    AdditiveProblem problem =
        new AdditiveProblem(columns, List.of(), rows, SEARCH, mostCoupled, work);
    double[][] weights = new double[columns.size()][];
    Arrays.setAll(
        weights,
        column ->
            column == 2
                ? new double[1]
                : Arrays.stream(cells)
                    .map(row -> hats(row[column] - 1, columns.get(column).requiredAxis().nodes()))
                    .reduce((a, b) -> Vec.plus(a, 1, b))
                    .orElseThrow());

    try (TrainingInput input = TrainingInput.of(table, ReadOptions.PLAIN)) {
      LogisticOracle.Data data = input.rows(Subset.ALL);
      List<Summand> all = new ArrayList<>(List.of(Summand.intercept(new double[] {1, 1, 1}, rows)));
      IntStream.range(0, columns.size())
          .forEach(
              at ->
                  all.add(
                      Summand.of(
                          at, columns.get(at), weights[at], data.statistics().columns(), rows)));
      all.add(
          Summand.pair(
              PairSide.of(0, columns.get(0), weights[0], 2),
              PairSide.of(1, columns.get(1), weights[1], 1),
              rows));
      Summands summands = new Summands(all, problem, Long.MAX_VALUE);
      AdditiveLoss loss = new AdditiveLoss(summands, data, problem, weights, job -> {});
      RunResult result = new RidgeFit(loss, summands.strengths(), SEARCH).prove(new Observer() {});
      assertThat(result.converged()).as(result.message()).isTrue();
      assertThat(summands.layout.couplesClasses()).isEqualTo(mostCoupled == 2900);
      assertThat(loss.curvature().sampled()).isEqualTo(work < 1e6);

      Reference reference = new Reference(summands, cells, labels, result.point());
      assertThat(result.value()).isCloseTo(reference.value / ROWS, within(1e-12));
      RealMatrix inverse = MatrixUtils.inverse(MatrixUtils.createRealMatrix(reference.hessian));
      double gap = Vec.dot(reference.gradient, inverse.operate(reference.gradient)) / 2 / ROWS;
      assertThat(gap)
          .isLessThanOrEqualTo(
              result.history().get(result.history().size() - 1).gapBound() + 1e-15);
      if (summands.areCoupled() && !loss.curvature().sampled()) {
        AdditiveLoss fresh = new AdditiveLoss(summands, data, problem, weights, job -> {});
        fresh.at(result.point(), true);
        Posterior posterior = new Posterior(fresh.curvature(), summands.strengths(), at -> false);
        IntStream.range(0, summands.dimension())
            .forEach(
                at ->
                    assertThat(posterior.variance(at))
                        .isCloseTo(inverse.getEntry(at, at), withinPercentage(1e-4)));
      }
    }
  }

  /** The summed objective and its derivatives. */
  private static final class Reference {
    final double[] gradient;
    final double[][] hessian;
    double value;

    Reference(Summands summands, double[][] cells, int[] labels, double[] point) {
      double[] strengths = summands.strengths();
      gradient =
          IntStream.range(0, point.length).mapToDouble(at -> strengths[at] * point[at]).toArray();
      hessian = MatrixUtils.createRealDiagonalMatrix(strengths).getData();
      value = Vec.dot(gradient, point) / 2;
      int classes = Math.max(2, summands.coefficientRows);
      for (int row = 0; row < cells.length; row++) {
        // What each class's margin multiplies the point by.
        double[][] features = new double[classes][point.length];
        for (int at = 0; at < summands.all.size(); at++) {
          double[] own = featuresOf(summands.all.get(at), cells[row]);
          for (int k = 0; k < summands.coefficientRows; k++) {
            System.arraycopy(
                own,
                0,
                features[k + classes - summands.coefficientRows],
                summands.firstCoordinate(at) + k * own.length,
                own.length);
          }
        }
        double[] odds =
            Arrays.stream(features).mapToDouble(own -> Math.exp(Vec.dot(own, point))).toArray();
        double[] chances = Vec.scaled(1 / Arrays.stream(odds).sum(), odds);
        double[] mean = Vec.combination(chances, List.of(features));
        value -= Math.log(chances[labels[row]]);
        Vec.addTo(gradient, 1, Vec.minus(mean, features[labels[row]]));
        for (int k = 0; k < classes; k++) {
          double[] apart = Vec.minus(features[k], mean);
          for (int at = 0; at < point.length; at++) {
            Vec.addTo(hessian[at], chances[k] * apart[at], apart);
          }
        }
      }
    }
  }
}
