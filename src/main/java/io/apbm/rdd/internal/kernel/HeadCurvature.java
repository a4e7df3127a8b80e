package io.apbm.rdd.internal.kernel;

import io.apbm.rdd.internal.data.Tile;
import io.apbm.rdd.internal.data.TileRows;
import java.util.Arrays;
import java.util.Objects;
import org.apache.commons.lang3.ArrayUtils;
import org.jspecify.annotations.Nullable;

/**
 * The dense part of the Hessian over one partition: exact, or from the rows of a {@link RowDraw}.
 */
final class HeadCurvature {
  private final Request request;
  private final Layout layout;
  private final ColumnMap.Derived positionOfColumn;

  private final RowSelector selector;

  /** One for each coefficient row, unless they are coupled. */
  private final Gram[] within;

  private final @Nullable CoupledGram coupled;

  /** The upper triangle of a row's second derivatives by its margins. */
  private final double[] coupling;

  private @Nullable TileRows rows;
  private int[] positions = new int[0];
  private double[] values = new double[0];

  HeadCurvature(Request request, Layout layout, ColumnMap columns, RowSelector selector) {
    this.selector = selector;
    this.request = request;
    this.layout = layout;
    positionOfColumn = columns.new Derived(number -> Arrays.binarySearch(layout.head(), number));

    within = new Gram[request.coupled() ? 0 : request.coefficientRows()];
    Arrays.setAll(within, k -> new Gram(request.headSize()));
    coupled =
        request.coupled() ? new CoupledGram(request.headSize(), request.coefficientRows()) : null;
    coupling = new double[request.coupled() ? CoupledGram.pairs(request.coefficientRows()) : 0];
  }

  void enter(Tile tile) {
    rows = positionOfColumn.rowsOf(tile);
  }

  void add(Chunk chunk) {
    for (int i = 0; i < chunk.rows; i++) {
      selector.enter(chunk, i);
      int count = -1;
      for (int gram = 0; gram < request.gramCount(); gram++) {
        double multiple = selector.multiple(gram, request.coupled());
        if (multiple > 0) {
          count = count < 0 ? gather(chunk.first + i) : count;
          addRow(chunk, gram, i, count, multiple);
        }
      }
    }
  }

  private void addRow(Chunk chunk, int gram, int i, int count, double multiple) {
    if (coupled == null) {
      double curvature = chunk.curvatures[gram * chunk.capacity + i];
      within[gram].add(positions, values, count, multiple * curvature);
      return;
    }
    int pair = 0;
    for (int k = 0; k < request.coefficientRows(); k++) {
      int at = k * chunk.capacity + i;
      coupling[pair++] = multiple * chunk.curvatures[at];
      double factor = -multiple * chunk.weights[i] * chunk.probabilities[at];
      for (int l = k + 1; l < request.coefficientRows(); l++) {
        coupling[pair++] = factor * chunk.probabilities[l * chunk.capacity + i];
      }
    }
    coupled.add(positions, values, count, coupling);
  }

  /** Copies the row's entries in the head, and the intercept's 1, and gives their number. */
  private int gather(int row) {
    TileRows tile = Objects.requireNonNull(rows);
    if (positions.length <= tile.room(row)) {
      positions = new int[2 * tile.room(row) + 1];
      values = new double[positions.length];
    }
    int count = tile.copy(row, positions, values, 0);
    sortByPosition(count);
    if (request.headSize() > layout.head().length) {
      positions[count] = layout.head().length;
      values[count++] = 1;
    }
    return count;
  }

  /** By insertion, since only the few entries from a tile's tail are out of order. */
  private void sortByPosition(int count) {
    for (int next = 1; next < count; next++) {
      for (int at = next; at > 0 && positions[at - 1] > positions[at]; at--) {
        ArrayUtils.swap(positions, at - 1, at);
        ArrayUtils.swap(values, at - 1, at);
      }
    }
  }

  double[] triangles() {
    if (coupled != null) {
      return coupled.triangle();
    }
    double[] packed = new double[request.gramLength()];
    int at = 0;
    for (Gram gram : within) {
      for (int row = 0; row < request.headSize(); row++) {
        at = gram.copyRow(row, packed, at);
      }
    }
    return packed;
  }
}
