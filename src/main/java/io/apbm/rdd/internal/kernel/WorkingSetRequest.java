package io.apbm.rdd.internal.kernel;

import io.apbm.optim.internal.linalg.DenseTriangle;
import java.io.Serializable;

/**
 * The Hessian on a working set, as a pass is asked for it. Its dense sums are the diagonal, and
 * then a dense Hessian's triangle.
 *
 * @param size the coordinates in the set; 0 for none
 * @param cap the most entries below the diagonal
 * @param floors for each coefficient row, the curvature {@code p (1 - p)} below which a row of the
 *     data is left out of its part of the Hessian
 */
public record WorkingSetRequest(int size, boolean dense, int cap, double[] floors)
    implements Serializable {
  public static final WorkingSetRequest NONE = new WorkingSetRequest(0, false, 0, new double[0]);

  int denseSums() {
    return size + (dense ? (int) DenseTriangle.entriesOf(size) : 0);
  }

  /** The rows of the sparse triangle. */
  int sparseRows() {
    return dense ? 0 : size;
  }
}
