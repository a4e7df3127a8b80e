package io.apbm.rdd.internal.kernel;

import io.apbm.optim.internal.linalg.Arithmetic;
import io.apbm.optim.internal.linalg.Rows;
import java.util.Arrays;

/** The upper triangle of a sum of weighted outer products. */
final class Gram {
  /** Rows multiplied together: few enough to stay in the cache while the triangle streams by. */
  private static final int PANEL = 48;

  private final int size;
  private final int stride;
  private final double[] sum;
  private final double[] panel;
  private int panelRows;

  Gram(int size) {
    this.size = size;
    stride = Arithmetic.padded(size);
    sum = new double[size * stride];
    panel = new double[PANEL * stride];
  }

  /** Adds {@code weight * v v'}, where v has these values at these ascending positions. */
  void add(int[] positions, double[] values, int count, double weight) {
    // A product in a panel costs about a ninth of one that is scattered.
    if (3 * count < size) {
      for (int a = 0; a < count; a++) {
        int row = positions[a] * stride;
        double factor = weight * values[a];
        for (int b = a; b < count; b++) {
          sum[row + positions[b]] += factor * values[b];
        }
      }
      return;
    }
    double root = Math.sqrt(weight);
    int row = panelRows * stride;
    for (int a = 0; a < count; a++) {
      panel[row + positions[a]] = root * values[a];
    }
    if (++panelRows == PANEL) {
      flush();
    }
  }

  private void flush() {
    for (int first = 0; first < size && panelRows > 0; first += Arithmetic.PAD) {
      Arithmetic.BEST.accumulate(
          new Rows(panel, first, 1),
          stride,
          Math.min(Arithmetic.PAD, size - first),
          new Rows(panel, first, stride),
          panelRows,
          size - first,
          new Rows(sum, first * stride + first, stride));
    }
    Arrays.fill(panel, 0, panelRows * stride, 0);
    panelRows = 0;
  }

  /** Copies a row from its diagonal on, and gives the position after it. */
  int copyRow(int row, double[] target, int at) {
    if (panelRows > 0) {
      flush();
    }
    System.arraycopy(sum, row * stride + row, target, at, size - row);
    return at + size - row;
  }
}
