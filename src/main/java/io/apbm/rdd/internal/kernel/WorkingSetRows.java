package io.apbm.rdd.internal.kernel;

import io.apbm.rdd.internal.data.Tile;
import io.apbm.rdd.internal.data.TileRows;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Reads the entries of a row that lie in a working set. A coordinate's rank is its position in the
 * set. A column has a coordinate in each class, and is numbered by the lowest of their ranks.
 */
final class WorkingSetRows {
  final int[] classOfRank;

  /** The next rank of the same column, or -1. */
  final int[] nextRank;

  /** The first rank of the same column. */
  final int[] columnOfRank;

  // The present row: its likely classes, and its entries with the intercept's.
  final int[] classes;
  int classCount;
  int[] columns = new int[0];
  double[] values = new double[0];
  int entryCount;

  private final double[] floors;
  private final int intercept;
  private final ColumnMap.Derived firstRankOfColumn;
  private @Nullable TileRows tile;

  /** Each member of the set is {@code class * (columns + 1) + column}, with the intercept last. */
  WorkingSetRows(Request request, ColumnMap map, int[] members) {
    floors = request.workingSet().floors();
    classes = new int[request.coefficientRows()];
    classOfRank = new int[members.length];
    nextRank = new int[members.length];
    int[] firstRank = new int[request.columns() + 1];
    Arrays.fill(firstRank, -1);
    for (int rank = members.length - 1; rank >= 0; rank--) {
      int column = members[rank] % firstRank.length;
      classOfRank[rank] = members[rank] / firstRank.length;
      nextRank[rank] = firstRank[column];
      firstRank[column] = rank;
    }
    columnOfRank =
        Arrays.stream(members).map(member -> firstRank[member % firstRank.length]).toArray();
    intercept = firstRank[request.columns()];
    firstRankOfColumn = map.new Derived(number -> firstRank[number]);
  }

  int size() {
    return classOfRank.length;
  }

  void enter(Tile next) {
    tile = firstRankOfColumn.rowsOf(next);
  }

  /** Makes this row of the chunk the present one. False if it has no likely class. */
  boolean read(Chunk chunk, int i) {
    classCount = 0;
    for (int k = 0; k < classes.length; k++) {
      if (chunk.curvatures[k * chunk.capacity + i] > floors[k] * chunk.weights[i]) {
        classes[classCount++] = k;
      }
    }
    if (classCount == 0) {
      return false;
    }
    TileRows source = Objects.requireNonNull(tile);
    int row = chunk.first + i;
    if (columns.length <= source.room(row)) {
      columns = new int[2 * source.room(row) + 1];
      values = new double[columns.length];
    }
    entryCount = source.copy(row, columns, values, 0);
    if (intercept >= 0) {
      columns[entryCount] = intercept;
      values[entryCount++] = 1;
    }
    return true;
  }
}
