package io.apbm.plan.internal;

import io.apbm.optim.internal.linalg.ParallelLoops;
import io.apbm.optim.internal.model.Penalty;
import java.util.Arrays;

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
    return Math.max(1 / rows, ParallelLoops.sumOf(columns(), j -> densities[j]));
  }

  /** The same with each of equal columns counted. */
  double inputRowEntries() {
    return ParallelLoops.sumOf(columns(), j -> densities[j] * multiplicities[j]);
  }

  double rowEntriesIn(int[] columns) {
    return Arrays.stream(columns).mapToDouble(column -> densities[column]).sum();
  }

  /** Whether every column has a penalty, without which the cuts prove no gap. */
  boolean isProvableByCuts() {
    return 0
        == ParallelLoops.sumOf(
            columns(), j -> ridge[j] > 0 || (!penalty.isNone() && penalty.l1()[j] > 0) ? 0 : 1);
  }

  /** Whether some column has a ridge. */
  boolean hasRidge() {
    return Arrays.stream(ridge).anyMatch(weight -> weight > 0);
  }

  /** Whether all scaled columns have about the same ridge, as with standardization. */
  boolean hasEvenRidge() {
    double largest =
        ParallelLoops.reduce(
            columns(),
            0,
            Math::max,
            (from, to) -> {
              double most = 0;
              for (int j = from; j < to; j++) {
                most = Math.max(most, ridge[j] * multiplicities[j]);
              }
              return most;
            });
    return largest > 0
        && 0
            == ParallelLoops.sumOf(
                columns(),
                j -> ridge[j] == 0 || 2 * ridge[j] * multiplicities[j] > largest ? 0 : 1);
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
    double entering =
        ParallelLoops.sumOf(columns(), j -> Math.exp(-penalty.l1()[j] / noise)) * coefficientRows;
    return Math.min(entering, rows / 3) / penalty.l1().length;
  }

  /**
   * The pairs of coefficients whose columns share a row, if columns fell into rows independently
   * and each had so many coefficients.
   */
  double pairs(double[] ofColumn) {
    // Columns in bands of density, each half as dense as the one before.
    double[] counts = new double[64];
    double[] sums = new double[64];
    for (int column = 0; column < ofColumn.length; column++) {
      int band = Math.min(63, -Math.getExponent(densities[column]));
      counts[band] += ofColumn[column];
      sums[band] += ofColumn[column] * densities[column];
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
