package io.apbm.ml.internal.problem;

import io.apbm.rdd.internal.logistic.Design;
import io.apbm.rdd.internal.statistics.Moments;
import io.apbm.rdd.internal.statistics.Statistics;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Picks the columns that get a coefficient, and scales each so that nothing overflows or cancels,
 * whatever its size or mean. Each array has one entry for each active column.
 */
final class ColumnScales {
  /** Beyond this ratio of mean to spread, squares of raw values lose too many digits. */
  private static final double LARGEST_MEAN_TO_SPREAD = 1e3;

  /** Values within this factor of 1 can be squared and summed as they are. */
  private static final double LARGEST_SIZE = 1e40;

  final DuplicateColumns duplicates;
  final int[] active;

  /** The solver's coordinate is the coefficient times this. */
  final double[] scales;

  final double[] means;

  /** The penalty is of the solver's coordinate times this: the coefficient, standardised or not. */
  final double[] penaltyUnits;

  /** The most that one unit of the solver's coordinate moves any row's margin. */
  final double[] reaches;

  final Design.Columns columns;

  /**
   * The largest ratio of a column's mean to its spread in the kernels, which magnifies their
   * rounding.
   */
  final double meanToSpread;

  ColumnScales(
      Statistics statistics,
      Objective objective,
      int coefficientRows,
      boolean centred,
      boolean mergesDuplicates) {
    Moments moments = statistics.columns();
    boolean converts = IntStream.range(0, moments.size()).anyMatch(p -> isExtreme(moments, p));
    int[] chosen = activeColumns(statistics, objective, coefficientRows, centred);
    // Only sparse blocks have the projections that duplicates are found by, and those of extreme
    // values
    // may have lost their digits.
    boolean merges =
        mergesDuplicates
            && !converts
            && statistics.totals().denseCells() == 0
            && objective.bounds().areUnset();
    duplicates =
        merges ? DuplicateColumns.among(chosen, moments, objective) : DuplicateColumns.none(chosen);
    active = duplicates.firstColumns();
    int size = active.length;
    scales = new double[size];
    means = new double[size];
    penaltyUnits = new double[size];

    reaches = new double[size];
    double[] densities = new double[size];
    double[] spreads = new double[size];
    double[] shift = new double[size];
    double rowsPerLightest = statistics.totals().weight() / statistics.totals().lightest();
    double worstRatio = 1;
    // A held-out row may lack an entry that all training rows have.
    boolean mayShift = !statistics.totals().skipsSparseRows();
    for (int j = 0, position = 0; j < size; j++) {
      while (position < moments.size() && moments.keys()[position] < active[j]) {
        position++;
      }
      boolean used = position < moments.size() && moments.keys()[position] == active[j];
      double mean = used ? moments.mean(position) : 0;
      double deviation = used ? statistics.deviation(position) : 0;
      spreads[j] = used ? moments.spread(position) : 0;
      densities[j] = used ? moments.count(position) / statistics.rows() : 0;
      means[j] = mean;

      scales[j] =
          scale(
              centred ? deviation : Math.max(deviation, Math.abs(mean)),
              objective.penalty().leastScale(active[j]));
      penaltyUnits[j] = objective.penalty().unit(deviation) / scales[j];
      double largest = used ? moments.largest(position) : 0;
      double farthest = Math.min(largest + Math.abs(mean), spreads[j] * Math.sqrt(rowsPerLightest));
      reaches[j] = (centred ? farthest : largest) / scales[j];
      // Only a column that has an entry in every row can be shifted without filling in zeros.
      if (centred
          && mayShift
          && densities[j] == 1
          && Math.abs(mean) > LARGEST_MEAN_TO_SPREAD * spreads[j]) {
        shift[j] = mean;
        converts = true;
      } else if (spreads[j] > 0) {
        worstRatio = Math.max(worstRatio, Math.abs(mean) / spreads[j]);
      }
    }
    meanToSpread = worstRatio;
    columns = inKernelUnits(densities, spreads, shift, converts);
  }

  private static int[] activeColumns(
      Statistics statistics, Objective objective, int coefficientRows, boolean centred) {
    Moments moments = statistics.columns();
    // Beside a free intercept a constant column adds nothing, unless its bounds insist.
    IntStream varying =
        IntStream.range(0, moments.size())
            .filter(position -> !centred || statistics.deviation(position) > 0)
            .map(position -> moments.keys()[position]);
    int[] forced =
        objective.bounds().excludingZero(coefficientRows, statistics.features()).toArray();
    return forced.length == 0
        ? varying.toArray()
        : IntStream.concat(varying, Arrays.stream(forced)).distinct().sorted().toArray();
  }

  private static boolean isExtreme(Moments moments, int position) {
    return moments.largest(position) > LARGEST_SIZE || moments.largest(position) < 1 / LARGEST_SIZE;
  }

  private static double scale(double size, double least) {
    return size == 0 && least == 0 ? 1 : Math.max(Math.max(size, least), Double.MIN_NORMAL);
  }

  private Design.Columns inKernelUnits(
      double[] densities, double[] spreads, double[] shift, boolean converts) {
    double[] unit = new double[active.length];
    double[] factors = new double[active.length];
    double[] kernelMeans = new double[active.length];
    for (int j = 0; j < active.length; j++) {
      unit[j] = converts ? 1 / scales[j] : 1;
      factors[j] = converts ? 1 : 1 / scales[j];
      kernelMeans[j] = (means[j] - shift[j]) * unit[j];
      spreads[j] *= unit[j];
    }
    double[] none = {};
    return new Design.Columns(
        active,
        densities,
        converts ? shift : none,
        converts ? unit : none,
        factors,
        kernelMeans,
        spreads,
        reaches,
        duplicates.sizes());
  }
}
