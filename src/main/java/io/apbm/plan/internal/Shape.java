package io.apbm.plan.internal;

import io.apbm.optim.internal.model.Penalty;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.stream.IntStream;

/**
 * All that a plan depends on in the data and the objective.
 *
 * @param denseCells the numbers stored in dense rows
 * @param sparseEntries the entries stored in sparse rows
 * @param entryPairs the sum of the squared numbers of the rows' stored entries
 * @param coefficientRows 1 for the binomial loss, else the number of classes
 * @param densities for each column, the share of the rows in which it is not zero
 * @param multiplicities how many equal columns of the input each stands for
 * @param ridge the weight of {@code x^2 / 2} in the objective, for each scaled column
 */
public record Shape(
    double rows,
    double denseCells,
    double sparseEntries,
    double entryPairs,
    int coefficientRows,
    double[] densities,
    int[] multiplicities,
    double[] ridge,
    Penalty penalty) {
  int columns() {
    return densities.length;
  }

  /** The coefficients, with an intercept in each row. */
  long dimension() {
    return coefficientRows * (columns() + 1L);
  }

  /** The mean number of a row's nonzero entries. */
  double rowEntries() {
    return Math.max(1 / rows, Arrays.stream(densities).sum());
  }

  /** The same with each of equal columns counted. */
  double inputRowEntries() {
    return IntStream.range(0, columns()).mapToDouble(j -> densities[j] * multiplicities[j]).sum();
  }

  double rowEntriesIn(int[] columns) {
    return Arrays.stream(columns).mapToDouble(column -> densities[column]).sum();
  }

  /**
   * The loss's largest curvature along a scaled column, over the geometric mean of the ridge; NaN
   * without one.
   */
  double conditionNumber() {
    return 0.25
        / Math.exp(
            Arrays.stream(ridge)
                .filter(weight -> weight > 0)
                .map(Math::log)
                .average()
                .orElse(Double.NaN));
  }

  /** Whether all scaled columns have about the same ridge, as with standardization. */
  boolean hasEvenRidge() {
    DoubleSummaryStatistics weights =
        IntStream.range(0, columns())
            .mapToDouble(j -> ridge[j] * multiplicities[j])
            .filter(weight -> weight > 0)
            .summaryStatistics();
    return weights.getCount() > 0 && weights.getMax() < 2 * weights.getMin();
  }

  /**
   * An estimate of the share of the coefficients that are not zero at the optimum. Noise alone
   * gives a scaled column a slope of about {@code 0.4 / sqrt(rows)}, which lifts it over a smaller
   * L1 weight. And by the time a third as many columns as rows have entered, they separate the
   * classes.
   */
  double supportShare() {
    if (!penalty.hasL1()) {
      return 1;
    }
    double noise = 0.4 / Math.sqrt(rows);
    double entering = Arrays.stream(penalty.l1()).map(weight -> Math.exp(-weight / noise)).sum();
    return Math.min(entering, rows / 3) / penalty.l1().length;
  }

  /** The pairs of columns that share a row, if columns fell into rows independently. */
  double columnPairs() {
    // Columns in bands of density, each half as dense as the one before.
    double[] counts = new double[64];
    double[] sums = new double[64];
    for (double density : densities) {
      int band = Math.min(63, -Math.getExponent(density));
      counts[band]++;
      sums[band] += density;
    }
    double pairs = 0;
    for (int a = 0; a < counts.length; a++) {
      for (int b = 0; b < counts.length && counts[a] > 0; b++) {
        double cells = counts[a] * counts[b];
        pairs -= cells == 0 ? 0 : cells * Math.expm1(-rows * sums[a] * sums[b] / cells);
      }
    }
    return pairs / 2;
  }
}
