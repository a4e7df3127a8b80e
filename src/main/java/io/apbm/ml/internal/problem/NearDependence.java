package io.apbm.ml.internal.problem;

import io.apbm.optim.internal.linalg.Indices;
import io.apbm.optim.internal.linalg.SemidefiniteFactor;
import io.apbm.optim.internal.linalg.Vec;
import io.apbm.optim.internal.metric.CurvatureRequest;
import io.apbm.optim.internal.model.Cut;
import io.apbm.rdd.internal.data.Shear;
import io.apbm.rdd.internal.logistic.Design;
import io.apbm.rdd.internal.logistic.Hessian;
import io.apbm.rdd.internal.logistic.LogisticOracle;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Finds the columns that are nearly combinations of earlier ones, such as the powers of a year. A
 * Hessian squares what little sets them apart, and loses it in rounding. Their residuals are well
 * conditioned, and without a penalty they have the same optimum.
 *
 * <p>A residual's share of its terms is measured by a long step each way along it, from the null
 * model: the loss then rises on average by about {@code (STRIDE * share)^2 / 5} of itself, or where
 * that is large by {@code STRIDE * share / 2}.
 */
public final class NearDependence {
  /**
   * A column is suspect if its pivot is below this share of the sums that it is a difference of.
   */
  private static final double SMALL_PIVOT = 1e-8;

  private static final double STRIDE = 1e11;

  /** The rise at a share of 5e-13 of the centred terms. Steps do not feel a smaller residual. */
  private static final double FELT = 5e-4;

  /** At 1e-10. A smaller residual is rounding. */
  private static final double ROUNDING = 5;

  /** At 4e-6, for columns that are residuals already and have lost digits. */
  private static final double ROUNDING_OF_RESIDUALS = 2e5;

  /** At 4e-4. A larger residual only looked small, in a sample of the rows. */
  private static final double CLEAR = 2e7;

  /** A column, and the direction along which the others cancel it. */
  private record Suspect(int column, double[] direction) {}

  private NearDependence() {}

  /**
   * One job if some column is suspect, as in a full set of indicators, and else none.
   *
   * @param hessian dense, on all columns
   * @param free whether an active column has no penalty and no bound
   */
  public static Shear find(
      LogisticOracle.Data rows,
      LogisticOracle oracle,
      Hessian hessian,
      Coordinates coordinates,
      IntPredicate free) {
    Design design = coordinates.design();
    int shears = rows.tiles().shears();
    if (shears > 1 || rows.statistics().rows() <= design.columnCount()) {
      return Shear.NONE;
    }
    int[] columns = Indices.where(design.columnCount(), free);
    List<Suspect> suspects =
        new SemidefiniteFactor(hessian.block(0), columns, hessian.uncentredDiagonal(), SMALL_PIVOT)
            .dependents().stream()
                .map(
                    flat ->
                        new Suspect(
                            flat.coordinate(),
                            hessian
                                .centring()
                                .invertInPlace(
                                    Arrays.copyOf(flat.nullVector(), design.dimension()))))
                .toList();
    if (suspects.isEmpty()) {
      return Shear.NONE;
    }
    double[] origin = coordinates.nullModel();
    List<double[]> points = new ArrayList<>(List.of(origin));
    double[] sizes =
        suspects.stream().mapToDouble(suspect -> terms(suspect, coordinates, false)).toArray();
    for (int i = 0; i < sizes.length; i++) {
      points.add(Vec.plus(origin, STRIDE / sizes[i], suspects.get(i).direction()));
      points.add(Vec.plus(origin, -STRIDE / sizes[i], suspects.get(i).direction()));
    }
    double[] losses =
        oracle.evaluate(points, CurvatureRequest.NONE).cuts().stream()
            .mapToDouble(Cut::value)
            .toArray();
    List<Suspect> real = new ArrayList<>();
    IntStream.Builder dropped = IntStream.builder();
    for (int i = 0; i < suspects.size(); i++) {
      Suspect suspect = suspects.get(i);
      double rise = (losses[2 * i + 1] + losses[2 * i + 2]) / 2 / losses[0] - 1;
      double magnified = Math.pow(sizes[i] / terms(suspect, coordinates, true), 2);
      if (rise < (shears == 0 ? ROUNDING : ROUNDING_OF_RESIDUALS)) {
        if (shears > 0 || Math.abs(rise) * magnified > FELT) {
          dropped.add(coordinates.featureOf(suspect.column()));
        }
      } else if (shears == 0 && rise < CLEAR) {
        real.add(suspect);
      }
    }
    Set<Integer> suspected = suspects.stream().map(Suspect::column).collect(Collectors.toSet());
    return shear(
        real,
        Arrays.stream(columns).filter(column -> !suspected.contains(column)).toArray(),
        dropped.build().toArray(),
        coordinates);
  }

  /**
   * The root mean square of the products that a margin sums. Without centring they are as in the
   * input, where they were rounded.
   */
  private static double terms(Suspect suspect, Coordinates coordinates, boolean centred) {
    Design design = coordinates.design();
    return Math.sqrt(
        IntStream.range(0, design.columnCount())
            .mapToDouble(
                column ->
                    Math.pow(suspect.direction()[column], 2)
                        * (design.meanSquare(column)
                            + (centred ? 0 : Math.pow(coordinates.interceptShift(column), 2))))
            .sum());
  }

  /** In the units of the input. */
  private static Shear shear(
      List<Suspect> real, int[] others, int[] dropped, Coordinates coordinates) {
    Design design = coordinates.design();
    double[][] weights = new double[real.size()][];
    double[] constants = new double[real.size()];
    for (int i = 0; i < weights.length; i++) {
      double[] direction =
          Vec.scaled(coordinates.scale(real.get(i).column()), real.get(i).direction());
      weights[i] =
          Arrays.stream(others)
              .mapToDouble(column -> direction[column] / coordinates.scale(column))
              .toArray();
      constants[i] =
          (design.hasIntercept() ? direction[design.columnCount()] : 0)
              - IntStream.range(0, design.columnCount())
                  .mapToDouble(column -> direction[column] * coordinates.interceptShift(column))
                  .sum();
    }
    return new Shear(
        real.stream().mapToInt(each -> coordinates.featureOf(each.column())).toArray(),
        Arrays.stream(others).map(coordinates::featureOf).toArray(),
        weights,
        constants,
        dropped);
  }
}
