package io.apbm.rdd.internal.kernel;

import java.util.Objects;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** Draws the rows of one partition for a sampled Hessian, as a {@link RowDraw} says. */
final class RowSelector {
  private final RowDraw draw;
  private final int coefficientRows;

  /** Gives each row of the partition a key of its own. */
  private final SplittableRandom places;

  private final double[] importances;

  // The present row.
  private @Nullable Chunk chunk;
  private int row;
  private SplittableRandom random;

  RowSelector(Request request, int partition) {
    draw = request.draw();
    coefficientRows = request.coefficientRows();
    places = new SplittableRandom(new SplittableRandom(partition).nextLong());
    importances = new double[draw.rates().length];
    random = places;
  }

  /** Call it for every row, in order. */
  void enter(Chunk rows, int i) {
    chunk = rows;
    row = i;
    long key = draw.byPlace() ? places.nextLong() : rows.tile.tags().hashes()[rows.first + i];
    random = new SplittableRandom(key ^ draw.seed());
  }

  /**
   * What the present row is multiplied by in a matrix: one over its chance if it is drawn, and else
   * 0.
   */
  double multiple(int matrix, boolean ofAllClasses) {
    Chunk rows = Objects.requireNonNull(chunk);
    if (draw.takesAll() || rows.weights[row] == 0) {
      return rows.weights[row] > 0 ? 1 : 0;
    }
    double curvature = rows.curvatures[matrix * rows.capacity + row];
    for (int k = 1; ofAllClasses && k < coefficientRows; k++) {
      curvature += rows.curvatures[k * rows.capacity + row];
    }
    double importance = curvature * (1 + rows.squaredLengths[row]);
    importances[matrix] += importance;
    double chance = Math.min(1, draw.rates()[matrix] * importance);
    return random.nextDouble() < chance ? 1 / chance : 0;
  }

  /** For each matrix, the sum over the rows so far. */
  double[] importances() {
    return importances;
  }
}
